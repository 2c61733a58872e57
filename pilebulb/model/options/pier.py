"""Options of the pier methods."""

from typing import Annotated, Literal

from pydantic import Field

from pilebulb.model.concrete import Grade
from pilebulb.model.section import Flag, NonNegative, Number, Positive, Section

Reduction = Annotated[Number, Field(gt=0, le=1)]


class Column(Section):
    """`[methods.pier.column]`: the column that stands on each pier."""

    width_m: Positive
    """One side, or the diameter of a round column."""
    length_m: Positive | None = None
    """The other side of a rectangular column; equal to the width if left out."""
    shape: Literal["rectangular", "round"] = "rectangular"
    """Its section."""
    concrete: Grade
    """Its concrete grade."""
    confined: Flag = False
    """Whether the pier's head has confining steel under the column."""


class PierOptions(Section):
    """`[methods.pier]`."""

    eta_b: NonNegative | None = None
    """Width factor ηb of the bearing layer, in place of the table's."""
    eta_d: NonNegative | None = None
    """Depth factor ηd of the bearing layer, in place of the table's."""
    width: Literal["equal_area", "diameter"] = "equal_area"
    """The width b in fa: the side of the square of equal area, or the base's diameter."""
    mean_unit_weight_kN_m3: Annotated[Number, Field(gt=10)] = 20.0
    """Mean bulk weight of the pier and the ground over its base."""
    frictionless_diameters: Annotated[Number, Field(ge=1, le=2)] = 2.0
    """Length above a bell that takes no friction, in shaft diameters."""
    psi_s: Reduction | None = None
    """Size factor ψs on the friction of every layer but rock, in place of the table's."""
    psi_p: Reduction | None = None
    """Size factor ψp on a base outside rock, in place of the table's."""
    treat_as: Literal["pier", "pile"] | None = None
    """Whether the rules for piers apply; if left out, they do with a bell or with L/D up to 4."""
    load_factor: Annotated[Number, Field(ge=1)] | None = None
    """Factored load over working load; 1.35, with a warning, if left out."""
    psi_c: Reduction | None = None
    """Construction factor ψc on the shaft's strength, in place of the one from its making."""
    fc_MPa: Positive | None = None
    """Design compressive strength, in place of the grade's."""
    ft_MPa: Positive | None = None
    """Design tensile strength, in place of the grade's."""
    punching_factor: Reduction | None = None
    """In place of 0.7·βhp."""
    shear_factor: Reduction | None = None
    """In place of 0.7·βhs."""
    local_bearing_factor: Positive | None = None
    """In place of 0.85 for plain concrete, or of 1.35·βc with confining steel."""
    column: Column | None = None
    """The column, for the check of local bearing."""
    spread_angle_deg: Annotated[NonNegative, Field(le=45)] | None = None
    """Angle at which load spreads to a weak layer, in place of the table's."""
    weak_eta_d: NonNegative | None = None
    """Depth factor ηd of weak layers, in place of the table's."""
    least_rim_m: Positive = 0.15
    """The lowest rim that counts as about 0.2 m."""
    tie_beams: Flag | None = None
    """Whether the piers have caps joined by tie beams."""
