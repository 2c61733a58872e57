"""`[methods]`: coefficients that a case may set in place of a method's own."""

from pilebulb.model.options.belled import BelledOptions
from pilebulb.model.section import Section


class Methods(Section):
    """`[methods]`: one table for each family of methods."""

    belled: BelledOptions = BelledOptions()
