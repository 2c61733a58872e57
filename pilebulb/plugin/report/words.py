"""The report's language, and its figures and tables as the templates take them."""

from dataclasses import dataclass

from markupsafe import Markup

from pilebulb.analytic.results import Cell, Sheet
from pilebulb.model.case import Case
from pilebulb.plugin.language import translator
from pilebulb.plugin.summary import show

_SIGNS = {"<=": "≤", ">=": "≥"}
_TITLES = {
    "friction_pattern": "Friction pattern",
    "belled_table": "Belled pile, by the table",
    "belled_mindlin": "Belled pile, by Mindlin",
    "mindlin_summation": "Mindlin summation",
    "geddes_summation": "Geddes summation",
    "equivalent_pier": "Equivalent pier",
    "boussinesq_summation": "Boussinesq summation",
    "raft_stiffness": "Piled-raft stiffness",
    "randolph_wroth": "Randolph and Wroth",
    "elastic": "Exact elasticity",
    "elastic_pile": "Boundary elements",
    "pier_footing": "Pier as a footing",
    "pier_pile": "Pier as a pile",
    "pier_checks": "Checks of the pier",
    "shaft_cpt_lcpc": "CPT friction, LCPC",
    "shaft_cpt_de_ruiter": "CPT friction, de Ruiter",
    "shaft_cpt_jgj94": "CPT friction, JGJ 94",
    "shaft_spt_yamashita": "SPT friction, Yamashita",
    "shaft_spt_shioi": "SPT friction, Shioi",
    "shaft_spt_decourt": "SPT friction, Décourt",
    "shaft_ranking": "Friction methods ranked",
    "load_test": "Load test",
    "strain_gauges": "Strain gauges",
    "fe": "Finite elements",
    "comparison": "Comparison",
    "check": "Model check",
}


class Words:
    """Translates what is ours. The user's title and names pass through as they are."""

    def __init__(self, case: Case, lang: str) -> None:
        self._translate = translator(lang)
        self._theirs = {case.title, *case.piles.names, *(s.layer.name for s in case.ground.strata)}

    def __call__(self, english: str, *values: Cell) -> str:
        """A sentence or label, with `values` in place of {0}, {1} and so on."""
        return self._translate(english.format(*map(show, values)) if values else english)

    def method(self, name: str) -> str:
        """A method's title from its id. Anything else is treated as a cell."""
        return self(_TITLES[name]) if name in _TITLES else self.cell(name)

    def cell(self, value: Cell) -> str:
        """Something that may be a number, a name of the user's or a term of ours."""
        if isinstance(value, str) and value not in self._theirs:
            return _SIGNS.get(value) or self(value)
        return show(value)

    def table(self, sheet: Sheet) -> "Table":
        numeric = [
            any(isinstance(row[i], int | float) for row in sheet.rows)
            for i in range(len(sheet.columns))
        ]
        rows = [[self.cell(value) for value in row] for row in sheet.rows]
        if sheet.columns[0] in ("method", "step"):
            for row, cells in zip(rows, sheet.rows, strict=True):
                row[0] = self.method(show(cells[0]))
        failed = {i for i, row in enumerate(sheet.rows) if "fail" in row}
        return Table(self(sheet.title), [self(c) for c in sheet.columns], rows, numeric, failed)


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    """For each column."""
    failed: set[int]
    """The rows of checks that fail."""


@dataclass(frozen=True)
class Figure:
    title: str
    svg: Markup
    legend: tuple[tuple[Markup, str], ...] = ()
    """A small picture of each mark, and what it stands for."""
    note: str = ""
