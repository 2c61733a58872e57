"""An incomplete factor A ≈ Uᵀ U in single precision, which keeps only its large blocks.

The matrix is first scaled to a unit diagonal. Then, for each node i in turn,

    Wⱼ = Aᵢⱼ − Σₖ Uₖᵢᵀ Uₖⱼ,    Uᵢᵢᵀ Uᵢᵢ = Wᵢ,    Uᵢⱼ = Uᵢᵢ⁻ᵀ Wⱼ.

The blocks that stay are those across a stretched cell, whichever way it lies, so the factor smooths
where Gauss-Seidel stalls. Dropping a block may leave a later pivot negative. That cannot happen if
its norm is added to both its nodes' diagonals (Ajiz and Jennings 1984, Int. J. Numer. Methods Eng.
20). As that stiffens the matrix, a share of it is tried first.
"""

import numpy as np
from numpy.typing import NDArray

from pilebulb.analytic.fields.kernels.jit import compiled_in_order
from pilebulb.model.arrays import Floats, Ints
from pilebulb.validation.fe.linear.blocks import NotDefinite, Symmetric, block_at

Singles = NDArray[np.float32]

# The norm under which a block is dropped, and the share of it that goes to the diagonals. The
# last attempt drops every block, and so fits in any room.
_ATTEMPTS = ((0.03, 0.2), (0.03, 0.5), (0.06, 1.01), (np.inf, 1.01))
_ROOM = 4  # times the matrix's blocks. Memory that is not written to costs nothing
_LEAST_PIVOT = 1e-6  # under this, single precision has left no digit of it


class Incomplete:
    """Raises NotDefinite if even the diagonal blocks are not positive definite."""

    def __init__(self, matrix: Symmetric) -> None:
        count, room = len(matrix), _ROOM * len(matrix.columns)
        self._scale = matrix.diagonal() ** -0.5
        self._factor = (
            np.zeros(count + 1, np.int64),
            np.empty(room, np.int32),
            np.empty(9 * room, np.float32),
            np.zeros((count, 3, 3), np.float32),
        )
        given = matrix.starts, matrix.columns, matrix.blocks.reshape(-1), self._scale
        for least, share in _ATTEMPTS:
            work = np.zeros(9 * count, np.float32), np.zeros(count), np.full((5, count), -1)
            if _factorise(*given, least, share, *self._factor, *work):
                return
        raise NotDefinite

    def solve(self, load: Floats) -> Floats:
        """About A⁻¹ b."""
        x = (self._scale * load).astype(np.float32)
        _substitute(*self._factor, x)
        return self._scale * x


@compiled_in_order
def _factorise(
    given_starts: Ints,
    given_columns: Ints,
    given: Floats,
    scale: Floats,
    least: float,
    share: float,
    starts: Ints,
    columns: Ints,
    data: Singles,
    inverses: Singles,
    row: Singles,
    added: Floats,
    lists: Ints,
) -> bool:
    """Fill U's rows, less their diagonal blocks, and `inverses` with Uᵢᵢ⁻ᵀ. False if it fails.

    `row` holds W for every node, and `found` lists those that are not zero. Each finished row k
    waits in a chain (`head`, `following`) for the node of its next block, which is at `cursor[k]`.
    """
    u = np.uint64
    seen, found, head, following, cursor = lists[0], lists[1], lists[2], lists[3], lists[4]
    for i in range(len(inverses)):
        count = 0
        for block in range(given_starts[i], given_starts[i + 1]):
            j = given_columns[u(block)]
            seen[u(j)], found[u(count)], count = i, j, count + 1
            for a in range(3):
                for b in range(3):
                    both = scale[u(3 * i + a)] * scale[u(3 * j + b)]
                    row[u(9 * j + 3 * a + b)] = both * given[u(9 * block + 3 * a + b)]
        k = head[i]
        while k >= 0:
            first, end, after = cursor[k], starts[k + 1], following[k]
            xx, xy, xz, yx, yy, yz, zx, zy, zz = block_at(data, first)
            for block in range(first, end):
                j = columns[u(block)]
                found[u(count)] = j
                count += seen[u(j)] != i
                seen[u(j)] = i
                for b in range(3):
                    at, to = u(9 * block + b), u(9 * j + b)
                    p, q, r = data[at], data[at + u(3)], data[at + u(6)]
                    row[to] -= xx * p + yx * q + zx * r
                    row[to + u(3)] -= xy * p + yy * q + zy * r
                    row[to + u(6)] -= xz * p + yz * q + zz * r
            if first + 1 < end:
                j = columns[first + 1]
                cursor[k], following[k], head[j] = first + 1, head[j], k
            k = after

        pivot, start, end = row[9 * i : 9 * i + 9], starts[i], starts[i]
        limit = least**2 * (pivot[0] + pivot[4] + pivot[8]) / 3
        if start + count > len(columns):
            return False
        for n in range(1, count):
            j, squares = found[u(n)], np.float32(0)
            for b in range(9):
                squares += row[u(9 * j + b)] * row[u(9 * j + b)]
            if squares > limit:  # put it in its place among those that are kept
                place, end = end, end + 1
                while place > start and columns[u(place - 1)] > j:
                    columns[u(place)], place = columns[u(place - 1)], place - 1
                columns[u(place)] = j
            else:
                extra = share * np.sqrt(squares)
                added[i] += extra
                added[u(j)] += extra
                for b in range(9):
                    row[u(9 * j + b)] = 0

        # The pivot is L D Lᵀ, with l, m and o under L's unit diagonal.
        d0 = pivot[0] + added[i]
        l, m = pivot[1] / d0, pivot[2] / d0  # noqa: E741
        d1 = pivot[4] + added[i] - l * l * d0
        o = (pivot[5] - l * m * d0) / d1
        d2 = pivot[8] + added[i] - m * m * d0 - o * o * d1
        if not (d0 > _LEAST_PIVOT and d1 > _LEAST_PIVOT and d2 > _LEAST_PIVOT):
            return False
        d0, d1, d2 = 1 / np.sqrt(d0), 1 / np.sqrt(d1), 1 / np.sqrt(d2)
        inverse = inverses[i]
        inverse[0, 0], inverse[1, 0], inverse[1, 1] = d0, -l * d1, d1
        inverse[2, 0], inverse[2, 1], inverse[2, 2] = (l * o - m) * d2, -o * d2, d2
        for block in range(start, end):
            for b in range(3):
                at, to = u(9 * columns[u(block)] + b), u(9 * block + b)
                p, q, r = row[at], row[at + u(3)], row[at + u(6)]
                row[at] = row[at + u(3)] = row[at + u(6)] = 0
                data[to] = inverse[0, 0] * p
                data[to + u(3)] = inverse[1, 0] * p + inverse[1, 1] * q
                data[to + u(6)] = inverse[2, 0] * p + inverse[2, 1] * q + inverse[2, 2] * r
        starts[i + 1] = end
        if end > start:
            j = columns[start]
            cursor[i], following[i], head[j] = start, head[j], i
    return True


@compiled_in_order
def _substitute(starts: Ints, columns: Ints, data: Singles, inverses: Singles, x: Singles) -> None:
    """Solve Uᵀ y = x and then U x = y, in place."""
    u, count = np.uint64, len(inverses)
    for i in range(count):
        own = u(3 * i)
        a, b, c = x[own], x[own + u(1)], x[own + u(2)]
        c = inverses[i, 2, 0] * a + inverses[i, 2, 1] * b + inverses[i, 2, 2] * c
        b = inverses[i, 1, 0] * a + inverses[i, 1, 1] * b
        a = inverses[i, 0, 0] * a
        x[own], x[own + u(1)], x[own + u(2)] = a, b, c
        for k in range(starts[i], starts[i + 1]):
            j, at = u(3 * columns[u(k)]), u(9 * k)
            for n in range(3):
                to = at + u(n)
                x[j + u(n)] -= data[to] * a + data[to + u(3)] * b + data[to + u(6)] * c
    for i in range(count - 1, -1, -1):
        own, k = u(3 * i), starts[i + 1]
        a, b, c = x[own], x[own + u(1)], x[own + u(2)]
        while k > starts[i]:  # backwards too, so that memory is read in one stream
            k -= 1
            j, at = u(3 * columns[u(k)]), u(9 * k)
            p, q, r = x[j], x[j + u(1)], x[j + u(2)]
            a -= data[at] * p + data[at + u(1)] * q + data[at + u(2)] * r
            b -= data[at + u(3)] * p + data[at + u(4)] * q + data[at + u(5)] * r
            c -= data[at + u(6)] * p + data[at + u(7)] * q + data[at + u(8)] * r
        x[own] = inverses[i, 0, 0] * a + inverses[i, 1, 0] * b + inverses[i, 2, 0] * c
        x[own + u(1)] = inverses[i, 1, 1] * b + inverses[i, 2, 1] * c
        x[own + u(2)] = inverses[i, 2, 2] * c
