"""Options of the friction methods."""

from typing import Annotated

from pydantic import Field

from pilebulb.model.section import Fraction, Number, Section


class FrictionOptions(Section):
    """`[methods.friction]`."""

    group_tip_factor: Annotated[Number, Field(ge=1, le=1.7)] | None = None
    """Raises the tabled tip ratio in a group; the paper suggests 1.2 to 1.7."""
    silt_share: Annotated[Number, Field(ge=0.25, le=0.5)] = 0.5
    """a1 over the ultimate friction in silt, which the paper lists under both 0.5 and 0.25."""
    geddes_uniform_share: Fraction | None = None
    """The uniform part of the friction in the Geddes trapezoid that a pattern is set against."""
