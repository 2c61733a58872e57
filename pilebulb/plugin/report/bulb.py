"""The bulb for a browser: the viewer's geometry, which needs no OpenGL, and sections as SVG."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator
from markupsafe import Markup

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.merging import as_drawn
from pilebulb.model.message import msg, sentences
from pilebulb.plugin.report import svg
from pilebulb.plugin.report.drawings import pile_row, pit
from pilebulb.plugin.report.words import Figure, Words
from pilebulb.validation.comparison.numerical import Numerical, OwnSolution, Quantity
from pilebulb.validation.comparison.zone import outline
from pilebulb.validation.fe.solution import Solution
from pilebulb.validation.foreign.observed import Observed
from pilebulb.validation.pictures.block import Block
from pilebulb.validation.pictures.choices import checked_levels, chosen_quantity, usual_levels
from pilebulb.validation.pictures.sampling import is_axisymmetric
from pilebulb.validation.pictures.scale import Scale
from pilebulb.validation.pictures.shells import Shell, revolved_shells, shells
from pilebulb.validation.pictures.solids import edges, faces
from pilebulb.validation.pictures.structure import structure_of

_HEADINGS = (msg("Exact elasticity"), msg("Finite elements"), msg("Finite elements less exact"))
_LEGENDS = {
    "vertical_stress": msg("vertical stress (kPa)"),
    "settlement": msg("settlement (mm)"),
    "horizontal_displacement": msg("horizontal displacement (mm)"),
    "horizontal_stress": msg("horizontal stress (kPa)"),
}
_UNDRAWN = "#dde1e5"  # ground that has no values, as beside a pit
_MANY = 100  # piles, beyond which the ground is sampled half as densely in plan
_SHEET = 1000  # a section's paths lie in a square of this side
_STEPS = 16_000  # whole numbers to the block's size, in the packed coordinates


@dataclass(frozen=True)
class Bulb:
    scene: dict[str, Any]
    """What the page's script draws."""
    sections: list[Figure]
    note: str
    """Where the sections pass, and what they leave out."""


def bulb(
    case: Case,
    t: Words,
    observed: Observed | None = None,
    solution: Solution | None = None,
    quantity: Quantity | None = None,
    levels: Sequence[float] | None = None,
) -> Bulb:
    """Exact values; with a checked result or a run's solution, also those and the difference."""
    numerical: Numerical | None = None
    if observed:
        from pilebulb.validation.comparison.numerical import ForeignResult

        numerical = ForeignResult(case, observed)
    elif solution:
        numerical = OwnSolution(case, solution)
    quantity, block = chosen_quantity(case, quantity, numerical), Block.around(case)
    step = 1 + (len(case.piles) > _MANY)
    lattice, plane = _thinned(block.volume(), step), _thinned(block.section(block.axis[1]), step)
    contoured, is_flat = shells, numerical is None or numerical.is_section
    if is_axisymmetric(case) and is_flat and not quantity.startswith("horizontal"):
        contoured, lattice = revolved_shells, lattice[:, :1]
    volumes, cuts = (block.panels(numerical, quantity, points) for points in (lattice, plane))
    chosen = usual_levels(block, lattice, volumes[0]) if levels is None else checked_levels(levels)
    rising = Scale.rising(chosen, any((values < -chosen[0]).any() for values in cuts[:2]))
    scales = [rising, rising, Scale.diverging(chosen)]
    surface = _thinned(block.surface(), 3)
    troughs = block.panels(numerical, "settlement", surface)
    largest = float(np.nanmax(np.abs(troughs)))
    name = t(_LEGENDS[quantity])
    views, sections = [], []
    for index, (cut, scale) in enumerate(zip(cuts, scales, strict=False)):
        bands, heading = _bands(plane, cut, scale), t(_HEADINGS[index])
        sections.append(_section(block, bands, scale, heading, name, t))
        view: dict[str, Any] = {"name": heading, "legend": name, "bands": bands}
        view |= {"edges": [f"{edge:g}" for edge in scale.edges]}
        inner_first = contoured(lattice, volumes[index], scale.shells[::-1])  # as they are blended
        view |= {"shells": [_shell(block, shell, scale) for shell in inner_first]}
        views.append(view | _trough(block, surface, troughs[index], largest, t))
    return Bulb({"views": views, **_scenery(block, t)}, sections, t(_note(block)))


def _note(block: Block) -> str:
    if block.case.pile:
        said = [msg("Sections through the central pile.")]
    else:
        x, y = block.axis.tolist()
        said = [
            msg("Sections through the raft, with x measured from ({x:.2f}, {y:.2f}).", x=x, y=y)
        ]
    said.append(msg("Stress is what the foundation adds, positive in compression."))
    if block.top:
        said.append(
            msg("The exact solution has no ground above the pit's floor, so none is drawn.")
        )
    return sentences(said)


def _thinned(lattice: Floats, step: int) -> Floats:
    """Every `step`th line in plan, and the last."""
    first, second = (np.union1d(np.arange(0, n, step), [n - 1]) for n in lattice.shape[:2])
    return np.asarray(lattice[first][:, second])


def _bands(plane: Floats, values: Floats, scale: Scale) -> list[tuple[str, str]]:
    """The colour and the outline of each band of a section."""
    x, depth = (_SHEET * (a - a[0]) / np.ptp(a) for a in (plane[:, 0, 0, 0], plane[0, 0, :, 2]))
    contours: Any = contour_generator(x, depth, values[:, 0].T, fill_type="OuterOffset")
    bands = []
    for colour, ends in zip(scale.colours, pairwise([-1e300, *scale.edges, 1e300]), strict=True):
        shapes = zip(*contours.filled(*ends), strict=True)
        rings = [ring for points, starts in shapes for ring in np.split(points, starts[1:-1])]
        bands.append((svg.hex_colour(colour), "".join(svg.trace(*ring.T) for ring in rings)))
    return bands


def _section(
    block: Block, bands: list[tuple[str, str]], scale: Scale, title: str, name: str, t: Words
) -> Figure:
    west, east = (float(corner[0] - block.axis[0]) for corner in block.corners)
    size = min(235 / (east - west), 330 / block.depth)
    frame = svg.Frame(
        56, 10, size * (east - west), size * block.depth, (west, east), (0, block.depth)
    )
    top, height = float(frame.y(block.top)), size * (block.depth - block.top)
    place = f"translate(56 {top:g}) scale({frame.width / _SHEET:.5f} {height / _SHEET:.5f})"
    paths = [svg.tag("path", d=d, fill=colour, fill_rule="evenodd") for colour, d in bands]
    parts: list[Markup] = [svg.tag("g", *paths, transform=place)]
    if block.top:
        parts.append(svg.box(frame.left, frame.top, frame.right, top, _UNDRAWN))
        parts += pit(block.case, frame, block.axis)
    parts += pile_row(block.case, frame, block.axis)
    for _, upper, _ in as_drawn(block.case).between(0.0, block.depth):
        y = frame.y(upper)
        parts.append(svg.line(frame.left, y, frame.right, y, svg.GREY, stroke_width=0.4))
    parts += [*frame.x_axis("x (m)", False), *frame.y_axis(t(msg("depth (m)")), False)]
    width, y = 280 / len(bands), frame.bottom + 46
    for i, (colour, _) in enumerate(bands):
        parts.append(svg.box(12 + i * width, y, 12 + (i + 1) * width, y + 10, colour))
    for i, edge in enumerate(scale.edges, 1):
        parts.append(svg.text(12 + i * width, y + 18, f"{edge:g}", "middle", font_size=10))
    parts.append(svg.text(152, y + 34, name, "middle"))
    return Figure(title, svg.picture(300, y + 44, title, parts))


def _size(block: Block) -> float:
    low, high = block.corners
    return float(max(*(high - low), block.depth))


def _packed(block: Block, points: Floats) -> str:
    """Points with z up as 16-bit offsets from the top of the block's axis."""
    offsets = (points - [*block.axis, 0.0]) * _STEPS / _size(block)
    return b64encode(offsets.round().astype("<i2").tobytes()).decode()


def _shell(block: Block, shell: Shell, scale: Scale) -> dict[str, Any]:
    level, points, triangles = shell
    corners = b64encode(triangles.astype("<u2").tobytes()).decode()
    colour = svg.hex_colour(scale.colour(level))
    return {"points": _packed(block, points), "faces": corners, "colour": colour}


def _trough(block: Block, surface: Floats, mm: Floats, largest: float, t: Words) -> dict[str, Any]:
    """The settled surface as a net of lines above the block, magnified."""
    if not (np.isfinite(mm).any() and largest):
        return {"trough": "", "caption": ""}
    times = float(f"{100 * block.depth / largest:.1g}")
    net = np.concatenate([surface[:, :, 0, :2], 0.16 * block.depth - 1e-3 * times * mm], axis=2)
    ends = np.vstack(
        [np.stack([a[:-1], a[1:]], axis=2).reshape(-1, 2, 3) for a in (net, net.swapaxes(0, 1))]
    )
    peak = float(mm.flat[np.nanargmax(np.abs(mm))])
    if block.top:
        caption = msg("Pit's floor: up to {mm:.3g} mm, drawn × {times:,g}", mm=peak, times=times)
    else:
        caption = msg("Ground surface: up to {mm:.3g} mm, drawn × {times:,g}", mm=peak, times=times)
    known = np.isfinite(ends).all(axis=(1, 2))
    return {"trough": _packed(block, ends[known]), "caption": t(caption)}


def _scenery(block: Block, t: Words) -> dict[str, Any]:
    """Piles, structure and layers, in m from the top of the block's axis."""
    case, piles = block.case, block.case.piles
    structure = [
        {"colour": part.colour, "ink": part.ink, "opacity": part.opacity}
        | {"faces": _packed(block, faces(part.prisms)), "edges": _packed(block, edges(part.prisms))}
        for part in structure_of(case, block.depth)
    ]
    layers = as_drawn(case).between(0.0, block.depth)
    return {
        "size": _size(block),
        "steps": _STEPS,
        "sheet": _SHEET,
        "corners": (np.array(block.corners) - block.axis).ravel().tolist(),
        "top": block.top,
        "depth": block.depth,
        "outlines": [outline(shape.face_on).round(3).tolist() for shape in piles.shapes],
        "square": piles.is_square,
        "piles": np.column_stack([piles.xy - block.axis, piles.kind]).round(3).tolist(),
        "structure": structure,
        "layers": [(svg.shortened(t.cell(s.name), 24), top, bottom) for s, top, bottom in layers],
    }
