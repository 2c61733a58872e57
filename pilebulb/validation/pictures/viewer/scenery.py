"""What stands round the bulb: foundation, layers and settlement trough. Scenes have z up."""

from typing import Any

import numpy as np
import pyvista as pv

from pilebulb.model import frames
from pilebulb.model.arrays import Floats
from pilebulb.model.merging import as_drawn
from pilebulb.model.message import msg
from pilebulb.validation.comparison.zone import outline
from pilebulb.validation.pictures.block import Block
from pilebulb.validation.pictures.solids import as_meshes
from pilebulb.validation.pictures.structure import structure_of
from pilebulb.validation.pictures.viewer.wording import Wording

INK = "#202020"
_CONCRETE, _EARTH, _TEAL = "#b4b7bb", "#7d6b4d", "#27607a"
_MOST_GHOSTS = 30
_STILL = 1e-9  # mm: under a torsion alone, the surface settles by no more than rounding


def grid_of(lattice: Floats, values: Floats) -> Any:
    """The cells of a lattice of case points in which `values` are known."""
    grid: Any = pv.StructuredGrid(*np.moveaxis(frames.flip_vectors(lattice), -1, 0))
    grid["values"] = values.ravel(order="F")
    known = np.isfinite(grid["values"])
    return grid if known.all() else grid.extract_points(known, adjacent_cells=False)


def cut(block: Block, surface: Any) -> Any:
    """A surface less the cut-away quarter."""
    if not surface.n_cells:
        return surface
    return surface.extract_cells(~block.cut_away(surface.cell_centers().points))


def add_labels(plotter: Any, points: Any, texts: list[str], name: str, **style: Any) -> None:
    plotter.add_point_labels(
        np.array(points, float),
        texts,
        name=name,
        **{"font_size": 13, "bold": False, "shape_opacity": 0.0, "text_color": INK, **style},
        shape_color="white",
        margin=1,
        show_points=False,
        always_visible=True,
        reset_camera=False,
        render=False,
    )


def add_heading(plotter: Any, text: str, line: int, wording: Wording) -> None:
    size, colour = (8, _TEAL) if line else (11, INK)
    place = (0.02, 0.96 - 0.03 * line)
    plotter.add_text(
        wording.say(text),
        font_file=wording.font,
        position=place,
        font_size=size,
        color=colour,
        viewport=True,
        name=f"heading {line}",
    )


def add_foundation(plotter: Any, block: Block) -> None:
    """Piles in the cut-away quarter are ghosts, or only their heads where they are many."""
    case = block.case
    piles, gone = case.piles, block.cut_away(case.piles.xy)
    for kind, shape in enumerate(piles.shapes):
        radii, depths = outline(shape).T
        edge = pv.lines_from_points(np.column_stack([radii, 0 * radii, -depths]))
        body = edge.extrude_rotate(resolution=32 if len(piles) < 100 else 10, capping=False)
        head = pv.Disc(center=(0, 0, -shape.head), inner=0, outer=shape.radius, c_res=12)
        if shape.side:
            half = shape.half_width
            body = pv.Box((-half, half, -half, half, -shape.tip, -shape.head))
            head = pv.Plane((0, 0, -shape.head), (0, 0, 1), shape.side, shape.side, 1, 1)
        ghost = (body, 0.12) if gone.sum() <= _MOST_GHOSTS else (head, 0.6)
        for name, chosen, (form, opacity) in (
            ("piles", ~gone, (body, 1.0)),
            ("ghosts", gone, ghost),
        ):
            if len(xy := piles.xy[chosen & (piles.kind == kind)]):
                places = pv.PolyData(np.column_stack([xy, np.zeros(len(xy))]))
                solids = places.glyph(geom=form, orient=False, scale=False)
                plotter.add_mesh(
                    solids, name=f"{name} {kind}", color=_CONCRETE, opacity=opacity, ambient=0.25
                )
    for part in structure_of(case, block.depth):
        solid, lines = as_meshes(part.prisms)
        plotter.add_mesh(
            solid, name=part.name, color=part.colour, opacity=part.opacity, ambient=0.4
        )
        plotter.add_mesh(lines, name=f"{part.name} edges", color=part.ink, lighting=False)


def add_layers(plotter: Any, block: Block, labelled: bool, wording: Wording) -> None:
    """Each boundary as a frame round the block, with its depth and the layer's name."""
    (west, south), (east, north) = block.corners
    x, y = block.axis
    plan = np.array([(west, south), (x, south), (x, y), (east, y), (east, north), (west, north)])
    layers = list(as_drawn(block.case).between(0.0, block.depth))
    depths = [0.0, *(bottom for _, _, bottom in layers)]
    rings = [np.column_stack([plan, np.full(len(plan), -depth)]) for depth in depths]
    lines = [pv.lines_from_points(ring, close=True) for ring in rings]
    lines += [pv.Line(rings[0][corner], rings[-1][corner]) for corner in (0, 3, 4, 5)]
    plotter.add_mesh(pv.merge(lines), name="layers", color=_EARTH, opacity=0.6, lighting=False)
    if labelled:
        texts: list[str] = [f"{depth:.3g} m" for depth in depths]
        if block.depth == block.case.ground.rigid_base:
            texts[-1] = msg("{depth:.3g} m, rigid base", depth=block.depth)
        texts += [stratum.name for stratum, _, _ in layers]
        texts = [f"{wording.say(text)} " for text in texts]
        heights = [*depths, *((top + bottom) / 2 for _, top, bottom in layers)]
        points = [(west, south, -depth) for depth in heights]
        add_labels(
            plotter,
            points,
            texts,
            "layer names",
            justification_horizontal="right",
            font_file=wording.font,
        )


def add_trough(
    plotter: Any,
    block: Block,
    settlement: Floats,
    largest: float,
    is_difference: bool,
    wording: Wording,
) -> None:
    """The surface's settlement (mm), magnified on the scale of `largest`, above the block."""
    trough = cut(block, grid_of(block.surface(), settlement))
    if not (trough.n_cells and largest > _STILL):
        return
    height = 0.1 * block.depth
    times = float(f"{1e3 * height / largest:.1g}")
    trough.points[:, 2] = 1.6 * height - 1e-3 * times * trough["values"]
    plotter.add_mesh(trough, name="trough", color="#9cc3d5", opacity=0.45, ambient=0.4)
    rings = trough.contour(largest * np.arange(-0.95, 1, 0.1), scalars="values")
    for name, lines in (("rings", rings), ("edges", edges_of(trough))):
        if lines.n_points:
            plotter.add_mesh(lines, name=f"trough {name}", color=_TEAL, lighting=False)
    peak = trough["values"][np.abs(trough["values"]).argmax()]
    if block.top and is_difference:
        text = msg(
            "Pit's floor differs by up to {mm:.3g} mm (drawn x {times:,g})", mm=peak, times=times
        )
    elif block.top:
        text = msg(
            "Pit's floor settles up to {mm:.3g} mm (drawn x {times:,g})", mm=peak, times=times
        )
    elif is_difference:
        text = msg(
            "Ground surface differs by up to {mm:.3g} mm (drawn x {times:,g})", mm=peak, times=times
        )
    else:
        text = msg(
            "Ground surface settles up to {mm:.3g} mm (drawn x {times:,g})", mm=peak, times=times
        )
    add_heading(plotter, text, 1, wording)


def edges_of(surface: Any) -> Any:
    return surface.extract_feature_edges(
        feature_edges=False, non_manifold_edges=False, manifold_edges=False
    )
