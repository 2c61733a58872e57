from pathlib import Path

import pytest

from pilebulb.model.casefile import build_case
from pilebulb.plugin.sweep.axes import points_of, read_axes
from pilebulb.plugin.sweep.study import gather


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("pile.length_m=20, 25.5,3e1", (20, 25.5, 30.0)),
        ("transfer.k=0.1:0.4:0.1", (0.1, 0.2, 0.3, 0.4)),
        ("pile.length_m=30:21:-4,50", (30, 26, 22, 50)),
        ("group.grid.nx=2:4:1", (2, 3, 4)),
        ("transfer.pattern=olive,'uniform'", ("olive", "uniform")),
        ("site.cpt.hole=01,2", ("01", "2")),
        ("site.cpt=1.gef,2.gef", ("1.gef", "2.gef")),
        ('title="a, b",c', ("a, b", "c")),
        ("pile.post_grouted=true,false", (True, False)),
        ("group.eccentricity_m=[0,0],[0.5,0]", ([0, 0], [0.5, 0])),
    ],
)
def test_values(text, values):
    assert repr(read_axes([text])[0].values) == repr(values)


def test_keys_combine_or_go_in_step(case):
    axes = read_axes(["layer[2].E_MPa=1,2", "layer.1.E_MPa=3,4"])
    assert points_of(axes, together=False) == [(1, 3), (1, 4), (2, 3), (2, 4)]
    assert points_of(axes, together=True) == [(1, 3), (2, 4)]
    layers = gather(case, axes, [(1, 3)], None).variant((1, 3))["layer"]
    assert [layer["E_MPa"] for layer in layers] == [3, 1]


def test_each_pattern_takes_the_keys_that_it_uses(single):
    single.write_text(single.read_text() + '[transfer]\npattern = "olive"\na1_kPa = 9\nk = 0.4\n')
    axes = read_axes(["transfer.pattern=uniform,lantern,olive"])
    study = gather(single, axes, points := points_of(axes, together=False), None)
    transfers = [build_case(study.variant(point), single).transfer for point in points]
    assert [(t.a1_kPa, t.k) for t in transfers] == [(None, None), (None, 0.4), (9, 0.4)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pile.lenght_m=20", "pile.lenght_m: unknown key. Did you mean length_m?"),
        ("layer.2.E_kPa=20", "layer[2].E_kPa: unknown key. Keys carry their unit"),
        ("layer[3].E_MPa=20", "has 2 entries"),
        ("layer[0].E_MPa=20", "counted from 1"),
        ("layer.E_MPa=20", "Say which"),
        ("pile.length_m.x=20", "not a section"),
        ("pile.length_m", "no values"),
        ("pile.length_m=20,,30", "spare comma"),
        ("pile.length_m=20m", "no unit"),
        ("pile.length_m=20:30", "START:STOP:STEP"),
        ("pile.length_m=20:30:0", "never reach"),
        ("pile.length_m=1:30:1e-9", "longer steps"),
        ("pile.length_m=-1,-2", "pile.length_m: -1 is not allowed"),
        ("layer[1].E_MPa=1 --vary layer.1.E_MPa=2", "twice"),
        ("pile.length_m=9,10 --vary pile.load_kN=1 --together", "as many values"),
        ("pile.length_m=9 --preset coarse", "Add --fe"),
        ("pile.length_m=9 --solver abacus", "no solver"),
        ("pile.length_m=9 -o out.doc", "unknown format"),
        ("pile.length_m=9 -o job/tables/piles.csv", "is an input"),
        ("pile.length_m=9 --scheduler=", "not an address"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, case, arguments, message):
    status, _, err = cli("sweep", case, "--vary", *arguments.split())
    assert status == 2
    assert message in err
    assert [path.name for path in Path().iterdir()] == ["job"]
