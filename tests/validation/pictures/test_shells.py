"""The report's shells of the field 1/R, which are hemispheres."""

import numpy as np
import pytest

from pilebulb.validation.pictures.shells import revolved_shells, shells

CENTRE = np.array([100.0, -50.0, 0.0])
LINE = np.linspace(0, 3, 51)


def lattice_of(*lines):
    offsets = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    return offsets + CENTRE, 1 / np.linalg.norm(offsets, axis=-1).clip(1e-3)


def area(points, triangles):
    a, b, c = points[triangles.T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("has_gap", [False, True])
@pytest.mark.parametrize("contoured", [shells, revolved_shells])
def test_a_shell_is_whole_where_the_field_is_known(contoured, has_gap):
    across = np.linspace(-3, 3, 101)
    plan = (across, across) if contoured is shells else (LINE, [0.0])
    lattice, values = lattice_of(*plan, LINE)
    if has_gap:
        values[lattice[..., 2] < 1.19] = np.nan
    ((level, points, triangles),) = contoured(lattice, values, np.array([0.5, 0.01]))
    assert level == 0.5 and len(triangles) <= 6000 and points[:, 2].max() < 1e-3
    assert np.linalg.norm(points - CENTRE, axis=1) == pytest.approx(2, rel=0.005)
    height = 0.8 if has_gap else 2.0  # Archimedes: a zone's area is 2πR times its height
    assert area(points, triangles) == pytest.approx(2 * np.pi * 2 * height, rel=0.01)


def test_the_points_of_a_speckled_shell_can_be_numbered_in_16_bits():
    lattice, values = lattice_of(np.linspace(0, 3, 120), [0.0], np.linspace(0, 3, 120))
    noise = np.random.default_rng(0).random(values.shape)
    ((_, points, triangles),) = revolved_shells(lattice, noise, np.array([0.8]))
    assert triangles.max() < len(points) < 2**16
