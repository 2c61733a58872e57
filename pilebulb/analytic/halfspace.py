"""Mindlin's uniform half-space, by direct integration over the loaded surfaces."""

from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.axial import OFFSET, Loading, touching
from pilebulb.analytic.kernels import mindlin
from pilebulb.analytic.kernels.jit import on_all_cores, slices
from pilebulb.model.arrays import Floats

_CHUNK = 2048


@dataclass(frozen=True)
class HalfSpace:
    """A uniform half-space with Young's modulus E (kPa)."""

    E: float
    poisson: float
    interfaces: tuple[float, ...] = ()
    bottom: float = np.inf
    separable: bool = False

    @property
    def G(self) -> float:
        return self.E / (2 * (1 + self.poisson))

    def at(self, loading: Loading, r: Floats, z: Floats) -> Floats:
        r, z = loading.off_surfaces(np.array(r, float), np.array(z, float))
        bands, out = loading.loaded, np.zeros((len(r), 9))
        on_all_cores(
            lambda part: mindlin.revolved(r[part], z[part], bands, float(self.poisson), out[part]),
            slices(len(r), _CHUNK),
        )
        ux, _, w, xx, yy, zz, _, _, xz = out.T
        return np.column_stack([ux / self.G, w / self.G, (xx + yy) / 2, (xx - yy) / 2, zz, xz])

    def on_grid(self, loading: Loading, r: Floats, z: Floats) -> Floats:
        field = self.at(loading, np.tile(r, len(z)), np.repeat(z, len(r)))
        return field.reshape(len(z), len(r), 6)

    def rectangle(self, length: float, width: float, depth: float, points: Floats) -> Floats:
        """(ux, uy, w) and six stresses under unit pressure on a rectangle centred on the origin."""
        points = points + np.array([length / 2, width / 2, 0.0])
        x, y, z = points.T
        z[touching(x, 0, length) & touching(y, 0, width) & touching(z, depth, depth)] = (
            depth + OFFSET
        )
        out, sizes = np.zeros((len(points), 9)), (float(length), float(width), float(depth))
        on_all_cores(
            lambda part: mindlin.rectangle(points[part], *sizes, float(self.poisson), out[part]),
            slices(len(points), _CHUNK // 8),
        )
        out[:, :3] /= self.G
        return out
