"""The conclusion's sentences, and the line that names the most useful inputs."""

from dataclasses import dataclass, replace

import pytest

import pilebulb
from pilebulb.analytic.calculation import Calculation
from pilebulb.analytic.needs import in_layers
from pilebulb.analytic.results import Check, Result, Settlement
from pilebulb.plugin.summary import settlement_warnings, summary_sheets
from pilebulb.plugin.summary.answer import answer, unchecked, unlocking

CASE = pilebulb.Case(
    layer=[{"E_MPa": 30.0, "poisson": 0.3}],
    pile={"diameter_m": 1.0, "length_m": 20.0, "load_kN": 1000.0, "concrete": "C30"},
    measured={"settlement_mm": 10.0},
)
PASS, FAIL = Check("embedment", "pass"), Check("spacing", "fail")
LACKS = Check("capacity", "not applicable", note="needs qpk_kPa", needs=("qpk_kPa",))
IDLE = Check("rim", "not applicable", note="no bell")


@dataclass(frozen=True, kw_only=True)
class Given(Result):
    rows: tuple

    def settlement_rows(self):
        return [row for row in self.rows if isinstance(row, Settlement)]

    def check_rows(self):
        return [row for row in self.rows if isinstance(row, Check)]


def calculation(**rows):
    return Calculation(CASE, {name: Given(source="", rows=r) for name, r in rows.items()}, {})


def settles(mm, kind, where="head", scope="foundation"):
    return Settlement(mm, where, "E", scope, kind)


@pytest.mark.parametrize(
    ("checks", "said"),
    [
        ((IDLE,), "The design cannot be judged, since no check was made."),
        ((LACKS,), "The design cannot be judged (not checked: capacity)."),
        (
            (PASS, replace(LACKS, name="mean reaction")),
            "The design cannot be judged (not checked: capacity).",
        ),
        ((PASS, IDLE), "The design passes the one check that was made."),
        (
            (PASS, PASS, LACKS),
            "The design passes the 2 checks that were made (not checked: capacity).",
        ),
        ((FAIL, PASS, replace(FAIL, title="rim")), "The design fails: spacing; rim."),
        ((FAIL, LACKS), "The design fails: spacing (not checked: capacity)."),
    ],
)
def test_the_checks_are_counted_and_failures_named(checks, said):
    assert answer(calculation(pier_checks=checks)).checks == said


def test_a_code_method_is_quoted_at_the_same_point_as_the_exact_solution():
    table = settles(9.0, "code", "base"), settles(11.0, "code")
    said = answer(calculation(belled_table=table, elastic=(settles(15.0, "exact"),))).settlement
    assert "11 mm by Belled" in said and "15 mm by Exact" in said
    assert "9 to 15 mm" in said


def test_one_pile_alone_is_never_taken_for_the_foundation():
    found = calculation(randolph_wroth=(settles(6.0, "other", scope="one pile"),))
    assert answer(found).settlement == "No method gave the settlement of the foundation."
    measured, alone = summary_sheets(found)
    assert [row[0] for row in measured.rows] == ["measured"]
    assert "alone" in alone.title and "over measured" not in alone.columns


@pytest.mark.parametrize(
    ("listing", "results"),
    [
        ("ran", ["pass"]),
        ("applicable", ["pass", "not checked"]),
        ("all", ["pass", "not checked", "not applicable"]),
    ],
)
def test_a_missing_input_is_told_from_a_check_that_does_not_apply(listing, results):
    found = calculation(pier_checks=(IDLE, LACKS, PASS))
    assert [row[5] for row in summary_sheets(found, listing)[-1].rows] == results
    assert unchecked(found) == ["Not checked: capacity, for want of qpk_kPa."]


def test_settlements_shown_alone_keep_their_own_warnings():
    results = {
        "elastic": Given(source="", rows=(settles(9.0, "exact"),), warnings=("On settlement.",)),
        "pier_checks": Given(source="", rows=(PASS,), warnings=("On strength.",)),
    }
    assert settlement_warnings(Calculation(CASE, results, {})) == [
        "Exact elasticity: On settlement."
    ]


def test_an_input_unlocks_only_the_methods_for_which_it_is_enough():
    needs = {
        "a": ("[transfer]",),
        "b": (in_layers("qsik_kPa", [1, 2, 3]),),
        "c": (in_layers("qsik_kPa", [4, 5, 6]),),
        "d": ("[transfer]", "site.cpt"),
        "e": (in_layers("qsik_kPa", [1]),),
    }
    assert unlocking(replace(calculation(), needs=needs)) == (
        "More methods: qsik_kPa in layers 1 to 6 unlocks 3; [transfer], site.cpt unlocks 2. "
        "See --verbose."
    )
    assert unlocking(calculation()) == ""


@pytest.mark.parametrize("mm", [0.0, 2.0])
def test_a_settlement_that_is_wholly_cut_off_is_not_left_as_a_prediction(mm):
    found = calculation(equivalent_pier=(settles(mm, "code"),), elastic=(settles(12.0, "exact"),))
    assert ("no prediction" in str(answer(found))) == (mm == 0)
