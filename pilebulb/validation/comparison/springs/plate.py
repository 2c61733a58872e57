"""A raft on springs from a mesh that holds its plate and no ground."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError
from pilebulb.model.message import listed, msg
from pilebulb.model.tables import units
from pilebulb.validation.comparison.springs.samples import OnSprings, Samples
from pilebulb.validation.foreign import arrays
from pilebulb.validation.foreign.files import Opener
from pilebulb.validation.foreign.options import Hints
from pilebulb.validation.foreign.placing import reading

_PLAN_AXES = {0: [1, 2], 1: [0, 2], 2: [0, 1]}
_ACROSS = 0.5  # of the largest movement: a plate moves mostly across its plane, a section never
_DEEP = 0.1  # of its breadth: a body that is so deep, and held at one face, is ground
_HELD = 1e-6  # of the largest movement, and of the depth
_REACTION = re.compile(r"(?:support|spring|nodal)?reactions?(?:forces?)?z?|rf3?|fz|反力")
_MOMENTS = (re.compile(r"mxx?|m11"), re.compile(r"myy?|m22"))


def read(opened: Opener, hints: Hints) -> OnSprings | None:
    """None unless it moves across its thinnest direction. Its plan is not looked at here."""
    try:
        steps = opened()
        index = steps.index(-1 if hints.step is None else hints.step, "--step")
        grid = steps.read(index)
        field = arrays.find_displacement(grid, hints.displacement)
        moved, size = field.values(grid, "length"), field.names[0].size("length")
        if hints.subtract_step:
            before = steps.read(steps.index(hints.subtract_step, "--subtract-step"))
            moved = moved - field.values(before, "length")
    except (InputError, ValueError):
        return None
    points = np.asarray(grid.points, float)
    extent = np.ptp(points, axis=0)
    up = "xyz".index(hints.up[0]) if hints.up else 2 - int(extent[::-1].argmin())
    if field.on_cells(grid) or (across := _along(moved, field.axes, up)) is None:
        return None
    if not np.isfinite(across).all() or abs(across).max() <= _ACROSS * np.nanmax(abs(moved)):
        return None
    if _is_ground(points, across, up):
        return None
    is_down = bool(hints.up and hints.up.endswith("down"))
    xy = points[:, _PLAN_AXES[up]] * [1, -1 if (up == 1) != is_down else 1]
    settlement = Samples(across * (size or 1), xy, heading=str(field), has_unit=bool(size))
    found = OnSprings(settlement, height=float(extent[up]), grid=grid)
    found.is_upward = not (is_down or field.is_settlement) and (
        len(moved.T) > 1 or bool(field.axes)
    )
    if steps.count > 1:
        which = msg("{step} of {count}", step=index + 1, count=steps.count)
        found.readings.append(reading(hints, "step", which, msg("the last")))
    if not hints.subtract_step:
        names = [arrays.parse(name) for name in grid.point_data]
        found.reaction, found.moments = _reaction(grid, names, xy, up), _moments(grid, xy)
    return found


def _along(values: Floats, axes: tuple[int, ...], axis: int) -> Floats | None:
    axes = axes or {1: (axis,), 3: (0, 1, 2)}.get(values.shape[1], ())
    return values[:, axes.index(axis)] if axis in axes else None


def _reaction(grid: Any, names: list[arrays.Name], xy: Floats, up: int) -> Samples | None:
    if len(named := [name for name in names if _REACTION.fullmatch(name.stem)]) != 1:
        return None
    values = _along(arrays.Field((named[0],)).values(grid), (), up)
    if values is None or not np.nan_to_num(values).any():
        return None
    size = units.size(named[0].unit, "force")
    found = Samples(np.nan_to_num(values), xy, heading=named[0].text, has_unit=bool(size))
    return replace(found, values=found.values * (size or 1) * named[0].power)


def _moments(grid: Any, xy: Floats) -> Samples | None:
    """Only those that state a unit of moment for each length, as Mx_kNm_m does."""
    names = [arrays.parse(name) for name in grid.point_data]
    pair = [
        (name.text, size * name.power)
        for pattern in _MOMENTS
        for name in names
        if pattern.fullmatch(name.stem) and (size := units.size(name.unit, "line moment"))
    ]
    if len(pair) != 2:
        return None
    values = np.column_stack([size * np.asarray(grid.point_data[name]) for name, size in pair])
    known = np.isfinite(values).all(axis=1)
    return Samples(values[known], xy[known], heading=listed(name for name, _ in pair))


def _is_ground(points: Floats, across: Floats, up: int) -> bool:
    """A wide box of ground could pass for a thick raft in mm, but its bottom does not move.

    The fixed ends of springs do not either, but most of such a model's nodes are on its top.
    """
    heights, extent = points[:, up], np.ptp(points, axis=0)
    faces = [abs(heights - end) <= _HELD * extent[up] for end in (heights.min(), heights.max())]
    is_held = any(abs(across[face]).max() <= _HELD * abs(across).max() for face in faces)
    is_filled = (faces[0] | faces[1]).mean() < 0.5
    return bool(is_held and is_filled and extent[up] > _DEEP * extent.max())
