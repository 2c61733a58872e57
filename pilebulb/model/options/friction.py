"""Options of the friction methods."""

from pilebulb.model.section import Section


class FrictionOptions(Section):
    """`[methods.friction]`."""
