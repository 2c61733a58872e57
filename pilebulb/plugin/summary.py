"""A calculation as tables, which the terminal and the report both draw."""

from pilebulb.analytic.calculation import Calculation
from pilebulb.analytic.results import Cell, Check, Sheet


def summary_sheets(calculation: Calculation) -> list[Sheet]:
    """Settlements, then capacities, then checks. Empty tables are left out."""
    results = calculation.results.items()
    capacities = [(m, c.name, c.value, c.unit) for m, r in results for c in r.capacity_rows()]
    sheets = [
        _settlements(calculation),
        Sheet("Capacity", ("method", "quantity", "value", "unit"), tuple(capacities)),
        _checks([check for _, result in results for check in result.check_rows()]),
    ]
    return [sheet for sheet in sheets if sheet.rows]


def _settlements(calculation: Calculation) -> Sheet:
    rows: list[tuple[Cell, ...]] = [
        (name, row.mm, row.where, row.modulus)
        for name, result in calculation.results.items()
        for row in result.settlement_rows()
    ]
    columns: tuple[str, ...] = ("method", "mm", "which", "modulus")
    if measured := calculation.case.measured:
        rows.append(("measured", measured.settlement_mm, "", ""))
        rows = [(*row, f"{float(row[1] or 0) / measured.settlement_mm:.2f}") for row in rows]
        columns += ("over measured",)
    return Sheet("Settlement", columns, tuple(rows))


def _checks(checks: list[Check]) -> Sheet:
    """Checks that do not apply come last, in one row for each reason."""
    rows: list[tuple[Cell, ...]] = []
    idle: dict[str, list[str]] = {}
    for c in checks:
        if c.status == "not applicable":
            idle.setdefault(c.note, []).append(c.name)
        else:
            rows.append((c.name, c.demand, c.relation, c.limit, c.unit, c.status, c.note))
    rows += [("; ".join(n), None, "", None, "", "not applicable", why) for why, n in idle.items()]
    return Sheet("Checks", ("check", "demand", "", "limit", "unit", "result", "note"), tuple(rows))


def show(value: Cell) -> str:
    """Four significant figures, without an exponent for the sizes that engineers meet."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:,.0f}" if abs(value) >= 1e3 else f"{value + 0:.4g}"
