"""Kernels of the multifrontal Cholesky factorisation in `foundation/raft/cholesky.py`.

A front is a dense symmetric matrix on the unknowns `index`, in ascending order. Its first k are its
pivots. It is held as two arrays, of which only the upper triangle is used: `head` (k, all), and
`rest` (all − k, all − k).

The factor U is held front by front, as each pivot's row from its diagonal on. Row n of `fronts` is
where front n starts in `index` and in `rows`, and its number of pivots. One more row ends the last.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.jit import compiled, compiled_in_order, inlined
from pilebulb.model.arrays import Floats, Ints


@compiled_in_order
def add_entries(
    matrix: tuple[Ints, Ints, Floats],
    pivots: Ints,
    first: int,
    rank: Ints,
    place: Ints,
    head: Floats,
) -> None:
    """Add some rows of a matrix, which is in compressed rows, to their front.

    Column j is eliminated as number `rank[j]`, and that is at `place[rank[j]]` in the front. The
    `pivots` have the ranks from `first` on.
    """
    starts, columns, values = matrix
    for i, row in enumerate(pivots):
        for entry in range(starts[row], starts[row + 1]):
            if rank[columns[entry]] >= first + i:
                head[i, place[rank[columns[entry]]]] += values[entry]


@compiled_in_order
def later_columns(
    starts: Ints, columns: Ints, pivots: Ints, rank: Ints, seen: Ints, last: int, out: Ints
) -> int:
    """Put in `out` the ranks, from `last` on, of the columns in some rows. Returns how many.

    Each is marked as `seen` with `last`, so that it comes only once.
    """
    count = 0
    for row in pivots:
        for entry in range(starts[row], starts[row + 1]):
            column = rank[columns[entry]]
            if column >= last and seen[column] != last:
                seen[column], out[count] = last, column
                count += 1
    return count


@compiled_in_order
def add_update(places: Ints, update: Floats, head: Floats, rest: Floats) -> None:
    """Add what a child's front has left, on the unknowns at these places in this one."""
    k = len(head)
    for i in range(len(places)):
        row, shift = (head[places[i]], 0) if places[i] < k else (rest[places[i] - k], k)
        for j in range(i, len(places)):
            row[np.uint64(places[j] - shift)] += update[i, np.uint64(j)]


@compiled_in_order
def pack(pivots: Floats, coupling: Floats, out: Floats) -> None:
    """Put each row of [pivots, coupling] into `out`, from its diagonal on."""
    at = 0
    for i in range(len(pivots)):
        for row in (pivots[i, i:], coupling[i]):
            for j in range(len(row)):
                out[np.uint64(at + j)] = row[j]
            at += len(row)


@compiled
def forward(fronts: Ints, index: Ints, rows: Floats, x: Floats) -> None:
    """x ← U⁻ᵀ·x, over these fronts."""
    for n in range(len(fronts) - 1):
        own, at = index[fronts[n, 0] : fronts[n + 1, 0]], fronts[n, 1]
        local = np.empty(len(own))
        for j in range(len(own)):
            local[j] = x[own[j]]
        for i in range(fronts[n, 2]):
            local[i] = value = local[i] / rows[at]
            later, row = local[i + 1 :], rows[at + 1 :]
            for j in range(len(later)):
                later[j] -= value * row[j]
            at += len(own) - i
        for j in range(len(own)):
            x[own[j]] = local[j]


@compiled
def backward(fronts: Ints, index: Ints, rows: Floats, x: Floats) -> None:
    """x ← U⁻¹·x, over these fronts."""
    for n in range(len(fronts) - 2, -1, -1):
        own, at, k = index[fronts[n, 0] : fronts[n + 1, 0]], fronts[n, 1], fronts[n, 2]
        local = np.empty(len(own))
        for j in range(len(own)):
            local[j] = x[own[j]]
        # What is known is taken off first, since memory is read twice as fast in ascending order.
        for i in range(k):
            local[i] -= _dot(local[k:], rows[at + k - i :])
            at += len(own) - i
        for i in range(k - 1, -1, -1):
            at -= len(own) - i
            x[own[i]] = local[i] = (local[i] - _dot(local[i + 1 : k], rows[at + 1 :])) / rows[at]


@inlined
def _dot(values: Floats, row: Floats) -> float:
    """With as much of the row as there are values."""
    total = 0.0
    for j in range(len(values)):
        total += values[j] * row[j]
    return total
