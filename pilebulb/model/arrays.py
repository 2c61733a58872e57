"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

TOUCH = 1e-8
"""Lengths (m) closer than this are one: it absorbs rounding, even of survey coordinates."""
