import re

import pytest
from cases import friction_case

from pilebulb import Bell, Case, InputError, Layer, Pile, load_case

GOOD = """
[[layer]]
E_MPa = 30
poisson = 0.3

[pile]
concrete = "C30"
diameter_m = 1.2
length_m = 12
load_kN = 2000
"""


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "case.toml").write_text(text)
        return load_case(tmp_path / "case.toml")

    return load


def test_a_file_and_code_build_the_same_case(load):
    pile = Pile(concrete="C30", diameter_m=1.2, length_m=12, load_kN=2000)
    assert load(GOOD) == Case(layer=[Layer(E_MPa=30, poisson=0.3)], pile=pile)
    assert load(GOOD).warnings == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            GOOD.replace("length_m", "lenght_m"),
            "pile.lenght_m: unknown key. Did you mean length_m?",
        ),
        (GOOD.replace("diameter_m", "diameter_mm"), "write diameter_m, with the value in m"),
        (GOOD.replace("E_MPa", "E_kPa"), "layer[1].E_kPa: unknown key. Keys carry their unit"),
        (GOOD.replace("E_MPa", "Es_kPa"), "write Es_MPa"),
        (
            GOOD.replace("= 12", "= -12"),
            "pile.length_m: -12 is not allowed. Make it greater than 0",
        ),
        (GOOD.replace("= 12", "= inf"), "pile.length_m: inf is not a finite number"),
        (GOOD.replace("= 12", "= true"), "pile.length_m: True is not a number"),
        (GOOD.replace("= 12", "= 12 m"), "not valid TOML"),
        (GOOD.replace("[[layer]]", "[layer]"), "in double brackets"),
        (GOOD.replace("E_MPa = 30", ""), "layer[1].E_MPa: missing"),
        (GOOD.replace("E_MPa", "Es_MPa").replace("0.3", "0.5"), "modulus of zero"),
        (GOOD.replace("load_kN = 2000", ""), "pile.load_kN: missing"),
        ("format = 2" + GOOD, "Upgrade pilebulb"),
        (GOOD + "tip_ratio = 0.2", "It belongs under [transfer]"),
        (GOOD + "bell = {diameter_m = 1, height_m = 1}", "narrower than the shaft"),
        (GOOD + "bell = {diameter_m = 2, height_m = 12}", "leaves no shaft"),
        (GOOD + "[site]\nrigid_base_m = 11", "under the rigid base"),
        (GOOD + "[group]\ngrid = {nx = 3, ny = 3, spacing_m = 1}", "piles 1 and 2 overlap"),
        (GOOD + "[group]", "group: give one of"),
        (GOOD + "[raft]\nlength_m = 1\nwidth_m = 5", "raft.length_m: the piles reach outside"),
        (GOOD + '[transfer]\npattern = "uniform"\nk = 0.3', "does not use it"),
        (GOOD + '[transfer]\npattern = "trapezoid"\ntip_ratio = 0\na1_kPa = 99', "from 0 to 44.21"),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_mend(load, text, message):
    with pytest.raises(InputError, match=rf"case\.toml: .*{re.escape(message)}") as error:
        load(text)
    assert len(str(error.value).splitlines()) == 1


def test_all_faults_come_at_once(load):
    text = GOOD.replace("poisson", "poison").replace("2000", "-1")
    with pytest.raises(InputError) as error:
        load(text + "bell = {diameter_m = 1, height_m = 1}\n[site]\nrigid_base_m = 5")
    keys = {line.split(": ")[1] for line in str(error.value).splitlines()}
    assert keys == {"layer[1].poison", "pile.load_kN", "pile.bell.diameter_m", "site.rigid_base_m"}


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("E_MPa = 30", "E_MPa = 30000", "looks like kPa typed as MPa"),
        ("poisson = 0.3", "", "0.35 is assumed"),
        ('concrete = "C30"', "", "C30 is assumed"),
        ('concrete = "C30"', "E_MPa = 30", "looks like GPa"),
        ("poisson = 0.3", "poisson = 0.3\nthickness_m = 10", "The layers end 10 m deep"),
    ],
)
def test_doubtful_values_warn(load, old, new, warning):
    (found,) = load(GOOD.replace(old, new)).warnings
    assert warning in found


def test_a_layout_lies_beside_the_case_and_overrides_the_pile(load, tmp_path):
    (tmp_path / "p.csv").write_text("x_m,y_m,load_kN,length_m\n0,0,100,20\n4,0,,\n")
    piles = load(GOOD + '[group]\nlayout = "p.csv"').piles
    assert (piles.load.tolist(), piles.each("length").tolist()) == ([100, 2000], [20, 12])


def test_a_total_load_must_agree_with_the_layout(load, tmp_path):
    (tmp_path / "p.csv").write_text("x_m,y_m,load_kN\n0,0,100\n4,0,100\n")
    with pytest.raises(InputError, match="sum to 200 kN"):
        load(GOOD + '[group]\nlayout = "p.csv"\nload_kN = 900')


def test_a_changed_copy_is_checked_and_keeps_nothing_stale():
    case = friction_case()
    longer = case.model_copy(update={"pile": case.pile.model_copy(update={"length_m": 50})})
    assert longer.piles.shape(0).tip == 50
    narrow = case.pile.model_copy(update={"bell": Bell(diameter_m=0.5, height_m=1)})
    with pytest.raises(ValueError, match="narrower"):
        case.model_copy(update={"pile": narrow})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
def test_a_case_saved_on_windows(tmp_path, load, encoding):
    text = 'title = "合肥扩底桩"' + GOOD
    (tmp_path / "saved.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    case = load_case(tmp_path / "saved.toml")
    assert (case.title, case.pile) == ("合肥扩底桩", load(GOOD).pile)
