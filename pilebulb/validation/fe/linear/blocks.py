"""A symmetric sparse matrix of 3 × 3 blocks, of which only the upper triangle is kept.

Passes over such a matrix wait for memory, not for arithmetic, so half of it takes half the time.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pilebulb.analytic.fields.kernels.jit import compiled_in_order, cores, on_all_cores
from pilebulb.model.arrays import Floats, Ints

Terms = tuple[Ints, Ints, Floats]
"""Nodes i and j, each (terms,), and the blocks (terms, 3, 3) between them. A term whose nodes
differ stands for its transpose at (j, i) as well."""
Block = tuple[float, ...]
"""Nine numbers, row by row."""

_MOST_THREADS = 8  # for a product: each has a result of its own, and more would not be fed
_LEAST_SHARE = 100_000  # blocks: a thread with fewer takes longer to start than it saves


class NotDefinite(ArithmeticError):
    """A factorisation met a pivot that is not positive."""


@dataclass(frozen=True, eq=False)
class Symmetric:
    """Row i has the blocks from `starts[i]` to `starts[i + 1]`, by column, the diagonal first."""

    starts: Ints
    columns: Ints
    blocks: Floats
    """(blocks, 3, 3)."""

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def rows(self) -> Ints:
        """The row of each block."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.starts))

    def diagonal(self) -> Floats:
        return self.blocks[self.starts[:-1]].diagonal(axis1=1, axis2=2).ravel()

    def add_to_diagonal(self, values: Floats) -> None:
        self.blocks[self.starts[:-1]] += values.reshape(-1, 3, 1) * np.eye(3)

    def times(self, x: Floats) -> Floats:
        """A x."""

        def part(rows: tuple[int, int]) -> Floats:
            out = np.zeros_like(x)
            _multiply(self.starts, self.columns, self.blocks.reshape(-1), x, out, *rows)
            return out

        out, *others = on_all_cores(part, _shares(self.starts, _MOST_THREADS))
        for other in others:
            out += other
        return out

    def projected(self, basis: sparse.sparray) -> "Symmetric":
        """Galerkin's product Pᵀ A P, for a basis P of (3·nodes, 3·fewer nodes)."""
        weights = in_blocks(basis)
        linked, own = links(weights), _pattern(self.starts, self.columns, len(self))
        pairs = linked.T.tocsr() @ (own @ linked)
        pairs = sparse.csr_array(pairs + pairs.T)
        terms = self.rows, self.columns, self.blocks
        whole = [(0, pairs.shape[0])]
        return _summed(whole, lambda _: pairs, lambda _: [terms], weights)

    def permuted(self, order: Ints) -> "Symmetric":
        """The matrix whose node k is this one's `order[k]`."""
        rank = np.argsort(order)
        i, j = rank[self.rows], rank[self.columns]
        rows, columns = np.minimum(i, j), np.maximum(i, j)
        by_row = np.argsort(rows * len(self) + columns)
        blocks = np.where((i > j)[:, None, None], self.blocks.swapaxes(1, 2), self.blocks)
        starts = np.r_[0, np.bincount(rows).cumsum()]
        return Symmetric(starts, columns[by_row].astype(np.int32), blocks[by_row])

    def whole(self) -> sparse.csr_array:
        """Both triangles, for other solvers."""
        upper = sparse.bsr_array((self.blocks, self.columns, self.starts)).tocsr()
        return sparse.csr_array(sparse.triu(upper) + sparse.triu(upper, 1).T)


def in_blocks(matrix: sparse.sparray) -> sparse.bsr_array:
    return sparse.csr_array(matrix).tobsr((3, 3))


def links(matrix: sparse.bsr_array) -> sparse.csr_array:
    """Where a matrix has blocks, as flags."""
    return _pattern(matrix.indptr, matrix.indices, matrix.shape[1] // 3)


def incidence(cells: Ints, nodes: int) -> sparse.csr_array:
    """(cells, nodes): flags of the nodes that each cell has."""
    return _pattern(np.arange(len(cells) + 1) * cells.shape[1], cells.ravel(), nodes)


def _pattern(starts: Ints, columns: Ints, width: int) -> sparse.csr_array:
    kind = np.int32 if len(columns) < 2**31 else np.int64
    flags = np.ones(len(columns), bool), columns.astype(kind), starts.astype(kind)
    return sparse.csr_array(flags, shape=(len(starts) - 1, width))


def assembled(
    cells: Ints, terms_of: Callable[[Ints], Iterable[Terms]], basis: sparse.sparray
) -> Symmetric:
    """Tᵀ K T for the `basis` T, where K is the sum of the cells' terms and is never formed.

    Each thread fills its own rows, from all the cells that reach them.
    """
    weights = in_blocks(basis)
    reached = incidence(cells, weights.shape[0] // 3) @ links(weights)
    around = reached.T.tocsr()

    def terms(rows: slice) -> Iterable[Terms]:
        found = around.indices[around.indptr[rows.start] : around.indptr[rows.stop]]
        # In the order of the first row that each reaches, so that those rows are in the cache.
        first = np.full(len(cells), len(found))
        np.minimum.at(first, found, np.arange(len(found)))
        return terms_of(found[np.sort(first[first < len(found)])])

    shares = _shares(around.indptr, cores())
    return _summed(shares, lambda rows: around[rows] @ reached, terms, weights)


def _shares(starts: Ints, most: int) -> list[tuple[int, int]]:
    """Ranges of rows with about equal numbers of entries, one for each thread."""
    count = max(1, min(cores(), most, int(starts[-1]) // _LEAST_SHARE))
    inner = np.searchsorted(starts, np.arange(1, count) * (int(starts[-1]) // count))
    return list(pairwise([0, *inner.tolist(), len(starts) - 1]))


def _summed(
    shares: list[tuple[int, int]],
    pairs_in: Callable[[slice], sparse.csr_array],
    terms_in: Callable[[slice], Iterable[Terms]],
    weights: sparse.bsr_array,
) -> Symmetric:
    """For a range of rows, `pairs_in` flags the blocks, and `terms_in` gives what they sum."""

    def upper(rows: slice) -> sparse.csr_array:
        pairs, own = pairs_in(rows), np.arange(rows.start, rows.stop, dtype=np.int32)
        pairs.data = pairs.indices > np.repeat(own, np.diff(pairs.indptr))
        pairs.eliminate_zeros()
        pairs.sort_indices()
        return pairs + _pattern(np.arange(len(own) + 1), own, pairs.shape[1])

    ranges = [slice(*share) for share in shares]
    parts = on_all_cores(upper, ranges)
    starts = np.concatenate([[0], *(np.diff(part.indptr) for part in parts)]).cumsum()
    columns = np.concatenate([part.indices for part in parts], dtype=np.int32)
    blocks = np.zeros((len(columns), 3, 3))
    multiples = weights.data[:, 0, 0]
    multiples = multiples * (weights.data == multiples[:, None, None] * np.eye(3)).all(axis=(1, 2))
    basis = weights.indptr.astype(np.int64), weights.indices.astype(np.int32), weights.data.ravel()

    def fill(rows: slice) -> None:
        for i, j, terms in terms_in(rows):
            matrix = starts, columns, blocks.reshape(-1)
            _add(i, j, terms.reshape(-1), *basis, multiples, *matrix, rows.start, rows.stop)

    on_all_cores(fill, ranges)
    return Symmetric(starts, columns, blocks)


@compiled_in_order
def _add(
    firsts: Ints,
    seconds: Ints,
    terms: Floats,
    reach: Ints,
    targets: Ints,
    weights: Floats,
    multiples: Floats,
    starts: Ints,
    columns: Ints,
    blocks: Floats,
    low: int,
    high: int,
) -> None:
    """Add TᵢₚᵀKᵢⱼTⱼq to the block (p, q), or its transpose to (q, p), in rows from `low` to `high`.

    `reach`, `targets` and `weights` are T's rows, as `starts`, `columns` and `blocks` are A's.
    Most of T's blocks are `multiples` of the identity; the others have 0 there.
    Indices are unsigned, or numba would test each for wrapping round.
    """
    u = np.uint64
    for n in range(len(firsts)):
        i, j, term = u(firsts[n]), u(seconds[n]), block_at(terms, n)
        for s in range(reach[i], reach[i + u(1)]):
            for t in range(reach[j], reach[j + u(1)]):
                p, q = targets[u(s)], targets[u(t)]
                row, column = min(p, q), max(p, q)
                if row < low or row >= high or (i == j and p > q):
                    continue
                block, scale = term, multiples[u(s)] * multiples[u(t)]
                if not scale:
                    turned = _transposed_times(term, block_at(weights, s))
                    block, scale = _transposed_times(turned, block_at(weights, t)), 1.0
                at = starts[u(row)]
                count = starts[u(row + 1)] - at
                while count > 1:  # bisection, with a shift of the sign for a branch
                    half = count >> 1
                    at += half & ~((column - columns[u(at + half)]) >> 63)
                    count -= half
                same, other = scale * (p <= q), scale * ((p >= q) & (i != j))
                xx, xy, xz, yx, yy, yz, zx, zy, zz = block
                to = u(9 * at)
                blocks[to] += (same + other) * xx
                blocks[to + u(1)] += same * xy + other * yx
                blocks[to + u(2)] += same * xz + other * zx
                blocks[to + u(3)] += same * yx + other * xy
                blocks[to + u(4)] += (same + other) * yy
                blocks[to + u(5)] += same * yz + other * zy
                blocks[to + u(6)] += same * zx + other * xz
                blocks[to + u(7)] += same * zy + other * yz
                blocks[to + u(8)] += (same + other) * zz


@compiled_in_order
def block_at(data: NDArray[np.floating], index: int) -> Block:
    """One of the blocks that lie end to end in `data`."""
    u, at = np.uint64, np.uint64(9 * index)
    xx, xy, xz = data[at], data[at + u(1)], data[at + u(2)]
    yx, yy, yz = data[at + u(3)], data[at + u(4)], data[at + u(5)]
    return xx, xy, xz, yx, yy, yz, data[at + u(6)], data[at + u(7)], data[at + u(8)]


@compiled_in_order
def _transposed_times(a: Block, b: Block) -> Block:
    """aᵀ b."""
    return (
        a[0] * b[0] + a[3] * b[3] + a[6] * b[6],
        a[0] * b[1] + a[3] * b[4] + a[6] * b[7],
        a[0] * b[2] + a[3] * b[5] + a[6] * b[8],
        a[1] * b[0] + a[4] * b[3] + a[7] * b[6],
        a[1] * b[1] + a[4] * b[4] + a[7] * b[7],
        a[1] * b[2] + a[4] * b[5] + a[7] * b[8],
        a[2] * b[0] + a[5] * b[3] + a[8] * b[6],
        a[2] * b[1] + a[5] * b[4] + a[8] * b[7],
        a[2] * b[2] + a[5] * b[5] + a[8] * b[8],
    )


@compiled_in_order
def _multiply(
    starts: Ints, columns: Ints, data: Floats, x: Floats, out: Floats, low: int, high: int
) -> None:
    """Add to `out` the product with x of the rows from `low` to `high`, and of their transposes."""
    u = np.uint64
    for i in range(low, high):
        own = u(3 * i)
        a, b, c = x[own], x[own + u(1)], x[own + u(2)]
        p = q = r = 0.0
        for k in range(starts[i], starts[i + 1]):
            j = u(3 * columns[u(k)])
            d, e, f = x[j], x[j + u(1)], x[j + u(2)]
            xx, xy, xz, yx, yy, yz, zx, zy, zz = block_at(data, k)
            p += xx * d + xy * e + xz * f
            q += yx * d + yy * e + yz * f
            r += zx * d + zy * e + zz * f
            if j != own:
                out[j] += xx * a + yx * b + zx * c
                out[j + u(1)] += xy * a + yy * b + zy * c
                out[j + u(2)] += xz * a + yz * b + zz * c
        out[own] += p
        out[own + u(1)] += q
        out[own + u(2)] += r
