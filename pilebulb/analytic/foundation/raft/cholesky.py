"""H = Uᵀ·U for a sparse matrix whose unknowns have places in a plane, as a plate's do.

The plan is cut in two, again and again, and the unknowns on each cut are eliminated after those on
its two sides (nested dissection: George 1973). Each cut is then one dense matrix, its *front*,
which takes what its two sides have left (the multifrontal method: Duff and Reid 1983). For n
unknowns that costs n^1.5 operations, nearly all in LAPACK, and n·log n of memory.

SciPy has only SuperLU, which keeps both triangles and is ten times slower on a large raft.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from pilebulb.analytic.fields.kernels import fronts as kernels
from pilebulb.analytic.fields.kernels.jit import on_all_cores
from pilebulb.model.arrays import Bools, Floats, Ints

_UNCUT = 110  # unknowns: smaller fronts would save less memory than they cost in calls
_CUTS = np.linspace(0.4, 0.6, 25)  # shares of a part's unknowns, at which a cut is tried
_WORTH_THREADS = 3e6  # entries of U: a solve with fewer is over in a few milliseconds

_Entries = list[tuple[tuple[Ints, Ints, Floats], Ints]]
"""The matrix and any border in compressed rows, each with its columns' ranks in the new order."""


class _Front(NamedTuple):
    pivots: Ints
    children: int
    """It takes what this many of the fronts before it have left."""


class Cholesky:
    """Of the rows and columns that are `free`. The other unknowns are held at 0.

    `places` is (unknowns, 2). For a `border` B of more columns, each of them local in the plan,
    `condensed` is Bᵀ·H⁻¹·B. It comes with the factorisation, for much less than a solve for each
    column. Raises LinAlgError if H is not positive definite.
    """

    def __init__(
        self,
        matrix: sparse.csr_array,
        free: Bools,
        places: Floats,
        border: sparse.csr_array | None = None,
    ) -> None:
        starts, places = matrix.indptr[:-1], np.ascontiguousarray(places.T)
        reach = np.array([np.maximum.reduceat(along[matrix.indices], starts) for along in places])
        tree = _dissected(np.flatnonzero(free), places, reach)
        self._order = np.concatenate([front.pivots for front in tree])
        parts = [matrix] if border is None else [matrix, border]
        size, count = len(self._order), sum(part.shape[1] for part in parts[1:])
        ranks = [np.full(len(free), -1), size + np.arange(count)]
        ranks[0][self._order] = np.arange(size)
        entries = [(_compressed(part), rank) for part, rank in zip(parts, ranks, strict=False)]
        indices = _unknowns(tree, entries, size + count)
        kept = [index[index < size] for index in indices]
        widths, pivots = np.array(
            [(len(i), len(f.pivots)) for i, f in zip(kept, tree, strict=True)]
        ).T
        ends = np.cumsum([widths, pivots * widths - pivots * (pivots - 1) // 2], axis=1)
        self._fronts = np.column_stack([np.vstack([[0, 0], ends.T]), np.append(pivots, 0)])
        self._index, self._rows = np.concatenate(kept), np.empty(ends[1, -1])
        self._halves = _halves(tree, self._fronts) if len(self._rows) > _WORTH_THREADS else []
        left, update = self._eliminate(tree, indices, entries, size + count)
        update += np.triu(update, 1).T
        self.condensed = np.zeros((count, count))
        self.condensed[np.ix_(left - size, left - size)] = np.negative(update, out=update)

    def _eliminate(
        self, tree: list[_Front], indices: list[Ints], entries: _Entries, size: int
    ) -> tuple[Ints, Floats]:
        """Fill in U. Returns the unknowns of the border that are left, and their matrix.

        A front [[F, G], [Gᵀ, R]] gives F = Uᵀ·U and V = U⁻ᵀ·G, and leaves R − Vᵀ·V. LAPACK is
        handed the transposes, which are in its own order.
        """
        waiting, place, first = list[tuple[Ints, Floats]](), np.empty(size, np.int64), 0
        for n, (front, index) in enumerate(zip(tree, indices, strict=True)):
            k = len(front.pivots)
            head, rest = np.zeros((k, len(index))), np.zeros((len(index) - k,) * 2)
            place[index] = np.arange(len(index))
            for matrix, rank in entries:
                kernels.add_entries(matrix, front.pivots, first, rank, place, head)
            first += k
            for _ in range(front.children):
                unknowns, update = waiting.pop()
                kernels.add_update(place[unknowns], update, head, rest)
            if k:
                factor, failed = lapack.dpotrf(head[:, :k].T, lower=1, clean=0)
                if failed:
                    raise np.linalg.LinAlgError("the matrix is not positive definite")
                coupling = head[:, k:].T
                if len(rest):
                    coupling = blas.dtrsm(1.0, factor, coupling, side=1, lower=1, trans_a=1)
                    blas.dsyrk(-1.0, coupling, 1.0, rest.T, lower=1, overwrite_c=1)
                (start, at, _), (end, _, _) = self._fronts[n : n + 2].tolist()
                inside = np.ascontiguousarray(coupling.T[:, : end - start - k])
                kernels.pack(factor.T, inside, self._rows[at:])
            waiting.append((index[k:], rest))
        return waiting.pop()

    def solve(self, loads: Floats) -> Floats:
        """H⁻¹·loads. The two sides of the first cut are solved at once."""
        x, factor = loads[self._order], (self._index, self._rows)
        top = self._fronts[-2:] if self._halves else self._fronts

        def change(half: Ints) -> Floats:
            # A half starts with a pivot, but may end with a cut through a gap, which has none.
            own, first = np.zeros(len(x)), self._index[half[0, 0]]
            pivots = slice(first, first + half[:-1, 2].sum())
            own[pivots], x[pivots] = x[pivots], 0
            kernels.forward(half, *factor, own)
            return own

        if self._halves:
            x += sum(on_all_cores(change, self._halves))
        kernels.forward(top, *factor, x)
        kernels.backward(top, *factor, x)
        if self._halves:
            on_all_cores(lambda half: kernels.backward(half, *factor, x), self._halves)
        moved = np.zeros(len(loads))
        moved[self._order] = x
        return moved


def _dissected(part: Ints, places: Floats, reach: Floats) -> list[_Front]:
    """The fronts of a part, each after its children.

    `places` and `reach` are (2, unknowns): where each is, and the greatest coordinate among those
    that it is joined to. An unknown is on a cut if it is before it, and reaches past it. Of the
    cuts near the middle, along either axis, that with the fewest unknowns is taken.
    """
    if len(part) > _UNCUT:
        starts, ends = np.sort(places[:, part]), np.sort(reach[:, part])
        at = starts[:, (_CUTS * len(part)).astype(int)]
        before, clear = (
            np.array([np.searchsorted(each[axis], at[axis], "right") for axis in (0, 1)])
            for each in (starts, ends)
        )
        # A cut that leaves little on one side is worth less.
        cost = (before - clear + 1) / (np.minimum(clear, len(part) - before) + 1e-9) ** 0.5
        axis, best = np.unravel_index(cost.argmin(), cost.shape)
        low, high = reach[axis, part] <= at[axis, best], places[axis, part] > at[axis, best]
        if low.any() and high.any():
            sides = _dissected(part[low], places, reach) + _dissected(part[high], places, reach)
            return [*sides, _Front(part[~low & ~high], 2)]
    return [_Front(part, 0)]


def _compressed(matrix: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    """With one type of index, whichever SciPy chose, so that the kernels are compiled once."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False), matrix.data


def _unknowns(tree: list[_Front], entries: _Entries, size: int) -> list[Ints]:
    """Of each front, in the new order: its pivots, then the later ones that they are joined to."""
    found, waiting, last = list[Ints](), list[Ints](), 0
    seen, joined = np.full((2, size), -1)
    for front in tree:
        first, last = last, last + len(front.pivots)
        later = [each[each >= last] for each in (waiting.pop() for _ in range(front.children))]
        for (starts, columns, _), rank in entries:
            count = kernels.later_columns(starts, columns, front.pivots, rank, seen, last, joined)
            later.append(joined[:count].copy())
        every = np.sort(np.concatenate(later))
        waiting.append(every[np.diff(every, prepend=-1) > 0])
        found.append(np.concatenate([np.arange(first, last), waiting[-1]], dtype=np.int32))
    return found


def _halves(tree: list[_Front], fronts: Ints) -> list[Ints]:
    """The rows of `fronts` for each side of the first cut; none if there is no cut."""
    waiting = np.cumsum([1 - front.children for front in tree[:-1]])
    if not len(waiting):
        return []
    middle = int(np.flatnonzero(waiting == 1)[-1]) + 1
    return [fronts[: middle + 1], fronts[middle:-1]]
