"""The exact factor A = Uᵀ U, by the multifrontal method (Liu 1992, SIAM Review 34).

Each separator of a nested dissection is eliminated in a dense matrix, its front, which also has the
later nodes that it touches. With 1 for its own unknowns and 2 for those,

    U₁₁ᵀ U₁₁ = F₁₁,    U₁₂ = U₁₁⁻ᵀ F₁₂,    F₂₂ ← F₂₂ − U₁₂ᵀ U₁₂,

and F₂₂ is added into the front of the first of those later nodes. LAPACK does the arithmetic.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from pilebulb.analytic.fields.kernels.jit import compiled
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.validation.fe.linear.blocks import NotDefinite, Symmetric
from pilebulb.validation.fe.linear.dissection import dissect


def unknowns_of(nodes: Ints) -> Ints:
    return np.ravel(3 * nodes[:, None] + np.arange(3))


class Cholesky:
    """Raises NotDefinite unless the matrix is positive definite.

    `points` (nodes, 3) and `last` are for `dissect`. The factor is computed in double precision and
    kept in single. Rounded, it is still that of a positive definite matrix.
    """

    def __init__(self, matrix: Symmetric, points: Floats, last: Bools) -> None:
        order, starts = dissect(points, matrix.rows, matrix.columns, last)
        matrix = matrix.permuted(order)
        fronts, children = _fronts(matrix, starts)
        widths = 3 * np.array([len(front) for front in fronts])
        self._own = 3 * np.diff(starts)
        self._unknowns = unknowns_of(order[np.concatenate(fronts)])
        self._starts = np.r_[0, widths.cumsum()]
        self._offsets = np.r_[0, (self._own * widths).cumsum()]
        self._factor = np.empty(self._offsets[-1], np.float32)
        rows = matrix.rows
        updates: dict[int, tuple[Ints, Floats]] = {}
        for number, (front, (low, high)) in enumerate(zip(fronts, pairwise(starts), strict=True)):
            own, size = 3 * (high - low), 3 * len(front)
            panel, rest = np.zeros((own, size)), np.zeros((size - own, size - own))
            at = slice(matrix.starts[low], matrix.starts[high])
            across = front.searchsorted(matrix.columns[at])
            panel.reshape(-1, 3, len(front), 3)[rows[at] - low, :, across] = matrix.blocks[at]
            for child in children[number]:
                nodes, update = updates.pop(child)
                _extend_add(update, front.searchsorted(nodes), panel, rest)
            # LAPACK reads these arrays transposed, so its lower triangle is their upper one.
            corner, failed = dpotrf(panel[:, :own].T, lower=1, clean=0)
            if failed:
                raise NotDefinite
            kept = self._factor[self._offsets[number] : self._offsets[number + 1]].reshape(own, -1)
            kept[:, :own] = corner.T
            if size > own:
                edge = dtrsm(1.0, corner, panel[:, own:].T, side=1, lower=1, trans_a=1)
                kept[:, own:] = edge.T
                rest = dsyrk(-1.0, edge, 1.0, rest.T, lower=1, overwrite_c=1).T
                updates[number] = front[high - low :], rest

    def solve(self, load: Floats) -> Floats:
        """A⁻¹ b."""
        x = load.copy()
        _substitute(self._own, self._starts, self._unknowns, self._offsets, self._factor, x)
        return x


def _fronts(matrix: Symmetric, starts: Ints) -> tuple[list[Ints], list[list[int]]]:
    """The nodes of each front, rising, and the earlier fronts that are added into it."""
    fronts: list[Ints] = []
    children: list[list[int]] = [[] for _ in starts[1:]]
    home = np.repeat(np.arange(len(children)), np.diff(starts))
    for number, (low, high) in enumerate(pairwise(starts)):
        own = matrix.columns[matrix.starts[low] : matrix.starts[high]]
        nodes = np.sort(np.concatenate([own, *(fronts[child] for child in children[number])]))
        nodes = nodes[nodes.searchsorted(low) :]
        fronts.append(np.concatenate([nodes[:1], nodes[1:][nodes[1:] != nodes[:-1]]]))
        if len(fronts[-1]) > high - low:
            children[home[fronts[-1][high - low]]].append(number)
    return fronts, children


@compiled
def _extend_add(update: Floats, places: Ints, panel: Floats, rest: Floats) -> None:
    """Add an upper triangle, whose nodes have these `places` in a front, to [F₁₁ F₁₂] and F₂₂."""
    u, own = np.uint64, len(panel)
    for i in range(len(update)):
        row = 3 * places[i // 3] + i % 3
        source, target, shift = update[i], panel[min(row, own - 1)], 0
        if row >= own:
            target, shift = rest[row - own], own
        for j in range(i // 3, len(places)):
            at = 3 * places[u(j)] - shift
            for k in range(3):
                target[u(at + k)] += source[u(3 * j + k)]


@compiled
def _substitute(
    owns: Ints, starts: Ints, unknowns: Ints, offsets: Ints, factor: Floats, x: Floats
) -> None:
    """Solve Uᵀ y = x and then U x = y, in place.

    Each front's [U₁₁ U₁₂] is stored by rows, and a node's three rows are read together.
    """
    u, count, local = np.uint64, len(owns), np.empty(len(x))
    for step in range(2 * count):
        front = min(step, 2 * count - 1 - step)
        own, start, size = owns[front], starts[front], starts[front + 1] - starts[front]
        for n in range(u(size)):
            local[n] = x[u(unknowns[u(start) + n])]
        # Going back, U₁₂ comes first, and in the order of memory. Then U₁₁, from its last row.
        for turn in range(0, own if step < count else 2 * own, 3):
            i = u(min(turn, 2 * own - 3 - turn))
            j, k, first = i + u(1), i + u(2), u(offsets[front]) + i * u(size)
            second, third = first + u(size), first + u(2 * size)
            a, b, c = local[i], local[j], local[k]
            if step < count:
                a = a / factor[first + i]
                b = (b - factor[first + j] * a) / factor[second + j]
                c = (c - factor[first + k] * a - factor[second + k] * b) / factor[third + k]
                for n in range(i + u(3), u(size)):
                    local[n] -= (
                        factor[first + n] * a + factor[second + n] * b + factor[third + n] * c
                    )
            else:
                low, high = (u(own), u(size)) if turn < own else (i + u(3), u(own))
                for n in range(low, high):
                    a -= factor[first + n] * local[n]
                    b -= factor[second + n] * local[n]
                    c -= factor[third + n] * local[n]
                if turn >= own:
                    c = c / factor[third + k]
                    b = (b - factor[second + k] * c) / factor[second + j]
                    a = (a - factor[first + j] * b - factor[first + k] * c) / factor[first + i]
            local[i], local[j], local[k] = a, b, c
        for n in range(u(size if step < count else own)):
            x[u(unknowns[u(start) + n])] = local[n]
