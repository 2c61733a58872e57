"""Prisms and arrows, as the triangles and lines that any picture can draw. z is up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pilebulb.model.arrays import Floats

ARROW_COLOUR = "#1a7f37"
_SIDES = 10
_SHAFT, BARB = 0.035, 0.1  # of an arrow's length: its two radii
_SHARP = np.radians(25)  # a lesser turn is part of a curve, and gets no upright edge


@dataclass(frozen=True)
class Prism:
    """Polygons in `plan` between two depths. One that is not `closed` has only its sides."""

    plan: Any
    top: float
    bottom: float
    closed: bool = True


@dataclass(frozen=True, eq=False)
class Arrow:
    """A level `path` (n, 3) that ends at the point. `size` sets its thickness."""

    path: Floats
    size: float

    def faces(self) -> Floats:
        """Triangles (n, 3, 3) between rings round the path: the shaft's, the barb and the point."""
        along = np.gradient(self.path, axis=0)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        centres = np.vstack([self.path[:1], self.path[:-1], self.path[-2:]])
        along = np.vstack([along[:1], along[:-1], along[-2:]])
        radii = self.size * np.r_[0, np.full(len(self.path) - 1, _SHAFT), BARB, 0]
        turn = np.linspace(0, 2 * np.pi, _SIDES + 1)[:, None]
        spokes = np.cos(turn) * np.cross(along, [0, 0, 1])[:, None] + np.sin(turn) * [0, 0, 1]
        rings = centres[:, None] + radii[:, None, None] * spokes
        a, b, c, d = rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]
        return np.stack([a, c, b, a, d, c], axis=2).reshape(-1, 3, 3)


def faces(prisms: Sequence[Prism | Arrow]) -> Floats:
    """Triangles (n, 3, 3) of the sides and the tops. No picture sees a prism from below."""
    import shapely

    found = [np.zeros((0, 3, 3))]
    for prism in prisms:
        if isinstance(prism, Arrow):
            found.append(prism.faces())
            continue
        for ring in _rings(prism):
            high, low = _at(ring, prism.top), _at(ring, prism.bottom)
            found.append(np.stack([high[:-1], low[:-1], low[1:]], axis=1))
            found.append(np.stack([high[:-1], low[1:], high[1:]], axis=1))
        for polygon in _polygons(prism) if prism.closed else ():
            triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
            found.append(_at(triangles, prism.top).reshape(-1, 4, 3)[:, :3])
    return np.concatenate(found)


def edges(prisms: Sequence[Prism | Arrow]) -> Floats:
    """Segments (n, 2, 3) round the tops and the bottoms, and up each corner."""
    found = [np.zeros((0, 2, 3))]
    for prism in prisms:
        if isinstance(prism, Arrow):
            found.append(np.stack([prism.path[:-1], prism.path[1:]], axis=1))
            continue
        for ring in _rings(prism):
            high, low = _at(ring, prism.top), _at(ring, prism.bottom)
            sides = np.diff(ring @ [1, 1j])
            sharp = abs(np.angle(sides * np.roll(sides, 1).conj())) > _SHARP
            found += [np.stack([level[:-1], level[1:]], axis=1) for level in (high, low)]
            found.append(np.stack([high[:-1], low[:-1]], axis=1)[sharp])
    return np.concatenate(found)


def as_meshes(prisms: Sequence[Prism | Arrow]) -> tuple[Any, Any]:
    """The faces and the edges as pyvista datasets. This loads VTK."""
    import pyvista as pv

    corners = faces(prisms).reshape(-1, 3)
    solid = pv.PolyData.from_regular_faces(corners, np.arange(len(corners)).reshape(-1, 3).tolist())
    return solid, pv.line_segments_from_points(edges(prisms).reshape(-1, 3))


def _polygons(prism: Prism) -> list[Any]:
    """Cutting a plan may leave lines and points as well."""
    import shapely

    return [part for part in shapely.get_parts(prism.plan) if part.area > 0]


def _rings(prism: Prism) -> Iterator[Floats]:
    for polygon in _polygons(prism):
        for ring in (polygon.exterior, *polygon.interiors):
            yield np.array(ring.coords)


def _at(xy: Floats, depth: float) -> Floats:
    return np.column_stack([xy, np.full(len(xy), -depth)])
