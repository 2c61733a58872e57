"""A raft's plan, zones and material, and the faults of its keys."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import pilebulb
from pilebulb.model.outlines import polygons_of

L = [[0, 0], [40, 0], [40, 18], [16, 18], [16, 30], [0, 30]]
GROUND = "[[layer]]\nE_MPa = 20.0\npoisson = 0.3\n"
RAFT = f"[raft]\noutline = {L}\nthickness_m = 1.0\n"
PILES = (
    "[pile]\ndiameter_m = 0.6\nlength_m = 10.0\nload_kN = 500.0\n[group]\nlayout = 'piles.csv'\n"
)
LOAD = "[[load]]\npressure_kPa = 100.0\n"


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def slab(**raft):
    keys = {"outline": L, "thickness_m": 1.0} | raft
    return pilebulb.Case(layer=[{"E_MPa": 20.0}], raft=keys, load=[{"pressure_kPa": 1.0}]).slab


def test_a_later_zone_covers_an_earlier_and_an_opening_leaves_the_footprint():
    zones = [(box(4, 4, 14, 14), 2.5), (box(6, 6, 8, 8), 0.0), (box(30, 10, 50, 25), 0.5)]
    found = slab(zone=[{"outline": corners, "thickness_m": t} for corners, t in zones])
    assert (found.area, found.footprint.area) == approx((40 * 18 + 16 * 12 - 4, 912))
    assert sum(part.area * t for part, t in found.parts) == approx(732 + 96 * 2.5 + 80 * 0.5)
    points = np.array([(1, 1), (5, 5), (7, 7), (35, 15), (35, 20)], float)
    assert found.thickness_at(points).tolist() == [1, 2.5, 0, 0.5, 0]


def test_outlines_that_touch_are_one_cap():
    found = slab(outline=[box(0, 0, 4, 4), box(4, 0, 8, 4), box(20, 0, 22, 2)])
    assert sorted(cap.area for cap in found.caps) == [4, 32]
    assert found.caps[found.cap_of(np.array([(21.0, 1.0)]))[0]].area == 4


def test_the_modulus_is_given_or_the_grades_or_said_to_be_assumed():
    assert (slab(E_MPa=25e3).E, slab(concrete="C35").E) == (25e6, 31.5e6)
    assert "C30 is assumed" in slab().warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "[raft]\noutline = [[0, 0], [10, 10], [10, 0], [0, 10]]\n" + LOAD,
            ("raft.outline", "crosses or touches itself at (5, 5)", "List the corners in order"),
        ),
        ("[raft]\noutline = 'bow.csv'\n" + LOAD, ("raft.outline", "at (5, 5)")),
        (RAFT + PILES, ("pile P2 at (30, 25) reaches outside the raft", "Move the pile")),
        (
            RAFT + f"[[raft.zone]]\noutline = {box(50, 0, 60, 5)}\nthickness_m = 2.0\n" + LOAD,
            ("raft.zone[1].outline", "outside the raft"),
        ),
        (RAFT + "bears = false\n" + LOAD, ("raft.bears", "nothing holds it")),
        (RAFT + "length_m = 4.0\n" + LOAD, ("either length_m and width_m, or outline",)),
        ("[raft]\noutline = [[0, 0], [4, 0], [4]]\n" + LOAD, ("raft.outline[3]", "[[x, y], ")),
        ("[raft]\noutline = [0, 0, 4, 0, 4, 4]\n" + LOAD, ("raft.outline", "[[x, y], ")),
        ("[raft]\noutline = { file = 'bow.csv', layr = 'A' }\n" + LOAD, ("Did you mean layer?",)),
        (RAFT + "[raft.zone]\nthickness_m = 2.0\n" + LOAD, ("[[raft.zone]], in double",)),
        (RAFT + "thickness = 2.0\n" + LOAD, ("write thickness_m",)),
    ],
)
def test_a_fault_is_exit_2_with_its_place_and_mend(cli, text, words):
    Path("piles.csv").write_text("name,x_m,y_m\nP1,5,5\nP2,30,25\n")
    Path("bow.csv").write_text("x_m,y_m\n0,0\n10,10\n10,0\n0,10\n")
    Path("case.toml").write_text(GROUND + text)
    status, _, error = cli("calc", "case.toml")
    assert status == 2
    assert [word for word in words if word not in " ".join(error.split())] == []


def test_one_of_several_caps_that_is_drawn_twice_is_no_opening():
    caps = [((x, 0.0), (x + 2, 0.0), (x + 2, 2.0), (x, 2.0)) for x in (0.0, 5.0, 10.0, 10.0)]
    assert [cap.area for cap in polygons_of(tuple(caps), "raft.outline", [])] == [4, 4, 4]
