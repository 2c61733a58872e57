"""What every method returns. The terminal, JSON and reports all render these same objects."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal

import numpy as np

from pilebulb.analytic.needs import combined
from pilebulb.model.errors import InputError
from pilebulb.model.message import clauses, msg, msg_in

Cell = str | float | None
Step = tuple[str, Cell, str, str]
"""A row of working: a quantity, its value, its unit and where it comes from."""
Scope = Literal["foundation", "one pile"]


class NotApplicable(InputError):
    """A method cannot run on this case, and the message gives the reason.

    Raised as it is, it reports faulty data or a case beyond the method's range, which the user
    must see. Its two subclasses are routine.
    """


class DoesNotApply(NotApplicable):
    """The method or check is not meant for this foundation, whatever inputs were added."""


class MissingInput(NotApplicable):
    """The method or check would apply if the case gave `needs`. `why` may explain them."""

    def __init__(self, needs: Iterable[str], why: str = "") -> None:
        self.needs, self.why = combined(needs), why
        inputs = clauses(self.needs)
        super().__init__(
            msg("needs {inputs}: {why}", inputs=inputs, why=why)
            if why
            else msg("needs {inputs}", inputs=inputs)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.needs, self.why)


@dataclass(frozen=True)
class Sheet:
    """One table of a calculation sheet. Units stand in the headings or in a column."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


def steps(title: str, *rows: Step) -> Sheet:
    """A sheet whose rows are a quantity, its value, its unit and where it comes from."""
    columns = msg_in("working", "quantity"), msg("value"), msg("unit"), msg_in("working", "from")
    return Sheet(title, columns, rows)


@dataclass(frozen=True)
class Settlement:
    """A row of the table of settlements."""

    mm: float
    where: str
    """Which settlement this is: "head", "base", "mean" and so on."""
    modulus: str
    """The modulus that was used, by name and value."""
    scope: Scope = "foundation"
    """It is "one pile" where a method treats one pile of a group, or of a raft, as if alone."""
    kind: Literal["code", "exact", "fe", "other"] = "other"
    """A standard's method, exact elasticity, finite elements, or another formula or a test."""


def mean_of(piles: int) -> str:
    """`Settlement.where` for the mean settlement of a foundation that has this many piles."""
    return {0: msg("raft, mean"), 1: msg_in("settlement", "head")}.get(piles, msg("head, mean"))


@dataclass(frozen=True)
class Deflection:
    """A row of the table of sideways response: the greatest sizes among the piles."""

    mm: float
    """Of a head."""
    rotation: float
    """Of a head, in radians."""
    moment_kNm: float | None
    """Anywhere down a pile; None if the method does not give it."""
    combination: str = ""
    kind: Literal["code", "exact", "fe", "other"] = "other"


@dataclass(frozen=True)
class Capacity:
    """A row of the table of capacities."""

    name: str
    value: float
    unit: str
    is_detail: bool = False
    """Whether a summary of one screen leaves it out."""


@dataclass(frozen=True)
class Check:
    """A demand set against a limit. Both are None when the status is "not applicable"."""

    name: str
    status: Literal["pass", "fail", "not applicable"]
    demand: float | None = None
    relation: Literal["<=", ">=", ">", ""] = ""
    limit: float | None = None
    unit: str = ""
    note: str = ""
    needs: tuple[str, ...] = ()
    """The inputs for want of which it was not checked. Empty if it ran, or does not apply."""
    title: str = ""
    """What a reader is shown, whereas programs find a check by `name`. The name if left out."""
    clause: str = ""
    """Of JGJ 94-2008. Empty for a rule from elsewhere."""
    not_checked: bool = False
    """Whether it applies, yet was not made: for want of `needs`, or for the reason in `note`."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or self.name)
        object.__setattr__(self, "not_checked", self.not_checked or bool(self.needs))


@dataclass(frozen=True)
class Series:
    """One curve of a chart. A value of None leaves a gap."""

    label: str
    x: Sequence[float | None]
    y: Sequence[float | None]
    style: Literal["line", "dashed", "points", "joined"] = "line"


@dataclass(frozen=True)
class Chart:
    """Curves with y downward, as depth and settlement are drawn.

    Charts of one `name`, from any methods, are drawn as one, into a file of that name.
    """

    name: str
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    by_depth: bool = True
    """Whether y is depth in m, so that the layers can be drawn behind."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A method's answer. Subclasses add its values as fields, whose names carry their units."""

    source: str
    """The paper or standard, and how well it is known: paper, second-hand or recalled."""
    working: tuple[Sheet, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """Plain sentences that help to read the values."""
    charts: tuple[Chart, ...] = field(default=(), repr=False)

    @property
    def applies(self) -> bool:
        """False for values that programs may read but that would mislead a reader."""
        return True

    def settlement_rows(self) -> list[Settlement]:
        return []

    def deflection_rows(self) -> list[Deflection]:
        return []

    def capacity_rows(self) -> list[Capacity]:
        return []

    def check_rows(self) -> list[Check]:
        return []

    def own_checks(self) -> list[Check]:
        """`check_rows` less any that repeat another method's, which a reader is shown once."""
        return self.check_rows()


def plain(value: Any) -> Any:
    """Results as dictionaries, lists, text and numbers."""
    if type(value) in (float, int, str):  # nearly all are, and a large raft has millions
        return value
    if is_dataclass(value):
        # Values first: a result's own fields are declared after those that all results share.
        ordered = sorted(fields(value), key=lambda f: f.name in Result.__dataclass_fields__)
        return {f.name: plain(getattr(value, f.name)) for f in ordered if f.name != "charts"}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
