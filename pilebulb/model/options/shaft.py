"""Options of the shaft methods."""

from pilebulb.model.section import Section


class ShaftOptions(Section):
    """`[methods.shaft]`."""
