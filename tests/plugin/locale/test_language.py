"""Results read as Chinese throughout, with every number kept, in the report and the terminal."""

import html
import json
import re
import sys
from argparse import Namespace
from pathlib import Path

import pytest
from fe_cases import make_case
from foreign_models import MISTAKEN
from random_cases import random_case
from rich.cells import cell_len

import pilebulb
from pilebulb.analytic import calculation as calculating
from pilebulb.plugin.commands.arguments import present
from pilebulb.plugin.locale import speaking, translator
from pilebulb.plugin.report import report_html
from pilebulb.plugin.summary import summary_sheets
from pilebulb.plugin.summary.answer import answer, unchecked, unlocking
from pilebulb.plugin.summary.sheets import ID, without
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.comparison.results import agreement, finite_elements
from pilebulb.validation.fe.build import pose
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.pictures import lettering
from pilebulb.validation.pictures.chart_sheet import chart_figure
from pilebulb.validation.pictures.layers import bands_of
from pilebulb.validation.solvers import solver_named

EXAMPLES = sorted((Path(pilebulb.__file__).parent / "plugin/examples").glob("*.toml"))
zh = translator("zh")
NUMBER = re.compile(r"(?:(?<![\w)])[-+])?\d+(?:[.,]\d+)*(?:e[-+]\d+)?%?", re.ASCII)
CODE = re.compile(r'"[\w-]*"|\[+[\w.]+\]+|--[\w-]+|[\w\[\]]+(?:[._\[][\w\[\]]+)+', re.ASCII)
WORD = re.compile(r"(?<![A-Za-zé])(?:[A-Za-z][a-z]{2,}|a[st]|by|i[nst]|no|o[fnr]|to)(?![A-Za-z])")
KEPT = set(
    """Beringen Boussinesq Bustamante Chin Davisson Decourt Fukui Geddes Gianeselli
    Mindlin Quaresma Randolph Robertson Ruiter Shioi Tomlinson Wroth Yamashita
    fak faz pcz qpk qsik Kpr Ksr Kst Qpk Qrk Qsk Quk tan
    Aps Apy Ggp Nkmax Qgn Tgk Tuk fpy sax say settles use
    Burland Doan Lehane Neill Reese Are Fst qca qce sin
    Hik Rha mrad min max Géotechnique
    always builtin cap columns concrete cpt density diameter elastic false grain hardness
    nonlinear overconsolidated pattern pilebulb poisson shortening soil true""".split()  # noqa: SIM905
)
"""Authors, symbols, and the keys and values of the case file."""


def numbers(text):
    """Less those that Chinese writes as a word or a raised power."""
    return sorted(NUMBER.findall(re.sub(r"\b3D\b|1/slope|\bm[23]\b", "", text, flags=re.ASCII)))


def english_in(text, names=()):
    for name in sorted(names, key=len, reverse=True):
        text = re.sub(rf"(?<![A-Za-z-]){re.escape(name)}(?![a-z])", " ", text)
    return set(WORD.findall(CODE.sub(" ", text))) - KEPT


def names_in(case):
    return [name for name in (case.title, *(s.layer.name for s in case.ground.strata)) if name]


def sheet_texts(sheet):
    return [sheet.title, *sheet.columns, *(cell for row in sheet.rows for cell in row)]


def result_texts(result):
    yield from (result.source, *result.warnings, *result.notes)
    for sheet in result.working:
        yield from sheet_texts(sheet)
    for chart in result.charts:
        yield from (chart.title, chart.x_label, chart.y_label, *(s.label for s in chart.series))
    for row in result.settlement_rows():
        yield from (row.where, row.modulus)


def calculation_texts(calculation):
    said = answer(calculation)
    yield from (said.checks, said.settlement, unlocking(calculation), *unchecked(calculation))
    yield from (*calculation.titled_warnings, *calculation.skipped.values())
    for result in calculation.results.values():
        yield from result_texts(result)
    for sheet in summary_sheets(calculation):
        yield from sheet_texts(without(sheet, [ID]))


def assert_chinese(texts, case, theirs=()):
    """Equal texts are all tried, since one may be marked and the other not."""
    faults, names = set(), [*names_in(case), *theirs]
    for text in (text for text in texts if isinstance(text, str)):
        chinese = zh(text)
        if numbers(chinese) != numbers(text):
            faults.add(f"NUMBERS {text} => {chinese}")
        if english_in(chinese, names) or "`" in chinese:
            faults.add(f"LEFT {text} => {chinese}")
    assert not faults, "\n".join(sorted(faults))


def assert_lines_chinese(text, names):
    left = [f"LEFT {line.strip()}" for line in text.splitlines() if english_in(line, names)]
    assert not left, "\n".join(left)


def calculated(case, monkeypatch, elastic):
    """Boundary elements are the slow part, and say much the same of every case."""
    if not elastic:
        quick = {k: f for k, f in calculating.METHODS.items() if not k.startswith("elastic")}
        monkeypatch.setattr(calculating, "METHODS", quick)
    return pilebulb.calculate(case)


def page_text(page):
    """Less the case's own keys and values, which stay as its file spells them."""
    hidden = r"(?s)<(script|style)\b.*?</\1>|<caption>(?:算例参数|The case)<.*?</section>"
    return html.unescape(re.sub(r"<[^>]+>", "\n", re.sub(hidden, "", page)))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_all_chinese(path, monkeypatch, capsys):
    case = pilebulb.load_case(path)
    calculation = calculated(case, monkeypatch, path.stem in ("group", "hefei"))
    assert_chinese(calculation_texts(calculation), case)

    monkeypatch.setitem(sys.modules, "pilebulb.plugin.report.bulb", None)  # slow, and tried below
    english, chinese = (page_text(report_html(calculation, lang)) for lang in ("en", "zh"))
    assert_lines_chinese(re.sub("未绘制.*|.*…", "", chinese), names_in(case))  # names cut short
    assert set(numbers(chinese)) >= {n for n in numbers(english) if "." in n}

    with speaking("zh"):
        present(calculation, Namespace(json=False, verbose=False, working=False))
    assert_lines_chinese(capsys.readouterr().out, names_in(case))


@pytest.mark.parametrize("seed", range(30))
def test_a_random_case_is_all_chinese(seed, tmp_path, monkeypatch):
    case = pilebulb.Case(**random_case(seed, tmp_path))
    assert_chinese(calculation_texts(calculated(case, monkeypatch, seed == 1)), case)


@pytest.mark.parametrize(
    "options",
    [
        {"reinforcement_percent": 0.3, "free_length_m": 1, "tip": "socketed"},
        {"reinforcement_percent": 1, "backfill_m_MN_m4": 5, "EI_MNm2": 900},
        {"Rha_kN": 90},
    ],
)
def test_a_pushed_case_is_all_chinese(options, monkeypatch):
    case = pilebulb.Case(
        layer=[{"soil": "clay", "E_MPa": 200, "thickness_m": 4}, {"soil": "rock", "E_MPa": 90}],
        pile={"diameter_m": 0.5, "length_m": 12, "construction": "bored_dry"},
        group={"grid": {"nx": 2, "ny": 1, "spacing_m": 3}, "cap": "rigid"},
        load=[{"horizontal_kN": [900, 300], "moment_kNm": [50, 0]}],
        methods={"m_method": options},
    )
    calculation = calculated(case, monkeypatch, False)
    assert {"m_method", "randolph_lateral"} <= set(calculation.results)
    assert_chinese(calculation_texts(calculation), case)


def test_finite_elements_are_all_chinese(tmp_path):
    case = make_case()
    meshing = Meshing(case, "pile", preset="coarse")
    solution = solver_named("builtin").solve(pose(meshing), tmp_path, None)
    own = finite_elements(meshing, solution, "builtin")
    against = agreement(case, solution, compare(OwnSolution(case, solution)))
    assert_chinese([*result_texts(own), *result_texts(against), against.zone], case, ["triangle6"])


@pytest.mark.parametrize("name", ["shallow", "stiff-no-stress", "self-weight"])
def test_a_check_is_all_chinese(name, tmp_path):
    case, path, _ = MISTAKEN[f"skfem-{name}"](tmp_path)
    result = pilebulb.check(case, path)
    texts = [*result_texts(result), result.conclusion, result.zone]
    texts += [finding.message for finding in result.findings]
    assert_chinese(texts, case, theirs=["displacement", "stress"])  # the arrays in the file


def test_a_run_prints_and_reports_in_chinese(cli):
    cli("example", "hefei")
    status, out, err = cli("run", "hefei.toml", "-o", "出", "--preset", "coarse", "--lang", "zh")
    names = [*names_in(pilebulb.load_case("hefei.toml")), "chart", "triangle6"]
    page = re.sub(".*…", "", page_text(Path("出/report.html").read_text("utf-8")))
    assert status == 0 and "10.68" in out
    assert_lines_chinese(out + err + page, names)
    assert not re.search("[\u4e00-\u9fff]", str(json.loads(Path("出/results.json").read_text())))


def test_json_stays_english(cli):
    cli("example", "hefei")
    english, chinese = (cli("calc", "hefei.toml", "--json", "--lang", x) for x in ("en", "zh"))
    assert english[1] == chinese[1]
    assert "警告" in chinese[2]


@pytest.mark.parametrize(
    "line",
    [
        "calc bad.toml",
        "calc absent.toml",
        "calc hefei.toml --report a.txt",
        "example x1",
        "mesh hefei.toml -o a.b",
        "sweep hefei.toml --vary layer.9.E_MPa=1,2",
        "sweep hefei.toml --vary pile.length_m=3:1:1",
        "inspect absent.csv",
    ],
)
def test_errors_are_in_chinese(cli, line):
    cli("example", "hefei")
    Path("bad.toml").write_text("[pile]\ndiameter_m = -1\nlenght_m = 3")
    status, _, err = cli(*line.split(), "--lang", "zh")
    assert status == 2 and "错误：" in err
    typed = ["example", "layer", "layers", "pile", *(path.stem for path in EXAMPLES)]
    err = CODE.sub(" ", err.replace(str(Path.cwd()), ""))
    assert_lines_chinese(re.sub(r"\.\w+|msh\d*", "", err), typed)


def test_inspect_is_in_chinese(cli):
    cli("example", "tianjin")
    out = cli("inspect", "tianjin-cpt.csv", "--lang", "zh")[1]
    assert_lines_chinese(out, ["tianjin-cpt.csv", "cpt", "depth", "note", "utf"])


def test_a_sweep_gives_its_reasons_in_chinese(cli):
    cli("example", "hefei")
    status, _, err = cli("sweep", "hefei.toml", "--vary=pile.length_m=12,-1", "-j1", "--lang=zh")
    assert status == 0 and "应大于 0" in err
    assert_lines_chinese(err, [])
    assert "-1,failed,hefei.toml：" in Path("hefei-sweep.csv").read_text("utf-8")


def test_the_language_may_stand_before_the_command(cli):
    assert "示例" in cli("--lang", "zh", "example")[1]


def test_help_is_in_chinese_and_fits(cli, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    with pytest.raises(SystemExit):
        cli("sweep", "--help", "--lang", "zh")
    out = capsys.readouterr().out
    assert "参数分析" in out and "显示本帮助" in out
    assert max(map(cell_len, out.splitlines())) <= 80


def test_columns_line_up_with_wide_characters(cli):
    cli("example", "hefei")
    rows = cli("calc", "hefei.toml", "--lang", "zh")[1].splitlines()
    starts = [cell_len(row.partition("belled_")[0]) for row in rows if "belled_" in row]
    assert len(starts) == 4 and len(set(starts)) == 1


@pytest.mark.parametrize("font", [True, False])
def test_a_chart_is_in_chinese_only_if_a_font_can_draw_it(font, monkeypatch, recwarn):
    if not font:
        monkeypatch.setattr(lettering.font_manager, "findSystemFonts", list)
    elif not lettering.lettering("沉降", "", 9)["s"]:
        pytest.skip("no Chinese font is installed")
    case = pilebulb.load_case(EXAMPLES[0].with_name("tianjin.toml"))
    chart = pilebulb.methods.strain_gauges(case).charts[0]
    figure = chart_figure(chart, bands_of(case.ground))
    lettering.png(figure, zh)
    assert figure.axes[0].get_ylabel() == ("深度（m）" if font else "depth (m)")
    assert not any("Glyph" in str(warning.message) for warning in recwarn)
