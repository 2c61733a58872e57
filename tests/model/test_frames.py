import numpy as np
import pytest

from pilebulb.model import frames


def matrix(s):
    return np.array([[s[0], s[3], s[5]], [s[3], s[1], s[4]], [s[5], s[4], s[2]]])


def test_stress_is_mirrored_and_negated():
    stress, mirror = np.arange(1.0, 7.0), np.diag([1, 1, -1])
    assert matrix(frames.flip_stress(stress)) == pytest.approx(-mirror @ matrix(stress) @ mirror)


def test_a_section_turns_about_its_axis():
    section, azimuth = frames.to_section([13.0, -1.0, 7.0], (10.0, -5.0))
    assert section == pytest.approx([5.0, -7.0])
    assert frames.from_section(section, (10.0, -5.0), azimuth) == pytest.approx([13, -1, 7])
    basis = np.array([[0.6, 0.8, 0], [0, 0, -1], [-0.8, 0.6, 0]])  # radial, up, hoop
    stress = [1.0, 2.0, 3.0, 4.0, 0.0, 0.0]
    turned = frames.stress_from_section(stress, azimuth)
    assert matrix(turned) == pytest.approx(-basis.T @ matrix(stress) @ basis)
