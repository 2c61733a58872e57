"""Options of the pier methods."""

from pilebulb.model.section import Section


class PierOptions(Section):
    """`[methods.pier]`."""
