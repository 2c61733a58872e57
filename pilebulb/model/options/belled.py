"""Options of the belled-pile settlement methods."""

from pilebulb.model.section import Positive, Section


class BelledOptions(Section):
    """`[methods.belled]`."""

    influence_factor: Positive | None = None
    """I for `belled_table`, in place of the printed table's."""
    beta: Positive | None = None
    """β in E0 = β·Es, in place of the table's."""
