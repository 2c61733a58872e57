"""The ground's flexibility under a raft of any plan, on cells of even traction."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import shapely
from scipy import sparse

from pilebulb.analytic.fields.harmonics import (
    COS,
    COS2,
    FLAT,
    LATERAL,
    SIN,
    SIN2,
    U_LOW,
    VERTICAL,
    Traction,
    U,
    W,
)
from pilebulb.analytic.fields.kernels.cells import cell_flexibility
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.analytic.foundation.contact import Contact, Rule
from pilebulb.analytic.foundation.pairs import Pairs, Within
from pilebulb.model.arrays import Floats
from pilebulb.model.layout import Layout

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.far_field import FarField

_LEAST_RADIUS = 1e-5  # m: a point force's settlement goes as 1/r within it
_STEP = 0.03  # between the tabulated radii, in their logarithm: interpolation errs by 1e-4
_ROWS = 64  # of a matrix, in one thread's job


class CellContact(Contact):
    """`shapes` are the cells, and `heads` the piles' sections, as arrays of shapely polygons.

    The cells' matrices are dense, unless there is a far field.
    """

    rough_from = 1.3, 6.0  # a pair then errs by 1e-3

    def __init__(
        self,
        medium: Layered,
        piles: Layout,
        depth: float,
        polygons: Polygons,
        shapes: Any,
        heads: Any,
        bends: bool,
        bonded: bool,
        far: "FarField | None",
    ) -> None:
        super().__init__(medium, piles, depth, polygons, bends, bonded, far)
        self.shapes, self._heads, cells = shapes, heads, self.polygons
        self._arrays = cells.edges, cells.first, cells.centres, cells.four_points

    @cached_property
    def flexibility(self) -> Floats:
        """Each cell's mean settlement under a unit force on each: (cells, cells), in m/kN."""
        return cast(Floats, self._matrix(VERTICAL, W, FLAT, np.float64))

    @cached_property
    def _sideways(self) -> list[Floats]:
        """The five more matrices of a bonded raft, in half the precision.

        A vertical force moves the ground by (Gx, Gy). One along x moves it by (A + Bc, Bs), and one
        along y by (Bs, A − Bc). They are in the order Gx, Gy, A, Bc, Bs.
        """
        each = [(VERTICAL, U, COS), (VERTICAL, U, SIN), (LATERAL, U_LOW, FLAT)]
        return [
            self._matrix(*m, np.float32) for m in (*each, (LATERAL, U, COS2), (LATERAL, U, SIN2))
        ]

    def _matrix(self, traction: Traction, component: int, azimuth: int, precision: Any) -> Any:
        """The mean of a component, times its factor, on each cell from a unit force on each."""
        cells, count = self.polygons, int(np.log(self._farthest / _LEAST_RADIUS) / _STEP) + 3
        radii = _LEAST_RADIUS * np.exp(_STEP * np.arange(count))
        force = SeparableLoad.unit_disc(0, self.depth, traction)
        (spectrum,) = spectra(self._medium, force, np.array([self.depth]), [component])
        own = invert(spectrum, force.component_weights(radii, [component])[0])[0] * radii
        if self.far:
            own -= self.far.between_cells((traction, component), radii) * radii
        # Ψ = ∫ r·w dr, by the trapezoid rule. Within the first radius r·w is constant.
        swept = np.cumsum(np.r_[own[0] * radii[0], np.diff(radii) * (own[1:] + own[:-1]) / 2])
        measures, tables = (
            np.column_stack([cells.areas, cells.sizes]),
            np.array([own, swept / radii]),
        )
        given = self._arrays, cells.quadrature, measures, self.rough_from
        table = tables, _LEAST_RADIUS, _STEP, azimuth

        def strip(job: tuple[slice, Pairs]) -> Floats:
            (rows, pairs), values = job, np.empty(len(job[1].others))
            cell_flexibility(rows.start, pairs[:], *given, *table, values)
            return values.astype(precision, copy=False)

        strips = slices(len(cells), _ROWS)
        if not self.far:
            out, every = np.empty((len(cells),) * 2, precision), Within(self.centres, np.inf)

            def fill(rows: slice) -> None:
                out[rows] = strip((rows, every.of(self.centres[rows]))).reshape(-1, len(cells))

            on_all_cores(fill, strips)
        else:
            near = self._near
            values = np.concatenate(on_all_cores(strip, zip(strips, near, strict=True)))
            starts = np.cumsum(np.r_[0, *(np.diff(pairs.starts) for pairs in near)], dtype=np.int32)
            others = np.concatenate([pairs.others for pairs in near])
            out = sparse.csr_array((values, others, starts), (len(cells),) * 2)
        out += -out.T if azimuth in (COS, SIN) else out.T
        out /= 2
        return out

    @cached_property
    def _near(self) -> list[Pairs]:
        """The cells within reach of each, strip by strip."""
        within = Within(self.centres, self.reach)
        return on_all_cores(
            lambda rows: within.of(self.centres[rows]), slices(len(self.areas), _ROWS)
        )

    def displacement(self, forces: Floats) -> Floats:
        settled = super().displacement(forces)
        if self.components == 1:
            return settled
        (z, x, y), (Gx, Gy, A, Bc, Bs) = forces.astype(np.float32), self._sideways
        return np.array(
            [
                settled[0] - Gx @ x - Gy @ y,  # Gx and Gy are antisymmetric
                Gx @ z + A @ x + Bc @ x + Bs @ y,
                Gy @ z + A @ y + Bs @ x - Bc @ y,
            ]
        )

    @cached_property
    def rule(self) -> Rule:
        points, weights = self.polygons.quadrature
        return Rule(weights.shape[1] * self.polygons.first, points.reshape(-1, 2), weights.ravel())

    @cached_property
    def own_flexibility(self) -> Floats:
        return self._whole_diagonal(self.flexibility, VERTICAL, W)

    def _whole_diagonal(self, matrix: Any, traction: Traction, component: int) -> Floats:
        smooth = self.far.between_cells((traction, component), np.zeros(1)) if self.far else 0
        return np.asarray(matrix.diagonal() + smooth, float)

    @cached_property
    def _compliances(self) -> Floats:
        if self.components == 1:
            return self.own_flexibility
        sideways = self._whole_diagonal(self._sideways[2], LATERAL, U_LOW)
        return np.concatenate([self.own_flexibility, sideways, sideways])

    def precondition(self, settlements: Floats) -> Floats:
        """Each cell as a spring of its own, which keeps the plate's equations sparse."""
        return np.asarray(settlements / self._compliances)

    def pressure_on(self, x: Floats, y: Floats, forces: Floats) -> Floats:
        boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
        box, cell = shapely.STRtree(self.shapes).query(boxes, "intersects")
        areas = shapely.area(shapely.intersection(boxes[box], self.shapes[cell]))
        on_boxes = np.bincount(box, areas * (forces / self.areas)[cell], len(boxes))
        return np.asarray((on_boxes / shapely.area(boxes)).reshape(len(x) - 1, -1))

    @cached_property
    def head_shares(self) -> sparse.csr_array:
        piles, heads = self._piles, self._heads
        pile, cell = shapely.STRtree(self.shapes).query(heads, "intersects")
        areas = shapely.area(shapely.intersection(heads[pile], self.shapes[cell]))
        areas *= (piles.each("area") / shapely.area(heads))[pile]  # from a polygon to the circle
        shares = areas / self.areas[cell]
        return sparse.csr_array((shares, (pile, cell)), (len(piles), len(self.areas)))
