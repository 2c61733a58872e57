"""The table of methods. Each is a function from a case to a result, and its name is its id."""

from collections.abc import Callable

from pilebulb.analytic.methods.belled import belled_mindlin, belled_table
from pilebulb.analytic.results import Result
from pilebulb.model.case import Case

_FUNCTIONS: tuple[Callable[[Case], Result], ...] = (
    belled_table,
    belled_mindlin,
)
METHODS = {function.__name__: function for function in _FUNCTIONS}
