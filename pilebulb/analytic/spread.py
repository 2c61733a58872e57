"""How settlement varies over a group."""

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.layout import Layout


def tilt(piles: Layout, mm: Floats) -> float:
    """The slope of the plane that fits the piles' settlements best; along the row, for one row."""
    offsets = piles.xy - piles.xy.mean(axis=0)
    slopes = np.linalg.lstsq(offsets, (mm - mm.mean()) / 1e3, rcond=1e-6)[0]
    return round(float(np.hypot(*slopes)), 12)


def spread_note(method: str, piles: Layout, mm: Floats) -> tuple[str, ...]:
    """A sentence on differential settlement and tilt, if there is more than one pile."""
    if len(piles) == 1:
        return ()
    most, least = piles.names[mm.argmax()], piles.names[mm.argmin()]
    between = f" (pile {most} against pile {least})" if np.ptp(mm) > 1e-3 else ""
    return (
        f"{method}: largest differential settlement {np.ptp(mm):.2f} mm{between}, "
        f"tilt {1e3 * tilt(piles, mm):.3f} mm/m.",
    )
