"""A finite-element result, ours or someone else's, as the comparison and the pictures read it."""

from typing import TYPE_CHECKING

from pilebulb.model.lazy import on_first_use
from pilebulb.validation.comparison.numerical.interface import Numerical, Quantity
from pilebulb.validation.comparison.numerical.own import OwnSolution

# `run` has no use for it, nor for SciPy's interpolators, which it loads.
if TYPE_CHECKING:
    from pilebulb.validation.comparison.numerical.foreign import ForeignResult
else:
    __getattr__, __dir__ = on_first_use(__name__, {"ForeignResult": "foreign"})

__all__ = ["ForeignResult", "Numerical", "OwnSolution", "Quantity"]
