"""The one place where the case's frame and the meshes' frames meet.

The case has points (x, y, depth), displacement positive along those axes, and stress positive in
compression. A mesh has its last axis up and stress positive in tension: (x, y, z) in 3D, and
(radius, up) when axisymmetric. Tensors are ordered xx, yy, zz, xy, yz, xz in every frame, so an
axisymmetric one reads radial, axial, hoop, shear, 0, 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.model.arrays import Floats

Axis = tuple[float, float]

_FLIP_VECTOR = np.array([1.0, 1.0, -1.0])
_FLIP_STRESS = np.array([-1.0, -1.0, -1.0, -1.0, 1.0, 1.0])


def flip_vectors(vectors: ArrayLike) -> Floats:
    """Points or vectors (..., 3) from the case to a 3D mesh, or back."""
    return np.asarray(np.multiply(vectors, _FLIP_VECTOR) + 0.0)  # the sum turns -0 into 0


def flip_stress(stress: ArrayLike) -> Floats:
    """Stress (..., 6) from the case to a 3D mesh, or back."""
    return np.asarray(np.multiply(stress, _FLIP_STRESS) + 0.0)


def to_section(points: ArrayLike, axis: Axis = (0.0, 0.0)) -> tuple[Floats, Floats]:
    """Case points (..., 3) as (radius, up) about the vertical `axis`, and their azimuths."""
    x, y, up = np.moveaxis(flip_vectors(points), -1, 0)
    east, north = x - axis[0], y - axis[1]
    return np.stack([np.hypot(east, north), up], axis=-1), np.arctan2(north, east)


def from_section(section: ArrayLike, axis: Axis = (0.0, 0.0), azimuth: ArrayLike = 0.0) -> Floats:
    """Points or vectors (radius, up) in the case's frame. Vectors take the default `axis`."""
    radius, up = np.moveaxis(np.asarray(section, dtype=float), -1, 0)
    x, y = axis[0] + radius * np.cos(azimuth), axis[1] + radius * np.sin(azimuth)
    return flip_vectors(np.stack([x, y, up], axis=-1))


def stress_from_section(stress: ArrayLike, azimuth: ArrayLike = 0.0) -> Floats:
    """Axisymmetric stress (..., 6) in the case's frame, on the half-plane at `azimuth`."""
    radial, axial, hoop, shear = np.moveaxis(np.asarray(stress, dtype=float), -1, 0)[:4]
    c, s = np.cos(azimuth), np.sin(azimuth)
    xx, yy = radial * c * c + hoop * s * s, radial * s * s + hoop * c * c
    xy = (radial - hoop) * c * s
    return flip_stress(np.stack([xx, yy, axial, xy, shear * s, shear * c], axis=-1))
