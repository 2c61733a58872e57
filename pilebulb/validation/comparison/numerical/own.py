"""A solution on pilebulb's own mesh: sampled at its Gauss points, and anywhere by its cells."""

from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.names import RAFT
from pilebulb.model import frames
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.positions import axis_of, central_pile, floor_of, in_slab, plate_of, spots_on
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.numerical.interface import (
    Heads,
    Line,
    LineSamples,
    Nodes,
    Numerical,
    Quantity,
    WeightedSamples,
    by_mirrors,
    by_rings,
    component,
    within_ground,
)
from pilebulb.validation.comparison.zone import BESIDE, graded
from pilebulb.validation.fe.solution import Model, Samples, Solution, sample_inside

_POINTS_ON_AXIS, _POINTS_ON_SURFACE = 200, 120  # enough to draw the profiles as smooth curves


@dataclass(frozen=True, eq=False)
class OwnSolution(Numerical):
    case: Case
    solution: Solution
    ahead: KnownValues | None = None
    """Exact values that were computed during the solve."""

    @cached_property
    def known(self) -> KnownValues:
        return self.ahead or KnownValues(self.case)

    @property
    def is_section(self) -> bool:
        return self.solution.mesh.axisymmetric

    @property
    def model(self) -> Model:
        return self.solution.model

    @property
    def half_width(self) -> float:
        """From the foundation's axis, along +x."""
        mesh = self.solution.mesh
        start = 0.0 if mesh.axisymmetric else axis_of(self.case)[0]
        return float(mesh.points[:, 0].max() - start)

    @property
    def depth(self) -> float:
        return float(-self.solution.mesh.points[:, -1].min())

    @property
    def settlement(self) -> float:
        return self.solution.settlement

    @property
    def caveats(self) -> list[str]:
        if self.model == "loads" or not self.case.transfer:
            return []
        return [
            msg(
                "The analytic side applies the [transfer] pattern to ground alone, while the "
                "FE model has a concrete pile: the differences are not errors of the mesh."
            )
        ]

    @property
    def has_walls(self) -> bool:
        return self.model == "pile" and floor_of(self.case) > 0

    def heads(self) -> Heads:
        case, solution = self.case, self.solution
        if case.pile or not case.slab:
            return Heads.of(solution.head_movements, solution.head_forces)
        xy = spots_on(case.slab)
        points = np.column_stack([xy, np.full(len(xy), case.head_depth)])
        return Heads(solution.sample(self._under_slab(points)).displacement)

    def samples(self, quantity: Quantity) -> WeightedSamples:
        return self._at_gauss_points[quantity]

    @cached_property
    def _at_gauss_points(self) -> dict[Quantity, WeightedSamples]:
        found, volumes = self.solution.quadrature()
        held = self.zone.holds(self.case, found.points)
        if not held.any():
            raise InputError(
                msg(
                    "The mesh has no cells in the {zone}. Solve this case, on a finer mesh.",
                    zone=self.zone.description,
                )
            )
        quantities: tuple[Quantity, ...] = get_args(Quantity)
        points, volumes = found.points[held], volumes[held]
        return {q: WeightedSamples(points, self._of(found, q)[held], volumes) for q in quantities}

    def along(self, line: Line) -> LineSamples:
        position = self._depths() if line == "axis" else self._distances()
        start = np.append(axis_of(self.case), 0.0 if line == "axis" else self.zone.floor)
        points = start + np.outer(position, [0, 0, 1] if line == "axis" else [1, 0, 0])
        found = self.solution.sample(self._under_slab(points))
        return LineSamples(position, points, found.displacement[:, 2], found.stress[:, 2])

    def _under_slab(self, points: Floats) -> Floats:
        """Points on a plate's underside moved into the ground, which may have its own nodes."""
        if not plate_of(self.case):
            return points
        level = abs(points[:, 2] - self.case.head_depth) < BESIDE
        return np.asarray(points + np.outer(level, [0, 0, BESIDE]))

    def _depths(self) -> Floats:
        """Densest at the tip, with a point on each side of it. Concrete is left out."""
        if not self.case.pile:
            top = self.case.head_depth
            return graded(top, self.zone.depth, top, self.zone.radius, _POINTS_ON_AXIS)
        shape = self.case.piles.shape(central_pile(self.case))
        depths = graded(0.0, self.zone.depth, shape.tip, 2 * shape.base_radius, _POINTS_ON_AXIS)
        depths = np.union1d(depths, [shape.tip - BESIDE, shape.tip, shape.tip + shape.dish])
        return depths if self.zone.holds_piles else depths[depths >= shape.tip + shape.dish]

    def _distances(self) -> Floats:
        """Densest at the pile, and as far beyond the last pile as the zone is deep."""
        case = self.case
        last = case.extent[1, 0] if plate_of(case) else case.piles.x.max()
        reach = min(last - axis_of(case)[0] + self.zone.depth, self.half_width)
        if plate_of(case):  # a raft's trough has detail all the way to its edge
            return graded(0.0, reach, 0.0, last - axis_of(case)[0], _POINTS_ON_SURFACE)
        shape = case.piles.shape(central_pile(case))
        start = 0.0 if self.zone.holds_piles or shape.head else shape.radius
        return graded(start, reach, 0.0, shape.diameter, _POINTS_ON_SURFACE)

    def values_at(self, quantity: Quantity, points: Floats) -> Floats:
        """Points that symmetry makes equal are looked up in the mesh only once."""
        mesh, in_mesh = self.solution.mesh, partial(self._in_mesh, quantity)
        if quantity.startswith("horizontal"):  # which symmetry may turn round
            return in_mesh(points)
        if mesh.axisymmetric:
            return by_rings(self.case, in_mesh, points)
        return by_mirrors(self.case, mesh.mirror, in_mesh, points)

    def _in_mesh(self, quantity: Quantity, points: Floats) -> Floats:
        found, inside = sample_inside(self.solution, self._under_slab(points))
        values = np.full(len(points), np.nan)
        values[inside] = self._of(found, quantity)
        return values

    def _of(self, found: Samples, quantity: Quantity) -> Floats:
        whole = found.stress if "stress" in quantity else found.displacement
        return component(self.case, quantity, whole)

    @cached_property
    def _split(self) -> tuple[Mesh, Samples]:
        return self.solution.split()

    def nodes(self) -> Nodes:
        """Nodes are doubled where stress jumps, and each copy has the values of its own side."""
        case, (mesh, found) = self.case, self._split
        inside = _just_inside(mesh, found.points)
        # The exact field has no slab: a node in it takes the values at the raft's underside.
        slab = in_slab(case, inside) & (self.model == "pile")
        if plate := plate_of(case):
            slab = np.array([name == RAFT for name in mesh.region_names])[found.regions]
        points, beside = (
            np.where(np.outer(slab, [False, False, True]), case.head_depth, p)
            for p in (found.points, inside)
        )
        if self.has_walls:
            points, beside = within_ground(case, points), within_ground(case, beside)
        heights = np.where(slab, plate.depth - found.points[:, 2], np.nan) if plate else None
        compared = self.zone.holds(case, inside) & ~slab
        flags = {"compared": compared.astype(np.uint8)}
        axes = frames.flip_vectors(np.eye(3))[:, [0, 2, 1] if mesh.axisymmetric else [0, 1, 2]]
        return Nodes(points, beside, found.displacement, found.stress, flags, axes, heights)

    def write_vtu(self, path: Path, arrays: dict[str, NDArray[Any]]) -> None:
        """By meshio, so that neither VTK nor OpenGL is needed."""
        import meshio

        from pilebulb.mesh.formats.arrays import points_3d

        mesh = self._split[0]
        regions = {"region": [mesh.regions.astype(np.int32)]}
        grid = meshio.Mesh(points_3d(mesh), [(mesh.cell_type, mesh.cells)], arrays, regions)
        # Compressing doubles would take five times as long, to save a quarter of the file.
        grid.write(path, file_format="vtu", compression=None)


def _just_inside(mesh: Mesh, points: Floats) -> Floats:
    """Each node, moved by `BESIDE` towards the centre of one of its cells."""
    towards = np.empty_like(points)
    towards[mesh.cells] = points[mesh.cells].mean(axis=1, keepdims=True)
    towards -= points
    return np.asarray(points + BESIDE * towards / np.linalg.norm(towards, axis=1, keepdims=True))
