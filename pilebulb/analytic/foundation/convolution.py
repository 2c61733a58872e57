"""The field at a grid's nodes of forces at its nodes, as a product of their Fourier transforms.

Along each axis, a kernel that reaches n nodes is a sum of waves whose period is the grid's length
plus n. With C and S the cosine and the sine of a wave at a node,

    cos k(i − j) = C_i·C_j + S_i·S_j        sin k(i − j) = S_i·C_j − C_i·S_j

A force or a displacement along that axis changes sign in a mirror, and takes the pair (S, −C) in
place of (C, S). Both lines are then the same sum, so each pair of wavenumbers has one real matrix.
The grids are so small that the transforms are quickest as matrix products.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import convolution_matrix

from pilebulb.analytic.fields.harmonics import Channel, harmonic
from pilebulb.analytic.foundation.force_tables import ForceTables
from pilebulb.analytic.foundation.grids import Grid, closed_up, sharpening
from pilebulb.model.arrays import Floats

_SHARPENING = 8  # nodes each way, in the filter that undoes the splines' smoothing
_TAIL = 3  # nodes beyond a kernel's end, to which that filter carries it


class Convolution:
    """By the tables' smooth part for the first of `cores`, less that for any second.

    The columns of `forces` and `points` are the profiles in depth of the forces and of the field.
    """

    def __init__(
        self,
        tables: ForceTables,
        channels: Sequence[Channel],
        grid: Grid,
        cores: Sequence[int],
        forces: Floats,
        points: Floats,
    ) -> None:
        self.forces, self.points = forces, points
        reach = np.ptp(grid.nodes, axis=0)
        if len(cores) > 1:
            reach = np.minimum(reach, int(tables.radii[cores[1]] / grid.spacing) + _TAIL)
        self._places = tuple(map(closed_up, grid.nodes.T, reach + 1))
        self._shape = [int(places.max()) + 1 for places in self._places]
        x, y = (_Axis(size, n, grid.order) for size, n in zip(self._shape, reach, strict=True))
        # Components are z, x and y, and so are channels, if there are three.
        self._waves = [(x.waves[n == 1], y.waves[n == 2]) for n in range(tables.components)]
        dx, dy = grid.spacing * np.array(np.meshgrid(x.offsets, y.offsets, indexing="ij"))
        r, each = np.unique(np.hypot(dx, dy), return_inverse=True)
        shape = tables.components, forces.shape[1], len(channels), points.shape[1]
        matrices = np.zeros((x.count, y.count, *shape))
        for channel, key, force, azimuth, sign in tables.parts(channels):
            weights, rows = tables.between_profiles(key, r, cores, forces, points)
            sampled = (
                weights[each.reshape(dx.shape)] * (sign * harmonic(azimuth, dx, dy))[..., None]
            )
            along_x, along_y = (
                x.series(force == 1, channel == 1),
                y.series(force == 2, channel == 2),
            )
            series = along_y @ np.tensordot(along_x, sampled, 1)
            matrices[:, :, force, :, channel] += np.tensordot(series, rows, 1)
        self._matrices = matrices.reshape(x.count, y.count, shape[0] * shape[1], -1)

    def field(self, forces: Floats) -> Floats:
        """From (nodes, components, profiles) to (nodes, channels, profiles)."""
        counts, box = self._matrices.shape[:2], np.zeros((*self._shape, forces.shape[2]))
        waves = np.empty((*counts, 2, 2, *forces.shape[1:]))
        for part, (x, y) in enumerate(self._waves):
            box[self._places] = forces[:, part]
            own = (y @ np.tensordot(x, box, 1)).reshape(counts[0], 2, counts[1], 2, -1)
            waves[..., part, :] = own.swapaxes(1, 2)
        waves = waves.reshape(*counts, 4, -1) @ self._matrices
        waves = waves.reshape(*counts, 2, 2, -1, self.points.shape[1])
        field = np.empty((len(forces), *waves.shape[4:]))
        for part, (x, y) in enumerate(self._waves[: field.shape[1]]):
            own = waves[..., part, :].swapaxes(1, 2).reshape(len(x), len(y), -1)
            field[:, part] = np.tensordot(x.T, y.T @ own, 1)[self._places]
        return field


class _Axis:
    """`waves[mirrored]` is (wavenumbers·2, nodes). The kernel is sampled at `offsets`."""

    def __init__(self, nodes: int, reach: int, order: int) -> None:
        self.count, self._reach = (nodes + reach) // 2 + 1, reach
        self._k = 2 * np.pi * np.arange(self.count) / (2 * self.count - 1)
        self.waves = [
            self._pairs(np.arange(nodes), way).reshape(-1, nodes) for way in (False, True)
        ]
        self.offsets = np.arange(-reach - _SHARPENING, reach + _SHARPENING + 1)
        self._filter = convolution_matrix(
            sharpening(order, _SHARPENING), len(self.offsets), "valid"
        )

    def _pairs(self, at: np.ndarray, mirrored: bool) -> Floats:
        """(wavenumbers, 2, at)."""
        cos, sin = np.cos(np.outer(self._k, at)), np.sin(np.outer(self._k, at))
        return np.stack([sin, -cos] if mirrored else [cos, sin], axis=1)

    def series(self, force_mirrored: bool, field_mirrored: bool) -> Floats:
        """From the kernel at `offsets` to its factor on each wave: (wavenumbers, offsets)."""
        force = self._pairs(np.zeros(1), force_mirrored)
        field = self._pairs(np.arange(-self._reach, self._reach + 1), field_mirrored)
        shares = np.where(self._k > 0, 2, 1) / (2 * self.count - 1)
        return np.asarray(shares[:, None] * (force * field).sum(axis=1) @ self._filter)
