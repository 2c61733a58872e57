"""A rectangular raft's underside as a grid of evenly pressed cells, crowded towards its edges.

See "A raft" in docs/theory.md.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve
from scipy.special import erf

from pilebulb.analytic.fields.harmonics import W
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.analytic.foundation.contact import Contact, Rule
from pilebulb.model.arrays import Floats
from pilebulb.model.layout import Layout
from pilebulb.model.slab import Slab

_CELLS_A_SPACING = 2  # along a side, so that the pressure can dip at each pile
_FEWEST_CELLS = 20  # along a side: enough for the singular pressure at a rigid raft's edge
_MOST_CELLS = 52  # along a side: the cells' matrix is dense, and then takes 60 MB
MOST_PILES = (_MOST_CELLS // _CELLS_A_SPACING) ** 2  # more need the cells of `raft/cell_contact`
_X, _W = np.polynomial.legendre.leggauss(4)  # each way in a cell, for the mean of a pile's field

# The fit of Gaussians to a point force's settlement.
_NARROWEST = 1e-3  # of the smallest cell: about this share of its own settlement comes from nearer
_WIDEST = 20  # diagonals of the raft: the widest is then nearly constant across it
_WIDTH_RATIO = 1.25  # from each to the next, so that they overlap closely
_FIT_RADII = 600  # about eight for each Gaussian,
_FIT_REACH = 2  # out to this many diagonals, so that the end of the fit is off the raft
_FIT_CUTOFF = 1e-8  # singular values under this share would give huge terms that cancel

_HEAD_POINTS = 64  # at which the pressure on a head is sampled, each mirrored into four
_GOLDEN_ANGLE = 2.399963  # radians: π(3 − √5), which spreads a spiral of points evenly


class GridContact(Contact):
    """Cell (i, j) lies between x[i:i + 2] and y[j:j + 2]; cells are numbered with j fastest."""

    rough_from = np.inf, np.inf  # the cells along the edges are too slender for that

    def __init__(self, medium: Layered, piles: Layout, slab: Slab, bends: bool) -> None:
        self.x, self.y = grid_lines(piles, slab)
        super().__init__(medium, piles, slab.depth, Polygons.grid(self.x, self.y), bends)

    @cached_property
    def flexibility(self) -> Floats:
        """Each cell's mean settlement under a unit force on each: (cells, cells), in m/kN.

        A point force's settlement is fitted by Gaussians, w(r) = Σ a_m·e^(−r²/s_m²). Each is a
        factor along x times one along y, so the mean over two cells is Σ a_m·X_m·Y_m, where X and Y
        are the closed forms of `_double_means`.
        """
        least = _NARROWEST * min(self.x[1] - self.x[0], self.y[1] - self.y[0])
        radii = np.geomspace(least, _FIT_REACH * self._diagonal, _FIT_RADII)
        count = int(np.log(_WIDEST * self._diagonal / least) / np.log(_WIDTH_RATIO))
        widths = least * _WIDTH_RATIO ** np.arange(count)
        force = SeparableLoad.unit_disc(0, self.depth)
        (spectrum,) = spectra(self._medium, force, np.array([self.depth]), [W])
        settlement = invert(spectrum, force.weights(radii)[0])[0]
        # r·w is fitted, not w, so that the error is even in proportion to a w that falls as 1/r.
        basis = np.exp(-((radii[:, None] / widths) ** 2)) * radii[:, None] / widths
        amplitudes = np.linalg.lstsq(basis, settlement * radii, rcond=_FIT_CUTOFF)[0] / widths
        along_x, along_y = (_double_means(edges, widths) for edges in (self.x, self.y))
        matrix = np.einsum("m,mac,mbd->abcd", amplitudes, along_x, along_y, optimize=True)
        return np.asarray(matrix.reshape(len(self.areas), -1))

    @cached_property
    def rule(self) -> Rule:
        x, y = (e[:-1, None] + np.outer(np.diff(e), _X + 1) / 2 for e in (self.x, self.y))
        points = np.stack(np.broadcast_arrays(x[:, None, :, None], y[:, None]), axis=-1)
        weights = np.tile(np.outer(_W, _W).ravel() / 4, len(self.areas))
        return Rule(np.arange(0, len(weights) + 1, _W.size**2), points.reshape(-1, 2), weights)

    def pressure_on(self, x: Floats, y: Floats, forces: Floats) -> Floats:
        """The lines are its own."""
        return np.asarray((forces / self.areas).reshape(len(x) - 1, len(y) - 1))

    @cached_property
    def _cholesky(self) -> tuple[Floats, bool]:
        return cho_factor(self.flexibility)  # type: ignore[no-any-return]

    def precondition(self, settlements: Floats) -> Floats:
        return np.asarray(cho_solve(self._cholesky, settlements, check_finite=False))

    @cached_property
    def head_shares(self) -> sparse.csr_array:
        piles = self._piles
        n = np.arange(_HEAD_POINTS) + 0.5  # spread evenly over a circle, as a sunflower's seeds are
        unit = np.sqrt(n / len(n)) * np.exp(1j * _GOLDEN_ANGLE * n)
        if piles.is_square:  # over one quarter, as a Fibonacci lattice
            unit = n / len(n) + 1j * (n * _GOLDEN_ANGLE / (2 * np.pi) % 1)
        spots = np.outer(piles.each("half_width"), unit)
        spots = np.hstack([spots, -spots, spots.conj(), -spots.conj()])
        i = np.searchsorted(self.x[1:-1], piles.x[:, None] + spots.real)
        j = np.searchsorted(self.y[1:-1], piles.y[:, None] + spots.imag)
        cell, pile = i * (len(self.y) - 1) + j, np.indices(i.shape)[0]
        shares = piles.each("area")[pile] / spots.shape[1] / self.areas[cell]
        shape = len(piles), len(self.areas)
        return sparse.csr_array((shares.ravel(), (pile.ravel(), cell.ravel())), shape)


def grid_lines(piles: Layout, slab: Slab) -> tuple[Floats, Floats]:
    """Lines spaced as a cosine, which suits a pressure that grows as 1/√distance at the ends."""
    spacing, lines = np.sqrt(slab.area / max(len(piles), 1)), []
    for centre, side in zip(slab.corners.mean(axis=0), np.ptp(slab.corners, axis=0), strict=True):
        count = int(
            np.clip(round(_CELLS_A_SPACING * side / spacing, 6), _FEWEST_CELLS, _MOST_CELLS)
        )
        lines.append(centre - side / 2 * np.cos(np.linspace(0, np.pi, count + 1)))
    return lines[0], lines[1]


def _double_means(edges: Floats, widths: Floats) -> Floats:
    """The mean of e^(−(u − v)²/s²) over u in one interval and v in another: (widths, n, n).

    With t = (u − v)/s, the Gaussian integrated twice is s²/2·(e^(−t²) − 1 + √π·t·erf t). The mean
    is minus the mixed difference of that between the intervals' ends, over their lengths.
    """
    t = np.subtract.outer(edges, edges) / widths[:, None, None]
    twice = widths[:, None, None] ** 2 / 2 * (np.expm1(-t * t) + np.sqrt(np.pi) * t * erf(t))
    return np.asarray(-np.diff(np.diff(twice, axis=1), axis=2) / np.outer(*[np.diff(edges)] * 2))
