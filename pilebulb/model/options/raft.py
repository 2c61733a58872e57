"""Options of the raft methods."""

from pilebulb.model.section import Section


class RaftOptions(Section):
    """`[methods.raft]`."""
