"""Options of the elastic methods."""

from pilebulb.model.section import Flag, Positive, Section


class ElasticOptions(Section):
    """`[methods.elastic]`."""

    always: Flag = False
    """Whether to run `elastic_pile` even on over 300 piles."""
    reach_m: Positive | None = None
    """For `randolph_wroth`: the radius of influence, in place of its rule's."""
