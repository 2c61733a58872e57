"""What the report says, read from its HTML."""

import html
import json
import re
import sys
from base64 import b64decode
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import pilebulb
from pilebulb import ToolError
from pilebulb.plugin import job
from pilebulb.plugin.cli import main
from pilebulb.plugin.report import conclusion, report_html, scene_html
from pilebulb.validation.comparison.results import Agreement

HEFEI = Path(job.__file__).parent / "examples" / "hefei.toml"


def chapter(page, name):
    """The text of one section."""
    body = re.search(rf'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(html.unescape(re.sub(r"(?s)<script.*?</script>|<[^>]+>", " ", body)).split())


def scene(page):
    return json.loads(re.search(r'id="scene">(.*?)</script>', page)[1])


def fail(*_):
    raise ToolError("install libgl1")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A run on a machine that cannot render."""
    out = tmp_path_factory.mktemp("run")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(job, "order_bulbs", fail)
        assert main(["run", str(HEFEI), "--out", str(out), "--preset", "coarse"]) == 3
    return out


def test_a_run_reports_its_conclusion_first(folder):
    page = (folder / "report.html").read_text("utf-8")
    order = "conclusion summary ground ladder stress profiles working skipped mesh inputs"
    assert re.findall(r'<section id="(\w+)"', page) == order.split()
    first = chapter(page, "conclusion")
    assert "Gao's table · base 10.68" in first and "measured 10.5" in first  # the paper's
    assert "agree with the exact solution" in first
    assert "pile.load_kN 2041.63" in chapter(page, "inputs")
    for result in json.loads((folder / "results.json").read_text())["results"].values():
        assert all(text in first for text in result["warnings"])


def test_the_waterfall_adds_up_to_the_finite_elements(folder):
    text = chapter((folder / "report.html").read_text("utf-8"), "ladder")
    start, *steps, end = map(float, re.findall(r"[+-]?\d+\.\d\d\b", text.split(" adds ")[0]))
    fe = json.loads((folder / "results.json").read_text())["results"]["fe"]["settlement_mm"]
    assert start == 10.68 and end == approx(fe, abs=0.005)
    assert start + sum(steps) == approx(fe, abs=0.03)


@pytest.mark.parametrize(
    ("error", "spread", "word"),
    [(-0.049, 0.049, "agrees"), (-0.051, 0.01, "differs"), (0.01, 0.051, "differs")],
)
def test_a_run_is_judged_at_five_per_cent(error, spread, word):
    unused = {"analytic_settlement_mm": 1, "vertical_stress_l2": 0, "zone": "", "profiles": {}}
    found = Agreement(
        source="", settlement_error=error, settlement_l2=0, spread_error=spread, **unused
    )
    calculation = pilebulb.calculate(pilebulb.load_case(HEFEI))
    assert conclusion.verdict(replace(calculation, results={"comparison": found})).word == word


def test_a_failed_solve_is_reported_and_spares_an_earlier_report(cli, undrawn, monkeypatch):
    monkeypatch.setattr(job, "_solve", fail)
    assert cli("run", HEFEI, "--out", "out")[0] == 3
    first = chapter(Path("out/report.html").read_text("utf-8"), "conclusion")
    assert "No verdict" in first and "libgl1" in first and "10.68" in first
    Path("out/report.html").write_text("earlier")
    assert cli("run", HEFEI, "--out", "out")[0] == 3
    assert Path("out/report.html").read_text() == "earlier"
    assert "No verdict" in Path("out/report-partial.html").read_text("utf-8")


def test_check_reports_a_wrong_modulus(cli, folder):
    Path("stiff.toml").write_text(HEFEI.read_text("utf-8").replace("31.68", "63.36"), "utf-8")
    assert cli("check", "stiff.toml", folder / "fields.vtu", "--out", "out", "--report")[0] == 1
    assert {p.name for p in Path("out").iterdir()} == {
        *("report.html", "results.json", "fields.vtu"),
        *("bulb.png", "profiles.png"),
    }
    page = Path("report.html").read_text("utf-8")
    (finding, *_) = json.loads(Path("out/results.json").read_text())["results"]["check"]["findings"]
    first = chapter(page, "conclusion")
    assert "differ from the exact solution" in first and finding["message"] in first
    assert len(scene(page)["views"]) == 3


def test_outputs_never_replace_inputs(cli, folder):
    status, _, err = cli("check", HEFEI, folder / "fields.vtu", "--out", folder)
    assert status == 2 and "is an input" in err
    assert cli("calc", HEFEI, "--report", "case.toml")[0] == 2


def test_a_group_in_chinese_keeps_the_users_names(cli):
    cli("example", "group")
    case = Path("group.toml").read_text("utf-8")
    Path("group.toml").write_text(re.sub(r'(?m)^name = ".*"', 'name = "piles"', case, count=1))
    assert cli("calc", "group.toml", "--report", "--lang", "zh")[0] == 0
    page = Path("report.html").read_text("utf-8")
    assert "piles ·" in chapter(page, "ground")
    assert "各桩荷载" in chapter(page, "plan") and "结论" in chapter(page, "conclusion")
    for name in ("conclusion", "plan"):
        assert not re.search(r"\b(the|of|is|by|each)\b", chapter(page, name))


def test_a_failed_check_stands_in_the_conclusion(cli):
    Path("heavy.toml").write_text(HEFEI.read_text("utf-8").replace("2041.63", "20420"), "utf-8")
    assert cli("calc", "heavy.toml", "--report", "r.html")[0] == 0
    first = chapter(Path("r.html").read_text("utf-8"), "conclusion")
    assert "Checks that fail shaft strength: found 27,567 kN" in first  # 1.35 × 20,420


def test_without_vtk_the_report_says_why_it_has_no_bulb(monkeypatch):
    monkeypatch.setitem(sys.modules, "pilebulb.plugin.report.bulb", None)
    page = report_html(pilebulb.calculate(pilebulb.load_case(HEFEI)))
    assert "Not drawn" in chapter(page, "stress") and "10.68" in chapter(page, "conclusion")


def test_a_packed_shell_lies_at_its_level():
    case = pilebulb.load_case(HEFEI)
    found = scene(scene_html(case, levels=[20]))
    (shell,) = found["views"][0]["shells"]
    points = np.frombuffer(b64decode(shell["points"]), "<i2").reshape(-1, 3)
    points = points * [1, 1, -1] * found["size"] / found["steps"]
    assert np.frombuffer(b64decode(shell["faces"]), "<u2").max() < len(points)
    assert pilebulb.vertical_stress(case, points[points[:, 2] > 13]) == approx(20, rel=0.03)
