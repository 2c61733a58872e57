"""A raft's geometry and material, as the calculations need them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.concrete import DEFAULT_GRADE, GRADES, POISSON
from pilebulb.model.errors import InputError
from pilebulb.model.layout import Layout
from pilebulb.model.message import msg
from pilebulb.model.outlines import SAME_POINT, polygons_of
from pilebulb.model.raft import Raft

if TYPE_CHECKING:
    from shapely import Polygon


@dataclass(frozen=True, eq=False)
class Slab:
    """In m and kPa, and the case's plan coordinates. The underside is level, at `depth`."""

    parts: tuple[tuple["Polygon", float], ...]
    """Polygons that tile the plan, each with its thickness: 0 if the raft was given none.

    Where two meet they have the same corners.
    """
    depth: float
    E: float
    poisson: float
    bears: bool
    is_centred: bool
    """Whether its outline is a rectangle that was centred on the piles."""
    warnings: tuple[str, ...] = ()
    is_shell: bool = False
    """Whether it is held at its middle plane, as a shell on the ground's nodes is."""

    @cached_property
    def plan(self) -> Any:
        """All of it, as one polygon or several."""
        import shapely

        return shapely.union_all([polygon for polygon, _ in self.parts])

    @cached_property
    def caps(self) -> tuple["Polygon", ...]:
        """The separate caps, of which a raft has one."""
        import shapely

        return tuple(shapely.get_parts(self.plan))

    @cached_property
    def footprint(self) -> Any:
        """The plan with its openings filled, which is what a basement's pit takes out."""
        import shapely

        return shapely.union_all([shapely.Polygon(cap.exterior) for cap in self.caps])

    @cached_property
    def area(self) -> float:
        return float(self.plan.area)

    @property
    def corners(self) -> Floats:
        """(2, 2): opposite corners of the rectangle that holds it."""
        return np.reshape(self.plan.bounds, (2, 2))

    @cached_property
    def thickest(self) -> float:
        return max(thickness for _, thickness in self.parts)

    def cap_of(self, xy: Floats) -> Ints:
        """The cap that each point (n, 2) is in, or nearest to."""
        import shapely

        if len(self.caps) == 1:
            return np.zeros(len(xy), np.int64)
        return np.asarray(self._trees[0].nearest(shapely.points(xy)), np.int64)

    def caps_at(self, shape: Any) -> list["Polygon"]:
        """The caps that a shape may meet, by their bounds."""
        return [self.caps[i] for i in np.sort(self._trees[0].query(shape))]

    def parts_at(self, shape: Any) -> list[tuple["Polygon", float]]:
        """The same among its parts."""
        return [self.parts[i] for i in np.sort(self._trees[1].query(shape))]

    @cached_property
    def _trees(self) -> tuple[Any, Any]:
        import shapely

        return shapely.STRtree(self.caps), shapely.STRtree([polygon for polygon, _ in self.parts])

    def covers(self, xy: Floats, margin: float = 1e-6) -> Bools:
        """Which points (n, 2) are within `margin` of the plan."""
        import shapely

        grown = self.plan.buffer(margin, join_style="mitre")
        return np.asarray(shapely.contains_xy(grown, xy[:, 0], xy[:, 1]))

    def thickness_at(self, xy: Floats, margin: float = 0.0) -> Floats:
        """The greatest thickness within `margin` of each point (n, 2); 0 off the raft."""
        import shapely

        found = np.zeros(len(xy))
        for polygon, thickness in sorted(self.parts, key=lambda part: part[1]):
            grown = polygon.buffer(margin, join_style="mitre") if margin else polygon
            found[shapely.intersects_xy(grown, xy[:, 0], xy[:, 1])] = thickness
        return found


def slab_of(raft: Raft, piles: Layout, depth: float) -> Slab:
    warnings: list[str] = []
    drawn = [(polygon, raft.thickness_m or 0.0) for polygon in _outline(raft, piles, warnings)]
    parts = _with_zones(raft, drawn, warnings) if raft.zone else drawn
    like = next((shape for shape in piles.shapes if shape.material == "concrete"), None)
    if raft.E_MPa or raft.concrete:
        E = 1e3 * (raft.E_MPa or GRADES[raft.concrete or DEFAULT_GRADE].E_MPa)
    elif like:
        E = like.material_E
    else:
        E = 1e3 * GRADES[DEFAULT_GRADE].E_MPa
        warnings.append(
            msg("The raft has neither concrete nor E_MPa: {grade} is assumed.", grade=DEFAULT_GRADE)
        )
    poisson = like.poisson if like else POISSON
    poisson = poisson if raft.poisson is None else raft.poisson
    return Slab(tuple(parts), depth, E, poisson, raft.bears, raft.outline is None, tuple(warnings))


def _outline(raft: Raft, piles: Layout, warnings: list[str]) -> list["Polygon"]:
    import shapely

    if raft.outline is not None and not (raft.length_m or raft.width_m):
        return polygons_of(raft.outline, "raft.outline", warnings)
    if raft.outline is not None or not (raft.length_m and raft.width_m):
        raise InputError(msg("raft: give either length_m and width_m, or outline."))
    half = np.array([raft.length_m, raft.width_m]) / 2
    return [shapely.box(*(piles.centre - half), *(piles.centre + half))]


def _with_zones(
    raft: Raft, outline: list[tuple["Polygon", float]], warnings: list[str]
) -> list[tuple["Polygon", float]]:
    """Cut the plan along the zones' edges. Edges that nearly meet are made to, for the meshes."""
    import shapely

    shapes = [shapely.multipolygons([polygon for polygon, _ in outline])]
    for number, zone in enumerate(raft.zone, 1):
        key = f"raft.zone[{number}].outline"
        shape = shapely.multipolygons(polygons_of(zone.outline, key, warnings))
        if shape.intersection(shapes[0]).area < SAME_POINT * shape.length:
            raise InputError(
                msg(
                    "{key}: the zone is outside the raft. Give it in the raft's coordinates.",
                    key=key,
                )
            )
        for earlier in shapes:
            shape = shapely.snap(shape, earlier, SAME_POINT)
        shapes = [*(shapely.snap(earlier, shape, SAME_POINT) for earlier in shapes), shape]
    edges = shapely.get_parts(shapely.union_all(shapely.boundary(shapes)))
    parts = []
    for face in shapely.get_parts(shapely.polygonize(edges)):
        within = shapely.contains(shapes, face.representative_point())
        zones = [zone for zone, held in zip(raft.zone, within[1:], strict=True) if held]
        if within[0] and not (zones and zones[-1].thickness_m == 0):
            parts.append((face, zones[-1].thickness_m if zones else outline[0][1]))
    if not parts:
        raise InputError(msg("raft.zone: the openings leave nothing of the raft. Shrink them."))
    return parts
