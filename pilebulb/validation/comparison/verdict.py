"""Whether a finite-element result agrees with the exact solution: one rule for ours and theirs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pilebulb.model.message import msg, sentences
from pilebulb.validation.comparison.sway import Sway

if TYPE_CHECKING:
    from pilebulb.validation.comparison.piles import Piles

TOLERANCE = 0.05
"""Over twice what a sound mesh and the boundary elements leave between them, which is 1 or 2%."""
LEAST_NAMED = 0.02
"""A smaller effect is within the error of the boundary elements themselves."""


@dataclass(frozen=True)
class Judgement:
    """Settlements are in mm. `spread_error` is the comparison's."""

    settlement_mm: float
    exact_mm: float
    spread_error: float
    tolerance: float = TOLERANCE
    has_findings: bool = False
    """A result with a known mistake differs, even if a second mistake cancels it."""
    sway: Sway | None = None
    movement_mm: float | None = None
    """Where the foundation hardly settles, its largest movement, which errors are set against."""
    piles: "Piles | None" = None

    @property
    def settlement_error(self) -> float:
        return (self.settlement_mm - self.exact_mm) / (self.movement_mm or self.exact_mm)

    @property
    def settlement_agrees(self) -> bool:
        return max(abs(self.settlement_error), self.spread_error) <= self.tolerance

    @property
    def sway_agrees(self) -> bool:
        return not self.sway or self.sway.agrees(self.tolerance)

    @property
    def within_tolerance(self) -> bool:
        return self.settlement_agrees and self.sway_agrees and (not self.piles or self.piles.agree)

    @property
    def verdict(self) -> Literal["agrees", "differs"]:
        return "agrees" if self.within_tolerance and not self.has_findings else "differs"

    @property
    def conclusion(self) -> str:
        if self.verdict == "agrees":
            said = msg(
                "The result agrees with the exact solution: {figures}.", figures=self._figures
            )
        else:
            said = msg(
                "The result differs from the exact solution: {figures}.", figures=self._figures
            )
        more = [
            *(self.piles.sentences if self.piles else ()),
            *(self.sway.said(self.tolerance) if self.sway else ()),
        ]
        return sentences([said, *more]) if more else said

    @property
    def _figures(self) -> str:
        if self.movement_mm:
            return msg(
                "it hardly settles, so errors are set against its largest movement, {movement:.4g} "
                "mm: the mean settlement is off by {error:.1%} of that, and the ground nearby by "
                "{spread:.1%}; the tolerance is {tolerance:.1%}",
                movement=self.movement_mm,
                error=abs(self.settlement_error),
                spread=self.spread_error,
                tolerance=self.tolerance,
            )
        return msg(
            "it settles {found:.4g} mm against {exact:.4g} mm ({error:+.1%}), and the ground "
            "nearby is off by {spread:.1%} of that; the tolerance is {tolerance:.1%}",
            found=self.settlement_mm,
            exact=self.exact_mm,
            error=self.settlement_error,
            spread=self.spread_error,
            tolerance=self.tolerance,
        )
