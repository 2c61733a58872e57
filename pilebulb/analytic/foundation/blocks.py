"""A pile's matrices without their zeros: its harmonics do not mix, and its dipoles stand alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from pilebulb.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Blocks:
    """It serves on the right of a product. A piece that has one axis is a diagonal."""

    shape: tuple[int, int]
    pieces: list[tuple[slice, slice, Floats]]

    __array_ufunc__ = None  # NumPy then leaves `array @ blocks` to this class

    @classmethod
    def of(cls, matrix: Floats, rows: Sequence[slice], columns: Sequence[slice]) -> Self:
        """From a matrix that is cut into these parts. Each block is trimmed to its entries."""
        pieces, filled = [], matrix != 0
        for down, across in product(rows, columns):
            block = filled[down, across]
            if len(i := np.flatnonzero(block.any(axis=1))):
                j = np.flatnonzero(block.any(axis=0))
                own = slice(down.start + i[0], down.start + i[-1] + 1)
                other = slice(across.start + j[0], across.start + j[-1] + 1)
                piece = matrix[own, other]
                if (
                    np.count_nonzero(block)
                    == np.count_nonzero(piece.diagonal())
                    == max(piece.shape)
                ):
                    piece = piece.diagonal()
                pieces.append((own, other, piece.copy()))
        return cls((len(matrix), matrix.shape[1]), pieces)

    @property
    def T(self) -> "Blocks":
        return Blocks(self.shape[::-1], [(j, i, piece.T) for i, j, piece in self.pieces])

    def __rmatmul__(self, left: Floats) -> Floats:
        out = np.zeros((len(left), self.shape[1]))
        for rows, columns, piece in self.pieces:
            out[:, columns] += left[:, rows] @ piece if piece.ndim == 2 else left[:, rows] * piece
        return out
