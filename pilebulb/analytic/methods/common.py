"""What several methods share: reading a printed table, and choosing a group's pile."""

from dataclasses import dataclass

import numpy as np

from pilebulb.model.case import Case


@dataclass(frozen=True)
class Curve:
    """A printed table of one value against another. An open end is one printed with ≤ or ≥."""

    name: str
    against: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    open_below: bool = False
    open_above: bool = False

    def at(self, x: float, warnings: list[str]) -> float:
        """Interpolate linearly. Outside the table, hold the end value and warn."""
        value, x = float(np.interp(x, self.x, self.y)), round(x, 9)
        if (x < self.x[0] and not self.open_below) or (x > self.x[-1] and not self.open_above):
            warnings.append(
                f"{self.against} = {x:.4g} is outside the table's range of {self.x[0]:g} to "
                f"{self.x[-1]:g}: {self.name} is held at {value:.4g}."
            )
        return value


def governing_pile(case: Case) -> tuple[int, list[str]]:
    """The most heavily loaded pile, for a single-pile method, and the warning owed for a group."""
    piles = case.piles
    pile = int(piles.load.argmax())
    if len(piles) == 1:
        return pile, []
    return pile, [
        f"This is a method for one pile. It is applied to pile {piles.names[pile]}, the most "
        f"heavily loaded, and leaves out the effect of the other {len(piles) - 1}."
    ]
