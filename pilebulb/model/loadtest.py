"""The `[load_test]` section of a case."""

from pilebulb.model.section import FilePath, Positive, Section


class LoadTest(Section):
    """`[load_test]`: a static load test on a pile like the case's."""

    file: FilePath | None = None
    """A table of load_kN and settlement_mm, in the order of the test."""
    stiffness_MN_m: Positive | None = None
    """The pile's head stiffness, in place of a curve."""
