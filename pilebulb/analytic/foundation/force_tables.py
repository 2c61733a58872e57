"""The field of a force at each shared depth, at every other, against their distance in plan.

Each table G(r) has a *smooth part*, for any of its radii taken as a `core`. That is G itself beyond
the core, and within it rⁿ times the polynomial in r² that meets G at the radii round the core,
where n is the order of G's factor of azimuth. It has no peak at r = 0, so a grid can carry it.
What is left of G ends just inside the core. See "Distant piles" in docs/theory.md.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pilebulb.analytic.fields.harmonics import (
    DISPLACEMENTS,
    FLAT,
    LATERAL,
    SHIFT,
    VERTICAL,
    ZZ,
    Channel,
    Traction,
    harmonic,
    terms,
)
from pilebulb.analytic.fields.kernels.jit import on_all_cores
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.model.arrays import Floats, Ints

STEP = 0.12  # between the radii, in their logarithm: cubics then err by about 1e-5
STRESS = ((ZZ, FLAT),)
_SPARE_RADII = 4  # past the farthest pair, so that it has the four rows of a cubic round it
MET = 3  # radii on each side of the core, at which the polynomial meets the table to 1e-4

Key = tuple[Traction, int]
"""A table's direction of force, and its component of the field."""


class Part(NamedTuple):
    """The force along the axis `force` adds sign·table·(the factor `azimuth`) to a channel."""

    channel: int
    key: Key
    force: int
    azimuth: int
    sign: int


class ForceTables:
    """`tables[key]` is (radii, depth of the force, depth of the point).

    Forces and displacements have three `components` (z, x, y) if `horizontal`, and else only z.
    The depths are the piles' `shared` ones, and then `level`, if that is given for a raft's cells.

    A pile is a ring of the radius a, which multiplies the transform by J0(ka). Between two piles,
    J0(ka)² is J0(√2·ka) to the second order in ka: one ring again.
    """

    def __init__(
        self,
        medium: Layered,
        shared: Floats,
        radius: float,
        span: tuple[float, float],
        horizontal: bool,
        level: float | None = None,
    ) -> None:
        count = int(np.log(span[1] / span[0]) / STEP) + _SPARE_RADII
        self.radii, self.shared = span[0] * np.exp(STEP * np.arange(count)), slice(len(shared))
        self.depths = shared if level is None else np.append(shared, level)
        self.components = 3 if horizontal else 1
        self.displacements = DISPLACEMENTS[: self.components]
        self.tables: dict[Key, Floats] = {}
        for traction in (VERTICAL, LATERAL)[: 1 + horizontal]:
            self._tabulate(medium, radius, traction)

    def _tabulate(self, medium: Layered, radius: float, traction: Traction) -> None:
        keys = {part.key for part in self.parts((*self.displacements, *STRESS))}
        wanted = sorted(component for way, component in keys if way == traction)
        forces = [SeparableLoad.unit_disc(0, z, traction) for z in self.depths]
        count = self.shared.stop
        rings = (np.array([[0, np.sqrt(piles) * radius, 1]]) for piles in range(3))
        weights = [
            replace(forces[0], sources=s).component_weights(self.radii, wanted) for s in rings
        ]

        def column(number: int) -> list[Floats]:
            force, piles = forces[number], int(number < count)
            each = spectra(medium, force, self.depths, wanted)
            return [
                np.vstack([invert(s[:count], on_piles), invert(s[count:], on_cells)])
                for s, on_cells, on_piles in zip(each, *weights[piles : piles + 2], strict=True)
            ]

        columns = on_all_cores(column, range(len(forces)))
        tables = np.ascontiguousarray(np.transpose(columns, (1, 3, 0, 2)))
        self.tables.update(zip(((traction, part) for part in wanted), tables, strict=True))

    def parts(self, channels: Sequence[Channel]) -> Iterator[Part]:
        for number, channel in enumerate(channels):
            for m, traction in enumerate((VERTICAL, LATERAL)[: min(self.components, 2)]):
                for component, azimuth, turned, sign in terms(channel, m):
                    if m or not turned:
                        yield Part(number, (traction, component), m + turned, azimuth, sign)

    def smooth_weights(self, key: Key, r: Floats, core: int) -> Floats:
        """From a table's rows to its smooth part at the distances r: (r, radii)."""
        radii, weights = self.radii, np.zeros((len(r), len(self.radii)))
        inside, order = r < radii[core], abs(key[0].harmonic + SHIFT[key[1]])
        met = np.arange(core - MET, core + MET + 1)
        weights[np.ix_(inside, met)] = (
            _lagrange(radii[met] ** 2, r[inside] ** 2) * (r[inside, None] / radii[met]) ** order
        )
        place = np.log(r[~inside] / radii[0]) / STEP
        first = (place.astype(int) - 1).clip(0, len(radii) - 4)
        rows: Ints = first[:, None] + np.arange(4)
        weights[np.flatnonzero(~inside)[:, None], rows] = _lagrange(np.arange(4.0), place - first)
        return weights

    def smooth(self, key: Key, r: Floats, core: int) -> Floats:
        """(r, depth of the force, depth of the point)."""
        return np.tensordot(self.smooth_weights(key, r, core), self.tables[key], 1)

    def rest(self, key: Key, core: int) -> Floats:
        """A table less its smooth part, between the shared depths, as far out as it is not 0."""
        rest = self.tables[key][:core] - self.smooth(key, self.radii[:core], core)
        return np.ascontiguousarray(rest[:, self.shared, self.shared])

    def between_profiles(
        self, key: Key, r: Floats, cores: Sequence[int], forces: Floats, points: Floats
    ) -> tuple[Floats, Floats]:
        """The smooth part for the first core, less that for any second, between profiles in depth.

        The columns of `forces` and `points` are profiles on the `depths`. The result is the
        product of the two arrays, which are (r, rows) and (rows, forces, points).
        """
        first, *second = (self.smooth_weights(key, r, core) for core in cores)
        weights = first - sum(second)
        used = weights.any(axis=0)
        return weights[:, used], forces.T @ self.tables[key][used] @ points

    def matrices(
        self,
        channels: Sequence[Channel],
        offsets: Floats,
        core: int,
        forces: Floats,
        points: Floats,
    ) -> Floats:
        """The smooth part at `offsets` (n, 2) from the force, between profiles as above.

        Returns (n, components, forces, channels, points).
        """
        r, each = np.unique(np.hypot(*offsets.T), return_inverse=True)
        shape = self.components, forces.shape[1], len(channels), points.shape[1]
        out = np.zeros((len(offsets), *shape))
        for channel, key, force, azimuth, sign in self.parts(channels):
            radial = np.tensordot(*self.between_profiles(key, r, [core], forces, points), 1)
            factors = sign * harmonic(azimuth, *offsets.T)
            out[:, force, :, channel] += factors[:, None, None] * radial[each]
        return out


def _lagrange(nodes: Floats, at: Floats) -> Floats:
    """The Lagrange polynomials of `nodes`: (at, nodes)."""
    same = np.eye(len(nodes), dtype=bool)
    factors = (at[:, None, None] - nodes) / (nodes[:, None] - nodes + same)
    return np.asarray(np.where(same, 1.0, factors).prod(axis=2))
