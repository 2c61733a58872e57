"""The chart of a comparison's profiles: gathered here, and drawn in a child process."""

from pilebulb.model.case import Case
from pilebulb.model.merging import as_drawn
from pilebulb.model.positions import central_pile, floor_of
from pilebulb.validation.comparison.compare import Comparison, analytic_name
from pilebulb.validation.comparison.profiles import profile_columns, trough_title
from pilebulb.validation.pictures.layers import bands_of
from pilebulb.validation.pictures.profiles_sheet import Profiles
from pilebulb.validation.pictures.studio import Studio, Translate

_DRAWER = "pilebulb.validation.pictures.profiles_sheet:draw"


def order_profiles(
    studio: Studio, case: Case, comparison: Comparison, translate: Translate = str
) -> None:
    studio.order("profiles.png", _DRAWER, profiles_of(case, comparison), translate)


def profiles_of(case: Case, comparison: Comparison) -> Profiles:
    shape = case.piles.shape(central_pile(case)) if case.pile else None
    return Profiles(
        title=case.title,
        **profile_columns(comparison),
        exact_name=analytic_name(case, comparison.theory),
        trough_title=trough_title(case),
        radius=comparison.zone.radius,
        depth=comparison.zone.depth,
        pile=(shape.head, shape.tip) if shape else None,
        floor=floor_of(case),
        layers=bands_of(as_drawn(case)),
        warnings=comparison.warnings,
    )
