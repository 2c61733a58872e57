"""Compile the kernels that the demo needs. This takes only the `NUMERICS` of scripts/setup."""

from pathlib import Path

import numpy as np

import pilebulb

case = pilebulb.load_case(Path(pilebulb.__file__).parent / "plugin/examples/hefei.toml")
pilebulb.calculate(case)
# So many points are looked up in a table, as a mesh's are.
points = np.random.default_rng(0).uniform(0, 20, (20_000, 3)) * [1, 0, 1]
pilebulb.stress(case, points)
pilebulb.displacement(case, points)
