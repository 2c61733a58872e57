"""Options of the raft methods."""

from typing import Annotated

from pydantic import Field

from pilebulb.model.section import NonNegative, Positive, Section


class RaftOptions(Section):
    """`[methods.raft]`."""

    influence_factor: Positive = 0.85
    """I in the raft's stiffness; the paper gives 0.75 to 0.9."""
    interaction: Annotated[NonNegative, Field(lt=1)] = 0.8
    """α, the interaction factor between raft and piles."""
    settlement_ratio: Annotated[Positive, Field(ge=1)] | None = None
    """The group's settlement over a single pile's, in place of 1.019·n^0.3947."""
    G_MPa: Positive | None = None
    """Shear modulus under the raft, in place of the layers' mean."""
