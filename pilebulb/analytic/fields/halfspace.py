"""Mindlin's uniform half-space, by direct integration over the loaded surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.harmonics import AXISYMMETRIC, VERTICAL
from pilebulb.analytic.fields.kernels import mindlin
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.loading import OFFSET, Loading, touching
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.ground import Ground, Layer

_CHUNK = 2048  # points in one thread's job: some 10 ms of work
_RECTANGLE_CHUNK = 256  # fewer, since a rectangle costs more for each point


@dataclass(frozen=True)
class HalfSpace:
    """A `Medium`: a uniform half-space with Young's modulus E (kPa), after Mindlin (1936)."""

    E: float
    poisson: float
    seconds_a_point: float = 5e-6

    @property
    def G(self) -> float:
        return self.E / (2 * (1 + self.poisson))

    @cached_property
    def layers(self) -> Layered:
        layer = Layer(E_MPa=self.E / 1e3, poisson=self.poisson)
        return Layered(Ground.stack([layer], None, None))

    def at(
        self,
        loadings: Sequence[Loading],
        r: Floats,
        z: Floats,
        components: Sequence[int] = AXISYMMETRIC,
        used: Ints | None = None,
    ) -> Floats:
        if any(set(loading.directions) - {VERTICAL} for loading in loadings):
            return self.layers.at(loadings, r, z, components, used)
        return np.array([self._integrated(each, r, z)[:, list(components)] for each in loadings])

    def _integrated(self, loading: Loading, r: Floats, z: Floats) -> Floats:
        """One loading's components at the points (r[i], z[i]): (points, 6)."""
        r, z = loading.off_surfaces(np.array(r, float), np.array(z, float))
        bands, out = loading.loaded, np.zeros((len(r), 9))
        on_all_cores(
            lambda part: mindlin.revolved(r[part], z[part], bands, float(self.poisson), out[part]),
            slices(len(r), _CHUNK),
        )
        ux, _, w, xx, yy, zz, _, _, xz = out.T
        return np.column_stack([ux / self.G, w / self.G, (xx + yy) / 2, (xx - yy) / 2, zz, xz])

    def rectangle(self, length: float, width: float, depth: float, points: Floats) -> Floats:
        """The field of unit pressure on a rectangle centred on the origin, at points (n, 3).

        Returns (n, 9): ux, uy, w, then the stresses xx, yy, zz, xy, yz, xz.
        """
        points = points + np.array([length / 2, width / 2, 0.0])
        x, y, z = points.T
        z[touching(x, 0, length) & touching(y, 0, width) & touching(z, depth, depth)] = (
            depth + OFFSET
        )
        out, sizes = np.zeros((len(points), 9)), (float(length), float(width), float(depth))
        on_all_cores(
            lambda part: mindlin.rectangle(points[part], *sizes, float(self.poisson), out[part]),
            slices(len(points), _RECTANGLE_CHUNK),
        )
        out[:, :3] /= self.G
        return out
