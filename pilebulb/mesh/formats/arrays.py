"""A mesh's arrays as files need them."""

import numpy as np

from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints


def points_3d(mesh: Mesh) -> Floats:
    """The nodes with three coordinates: a section lies in the plane z = 0."""
    return np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1])))


def stacked(blocks: list[Ints]) -> tuple[Ints, Ints]:
    """The blocks' rows as one array, and each row's block from 0."""
    return np.vstack(blocks), np.repeat(np.arange(len(blocks)), [len(b) for b in blocks])
