"""Options of the summation methods."""

from pilebulb.model.section import Section


class SummationOptions(Section):
    """`[methods.summation]`."""
