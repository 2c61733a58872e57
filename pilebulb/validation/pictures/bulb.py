"""The picture of the stress bulb: sampled here, and drawn in a child process."""

from dataclasses import replace

import numpy as np

from pilebulb.analytic.case_fields import Theory
from pilebulb.model import frames
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.merging import as_drawn
from pilebulb.model.message import join, msg, sentences
from pilebulb.model.positions import (
    axis_of,
    breadth_of,
    central_pile,
    deepest_tip,
    floor_of,
    plate_of,
)
from pilebulb.model.pushing import push_direction, pushes
from pilebulb.validation.comparison.compare import Comparison, analytic_name
from pilebulb.validation.comparison.numerical import Numerical, Quantity
from pilebulb.validation.comparison.zone import BESIDE, graded, in_pile, outline
from pilebulb.validation.pictures.arrows import arrows_of
from pilebulb.validation.pictures.cutaway import (
    DIFFERENCE,
    FACES,
    Bulb,
    Cutaway,
    place,
    signed_levels,
    stretch,
)
from pilebulb.validation.pictures.sampling import UNITS, further_quantities, panels, usual_quantity
from pilebulb.validation.pictures.solids import Prism
from pilebulb.validation.pictures.structure import slab_prisms
from pilebulb.validation.pictures.studio import Studio, Translate

_DRAWER = "pilebulb.validation.pictures.bulb_sheet:draw"
_SLENDER = 16  # base diameters: in a deeper picture the tip is too small, and gets its own row
_LEGENDS: dict[Quantity, str] = {
    "vertical_stress": msg(
        "Added vertical stress (kPa), compression positive: one scale for every panel"
    ),
    "settlement": msg("Settlement (mm), since the result has no stress: one scale for every panel"),
    "horizontal_displacement": msg(
        "Horizontal displacement along the load (mm): one scale for every panel"
    ),
    "horizontal_stress": msg(
        "Added horizontal stress along the load (kPa), compression positive: one scale for every "
        "panel"
    ),
}
FURTHER = "bulb-{quantity}.png"
"""The name of each picture of the `further_quantities`."""
_SWAYING = 12  # diameters down a pile: below this it hardly moves sideways


def order_bulbs(
    studio: Studio, numerical: Numerical, comparison: Comparison | None, translate: Translate = str
) -> None:
    """bulb.png, and for a foundation that is pushed its horizontal displacement and stress.

    With no comparison they are of the numerical bulb alone.
    """
    for quantity in (None, *further_quantities(numerical)):
        name = FURTHER.format(quantity=quantity) if quantity else "bulb.png"
        bulb = sample_bulb(numerical, comparison, quantity)
        studio.order(name, _DRAWER, bulb, translate, needs_opengl=True)


def sample_bulb(
    numerical: Numerical, comparison: Comparison | None, quantity: Quantity | None = None
) -> Bulb:
    """The central pile from the surface down, and a close view of its tip if it is slender."""
    case, quantity = numerical.case, quantity or usual_quantity(numerical.case, numerical)
    boxes = _boxes(numerical)
    if quantity.startswith("horizontal"):
        boxes = [_near_surface(case, *boxes[0])]
    theory = comparison.theory if comparison else None
    views = [_cutaway(numerical, quantity, theory, *box) for box in boxes]
    # The scale runs from the value under the tip's centre, or beside the pile if that is more,
    # down to what is left at the foot of the picture.
    whole = views[0]
    values, base_radius = np.abs(whole.panels[0]), whole.outline[:, 0].max(initial=0.0)
    clear = values[:, :, np.abs(whole.radii - base_radius) > 0.2 * base_radius]
    if plate_of(case):  # stress is unbounded at the raft's edge too
        clear = clear[:, np.abs(whole.depths - case.head_depth) > numerical.zone.rim]
    least = np.nanmax(values[:, -1]) / 3
    if quantity.startswith("horizontal"):  # which dies away far faster with depth than sideways
        least = max(least, np.nanmax(values[:, :, -1]) / 5)
    levels = signed_levels(least, np.nanmax(clear))
    ours = msg("Finite elements")
    if comparison is None:
        return Bulb(case.title, (ours,), "", levels, views, _LEGENDS[quantity])
    name = analytic_name(case, comparison.theory)
    headings = (name, ours, msg("Finite elements − {name}", name=name))
    views = [replace(v, note=_how_small(v, np.abs(levels).min(), UNITS[quantity])) for v in views]
    caption = _caption(
        comparison, quantity, gaps=any(np.isnan(view.panels).any() for view in views)
    )
    return Bulb(case.title, headings, caption, levels, views, _LEGENDS[quantity])


def _boxes(numerical: Numerical) -> list[tuple[float, float, float]]:
    """The radius, top and bottom of each view. With a pit they begin at its floor."""
    case, across, down = numerical.case, numerical.half_width, numerical.ground_depth
    slab, top, boxes = plate_of(case), floor_of(case), []
    if case.pile:
        shape = case.piles.shape(central_pile(case))
        size, span = 2 * shape.base_radius, float(np.ptp(case.piles.xy, axis=0).max())
    if slab:
        corner = float(np.abs(case.extent - axis_of(case)).max())
        length = deepest_tip(case) - case.head_depth
        bottom = min(deepest_tip(case) + max(1.5 * breadth_of(slab), 0.5 * length), down)
        boxes.append((min(max(1.4 * corner, 0.42 * (bottom - top)), across), top, bottom))
    else:
        bottom = min(shape.tip + max(4.5 * size, 0.35 * shape.length, 2 * span), down)
        boxes.append((min(max(2.5 * size, 0.42 * bottom), across), top, bottom))
    if case.pile and bottom > _SLENDER * size:
        above = max(shape.tip - 1.5 * size, top) if slab else shape.tip - 1.5 * size
        boxes.append((2.5 * size, above, min(shape.tip + 2.5 * size, down)))
    return boxes


def _near_surface(
    case: Case, radius: float, top: float, bottom: float
) -> tuple[float, float, float]:
    """A horizontal load moves the ground round the upper part of the piles, and round their cap."""
    corner = float(np.abs(case.extent - axis_of(case)).max())
    depth = max(_SWAYING * case.piles.each("diameter").max(initial=0.0), 2 * corner)
    return min(radius, max(0.6 * depth, 1.4 * corner)), top, min(bottom, case.head_depth + depth)


def _caption(comparison: Comparison, quantity: Quantity, gaps: bool) -> str:
    zone, error = comparison.zone.description, comparison.vertical_stress_l2
    if quantity.startswith("horizontal") and comparison.horizontal_l2 is not None:
        summary = msg(
            "Horizontal displacement differs by {error:.2%} (L2) in the {zone}.",
            error=comparison.horizontal_l2,
            zone=zone,
        )
    elif error is None:
        summary = msg(
            "Settlement differs by {error:.2%} (L2) in the {zone}.",
            error=comparison.settlement_l2,
            zone=zone,
        )
    else:
        summary = msg(
            "Vertical stress differs by {error:.2%} (L2) in the {zone}.", error=error, zone=zone
        )
    if gaps:
        summary = sentences([summary, msg("Green has no result.")])
    return join("\n", (summary, *comparison.warnings))


def _how_small(view: Cutaway, least: float, unit: str) -> str:
    """What white means in the panel of the difference. A part with no result does not agree."""
    difference = view.panels[DIFFERENCE]
    areas = np.outer(np.gradient(view.depths), np.gradient(view.radii))
    share = np.average(abs(difference) < least, weights=np.broadcast_to(areas, difference.shape))
    return msg(
        "Within ±{least:g} {unit} on {share:.0f}% of the section",
        least=float(least),
        unit=unit,
        share=float(np.floor(100 * share + 1e-9)),
    )


def _cutaway(
    numerical: Numerical,
    quantity: Quantity,
    theory: Theory | None,
    radius: float,
    top: float,
    bottom: float,
) -> Cutaway:
    case = numerical.case
    shape = case.piles.shape(central_pile(case)) if case.pile else None
    layers: list[tuple[str, str, float, float]] = [
        (s.name, msg("{top:g} to {bottom:g} m", top=upper, bottom=lower), upper, lower)
        for s, upper, lower in as_drawn(case).between(top, bottom)
    ]
    turn = _turn(case)
    square = float(np.arctan2(turn[1, 0], turn[0, 0])) if case.piles.is_square else None
    section: Floats = outline(shape.face_on) if shape else np.zeros((0, 2))
    if shape and shape.side:  # the ground starts clear of the square and of its round equivalent
        reach = max(shape.radius, shape.half_width * float(stretch(FACES, square).max()))
        shape = replace(shape, radius=reach, base_radius=reach)
    if shape:
        size = 2 * shape.base_radius
        radii = graded(0.0, radius, shape.base_radius, size / 3, 60)
        radii = np.union1d(radii, [shape.radius - BESIDE, shape.radius + BESIDE])
        jumps = np.add.outer([shape.head, shape.tip], [-BESIDE, BESIDE]).ravel()
        depths = np.union1d(graded(top, bottom, shape.tip, size / 2, 100), jumps)
    else:
        radii, depths = np.zeros(1), graded(top, bottom, top, radius / 10, 40)
    shows_raft = bool(plate_of(case)) and top <= case.head_depth
    if shows_raft:  # its edge, and the other piles, may be anywhere
        radii = np.union1d(radii, np.linspace(0.0, radius, 80))
    depths = np.union1d(depths[(depths > top) & (depths < bottom)], np.linspace(top, bottom, 90))
    lattice = frames.flip_vectors(place(radii, np.array(FACES)[:, None, None], depths[:, None]))
    points = lattice @ turn + np.append(axis_of(case), 0.0)
    values = np.array(panels(case, numerical, quantity, points, theory))
    if (solid := numerical.model == "pile") and shape:
        values = _without_concrete(values, in_pile(shape, *np.meshgrid(radii, depths)))
    slab = _cut_slab(case, radius) if shows_raft else ()
    about_axis = (
        replace(arrow, path=(arrow.path - [*axis_of(case), 0.0]) @ turn.T)
        for arrow in (arrows_of(case, 0.6 * radius) if top <= case.head_depth else ())
    )
    arrows = tuple(arrow for arrow in about_axis if np.hypot(*arrow.path[-1, :2]) < radius)
    return Cutaway(radii, depths, values, layers, section, solid, "", slab, arrows, square)


def _turn(case: Case) -> Floats:
    """The picture's axes as rows in the case's. A push is seen from the side, acting rightward."""
    x, y = push_direction(case) if any(any(a.horizontal) for a in pushes(case)) else (1.0, 0.0)
    return np.array([[x, y, 0.0], [-y, x, 0.0], [0.0, 0.0, 1.0]])


def _cut_slab(case: Case, radius: float) -> tuple[Prism, ...]:
    """What stands on the cylinder and outside the wedge, with the axis as its origin."""
    import shapely

    axis, bearings = axis_of(case), np.linspace(FACES[1], FACES[0] + 2 * np.pi, 81)
    kept = shapely.Polygon([(0.0, 0.0), *place(radius, bearings, 0.0)[:, :2]])
    prisms, turn = slab_prisms(case), _turn(case)[:2, :2]
    plans = (shapely.transform(prism.plan, lambda xy: (xy - axis) @ turn.T) for prism in prisms)
    return tuple(
        replace(prism, plan=plan.intersection(kept))
        for prism, plan in zip(prisms, plans, strict=True)
    )


def _without_concrete(values: np.ndarray, concrete: np.ndarray) -> np.ndarray:
    """Give points in the pile the value of the ground beside them, so that none bleeds out."""
    columns = np.maximum(np.arange(concrete.shape[1]), concrete.sum(axis=1, keepdims=True))
    return np.take_along_axis(values, columns[None, None], axis=-1)
