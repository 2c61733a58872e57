"""The time and memory of `elastic` under rafts that bend: the tower example, and 1,000 piles."""

import tempfile
import warnings
from pathlib import Path

from common import peak_gb, timed
from many_piles import square

import pilebulb

TOWER = Path(pilebulb.__file__).parent / "plugin" / "examples" / "tower.toml"


def report(name: str, case: pilebulb.Case, unit: float | None = None) -> float:
    seconds, found = timed(lambda: pilebulb.methods.elastic(case))
    nodes = len(found.raft_nodes["x_m"]) if found.raft_nodes else 0
    print(
        f"{name}: {len(case.piles):,} piles, {nodes:,} nodes, {len(found.subgrade['x_m']):,} "
        f"cells: {seconds:.1f} s, {seconds / (unit or seconds):.1f} times the first; "
        f"peak {peak_gb():.2f} GB",
        flush=True,
    )
    return seconds


def main() -> None:
    warnings.simplefilter("ignore", pilebulb.CaseWarning)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for cap in ("rigid", "raft"):  # compile, or load compiled code
            pilebulb.methods.elastic(square(folder, 4, cap))
        unit = report("A rigid raft", square(folder, 150, "rigid"))
        report("The tower, with all its combinations", pilebulb.load_case(TOWER), unit)
        report("A raft that bends", square(folder, 1000, "raft"), unit)


if __name__ == "__main__":
    main()
