"""Loads that are linear in depth, cut into the intervals between their ends.

A span is a row of (top, f at the top, bottom, f at the bottom), as in `SeparableLoad`. One of no
length is a force at one level, and has an interval of no length to itself.
"""

from collections.abc import Iterable

import numpy as np

from pilebulb.model.arrays import Floats, Ints


def interval_edges(ends: Floats, more: Iterable[float] = ()) -> Floats:
    """The spans' `ends` (spans, 2) and any more depths, in order. The last is given twice."""
    depths = {*ends.ravel().tolist(), *more}
    return np.sort([*depths, *{max(depths), *ends[ends[:, 0] == ends[:, 1], 0].tolist()}])


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For items that have these counts of parts: the item of each part, and its place in that."""
    item = np.arange(len(counts)).repeat(counts)
    return item, np.arange(len(item)) - (counts.cumsum() - counts)[item]


def pieces(spans: Floats, ends: Floats, edges: Floats) -> tuple[Ints, Ints, Floats]:
    """The spans cut at the edges, from the top down: each piece's span, interval and forces.

    Its forces (pieces, 2) are its length times its load per metre, at its top and at its bottom.
    """
    is_level = ends[:, 0] == ends[:, 1]
    first = edges.searchsorted(ends[:, 0], "right") - 1 - is_level
    span, place = runs(edges.searchsorted(ends[:, 1]) + is_level - first)
    interval = first[span] + place
    order = interval.argsort(kind="stable")
    span, interval = span[order], interval[order]
    top, f0, bottom, f1 = spans[span].T[..., None]
    z, is_level = edges[interval[:, None] + np.arange(2)], top == bottom
    per_metre = f0 + (f1 - f0) * (z - top) / (bottom - top + is_level)
    return span, interval, per_metre * (z[:, 1:] - z[:, :1] + is_level)
