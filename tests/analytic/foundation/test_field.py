"""The field of a solved foundation, against the plain sum over every pile's own tractions."""

import numpy as np
import pytest
from pytest import approx

import pilebulb
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.foundation import field
from pilebulb.analytic.methods.settlement.elastic_model import solved

LAYERS = [{"thickness_m": 5, "E_MPa": 15}, {"E_MPa": 60}]
PILE = {"diameter_m": 1.0, "length_m": 9.0, "load_kN": 1500.0}


def laid_out(folder, group, **columns):
    rows = np.column_stack(list(columns.values()))
    np.savetxt(folder / "piles.csv", rows, "%.3f", ",", header=",".join(columns), comments="")
    return pilebulb.Case(layer=LAYERS, pile=PILE, group=group | {"layout": folder / "piles.csv"})


def every_pile_by_itself(forces, xy, loading, least, share):
    for turned, each in forces.items():
        weights = np.full((1, 1), float(turned))
        for own, at in zip(each, xy, strict=True):
            yield LoadSet((loading(own),), at[None], 1 - weights, turned=weights)


@pytest.mark.parametrize(("lengths", "bends"), [(1, False), (4, False), (1, True), (3, True)])
def test_the_modes_left_out_hardly_change_the_field(tmp_path, monkeypatch, tables, lengths, bends):
    rng, count = np.random.default_rng(1), 8 if bends else 20
    xy = 3.0 * np.indices((4, count // 4)).reshape(2, -1).T + rng.uniform(-0.3, 0.3, (count, 2))
    group = {"cap": "rigid", "contact": "bonded"} if bends else {}
    length = 9 + 0.7 * (np.arange(count) % lengths)
    case = laid_out(tmp_path, group, x_m=xy[:, 0], y_m=xy[:, 1], length_m=length)
    points = rng.uniform([-3, -3, 0], [*xy.max(axis=0) + 3, 16], (2500, 3))
    points[:count, :2] = xy + np.array([0.31, 0.41])  # 14 mm from each shaft
    found = [each(case, points)[:80] for each in (pilebulb.stress, pilebulb.displacement)]
    answer = solved(case, "layered")
    assert tables and answer.bends == bends
    modes = sum(len(each.modes) for each in answer.sources)
    answer.sources.clear()
    monkeypatch.setattr(field, "_compressed", every_pile_by_itself)
    plain = [each(case, points[:80]) for each in (pilebulb.stress, pilebulb.displacement)]
    assert modes < len(answer.sources)
    stress, moved = (
        abs(a - b).max(axis=1) / abs(b).max(axis=1) for a, b in zip(found, plain, strict=True)
    )
    assert np.median(stress) < 1e-3 and stress.max() < 2e-2
    assert moved.max() < 1e-3


def test_a_wide_pile_is_concrete_where_a_slim_neighbours_axis_is_nearer(tmp_path):
    case = laid_out(tmp_path, {}, x_m=[0, 2.6], y_m=[0, 0], diameter_m=[3.2, 0.4])
    # A section stays plane, so along a diameter its settlement is a straight line.
    w = pilebulb.displacement(case, [[x, 0, 8.9] for x in (-1.5, 0, 1.5)])[:, 2]
    assert w[2] == approx(2 * w[1] - w[0], rel=1e-9)
