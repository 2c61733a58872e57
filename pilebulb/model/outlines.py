"""Outlines as checked polygons in the case's plan coordinates."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.raft import Outline
from pilebulb.model.tables import TableSource

if TYPE_CHECKING:
    from shapely import Polygon

SAME_POINT = 2e-3  # m: drawings and tables round coordinates to the millimetre
_TWIN = 0.999  # a polygon with more of another's area than this is the same one, drawn twice


def polygons_of(outline: Outline, key: str, warnings: list[str]) -> list["Polygon"]:
    """An outline's polygons. One that lies inside another is an opening in it."""
    import shapely

    if isinstance(outline, TableSource):
        from pilebulb.model.outline_table import read_outlines

        rings = read_outlines(outline, key, warnings)
    elif outline and len(outline[0]) and isinstance(outline[0][0], tuple):
        rings = [np.array(ring, float) for ring in outline]
    else:
        rings = [np.array(outline, float)]
    polygons = sorted((_polygon(ring, key) for ring in rings), key=lambda polygon: -polygon.area)
    return [part for cluster in _clusters(polygons) for part in shapely.get_parts(_joined(cluster))]


def _clusters(polygons: list["Polygon"]) -> list[list["Polygon"]]:
    """Those that touch each other, in order. A building may have hundreds of separate caps."""
    import shapely

    if len(polygons) == 1:
        return [polygons]
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    i, j = shapely.STRtree(polygons).query(polygons, "dwithin", SAME_POINT).astype(np.int32)
    count, labels = connected_components(coo_array((np.ones(len(i)), (i, j))))
    return [[polygons[n] for n in np.flatnonzero(labels == label)] for label in range(count)]


def _joined(polygons: list["Polygon"]) -> Any:
    """The largest, less those that lie inside it and with those that do not."""
    whole = polygons[0]
    for polygon in polygons[1:]:
        if whole.buffer(SAME_POINT).covers(polygon) and polygon.area < _TWIN * whole.area:
            whole = whole.difference(polygon)
        else:
            whole = whole.union(polygon)
    return whole


def _polygon(corners: Floats, key: str) -> "Polygon":
    import shapely

    if len(corners):
        corners = corners[np.hypot(*(np.roll(corners, -1, axis=0) - corners).T) > SAME_POINT / 2]
    if len(corners) < 3 or not shapely.multipoints(corners).convex_hull.area > SAME_POINT**2:
        raise InputError(
            msg(
                "{key}: it encloses no area. Give three or more corners, as [[x, y], ...].", key=key
            )
        )
    polygon = shapely.Polygon(corners)
    if not polygon.is_valid:
        # GEOS says where: "Self-intersection[12.5 4]".
        x, y = re.findall(r"-?\d[\d.e+-]*", shapely.is_valid_reason(polygon))[-2:]
        raise InputError(
            msg(
                "{key}: the outline crosses or touches itself at {place}. List the corners in "
                "order round it, each once.",
                key=key,
                place=place(float(x), float(y)),
            )
        )
    return polygon


def place(x: float, y: float) -> str:
    """A point of the plan, as a message gives it."""
    return f"({round(x, 3) + 0.0:.12g}, {round(y, 3) + 0.0:.12g})"
