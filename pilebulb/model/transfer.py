"""The `[transfer]` section of a case."""

from typing import Annotated, Literal

from pydantic import Field

from pilebulb.model.patterns import Named
from pilebulb.model.section import Fraction, NonNegative, Number, Section
from pilebulb.model.tables import TableSource

Curve = Annotated[tuple[tuple[NonNegative, Number], ...], Field(min_length=2)]


class Transfer(Section):
    """`[transfer]`: how the load enters the ground."""

    pattern: Literal[Named, "measured", "auto"]
    """The distribution of friction along the shaft; `auto` chooses it from the ground."""
    tip_ratio: Fraction | None = None
    """The share of the load on the base; if left out, from a table or a measured curve."""
    a1_kPa: NonNegative | None = None
    """Friction at the head; if left out, from qsik_kPa over the top two diameters."""
    k: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """Height of the pattern's knee above the tip, over the length; if left out, from the layers."""
    friction: Curve | None = None
    """A measured curve, as [depth_m, friction_kPa] pairs from head to tip."""
    file: TableSource | None = None
    """A measured curve, as a table of depth_m and friction_kPa."""
