"""The `[load_test]` section of a case, and its records as checked arrays."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from pilebulb.model import tables
from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.section import Flag, Fraction, Number, Positive, Section
from pilebulb.model.tables import TableSource


class LoadTest(Section):
    """`[load_test]`: a static load test on a pile like the case's."""

    file: TableSource | None = None
    """A table of load_kN and settlement_mm, in the order of the test."""
    stiffness_MN_m: Positive | None = None
    """The pile's head stiffness, in place of the curve's."""
    gauges: TableSource | None = None
    """A table of load_kN, settlement_mm, depth_m, and strain_ue or force_kN."""
    calibrate: Flag = False
    """Whether to scale the ground's moduli so that one elastic pile matches the test."""
    EA_MN: Positive | None = None
    """The test pile's axial rigidity, in place of the concrete section's."""
    limit_mm: Positive | None = None
    """Settlement at a gradual curve's ultimate load, in place of 40 mm or 0.05 D."""
    shortening: Flag = True
    """Whether that limit grows by the shaft's shortening, QL/2EA, for a pile over 40 m long."""
    other_files: tuple[TableSource, ...] = ()
    """The tests of other, like piles, which share in the design's ultimate load."""
    other_ultimates_kN: tuple[Positive, ...] = ()
    """The same for tests of which only the ultimate load is at hand."""
    drop_highest: Flag = False
    """Where tests scatter by over 30%: drop the highest until they do not, not take the lowest."""
    steep_ratio: Annotated[Number, Field(gt=1)] = 5.0
    """A steep drop is a step that settles this many times the one before."""
    steep_total_mm: Positive = 40.0
    """A steep drop ends at more than this settlement."""
    curved_below: Fraction = 0.9
    """The secant is the stiffness when it is under this share of the initial tangent."""
    levelled_below: Fraction = 0.1
    """Friction has levelled off when its last slope is at most this share of its secant."""


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """Head load (kN) and settlement (m) in the order of the test, from (0, 0)."""

    load: Floats
    settlement: Floats
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Gauges:
    """`reading[i, j]` is at `load[i]` (kN, from 0) and `depth[j]` (m), compression positive."""

    load: Floats
    depth: Floats
    reading: Floats
    is_strain: bool
    """Whether readings are strains, or else forces in kN."""
    curve: LoadCurve | None
    """The head's settlement at the same loads, if the table has it."""
    dead: tuple[float, ...]
    """Depths of gauges that were left out because they have empty readings."""
    warnings: tuple[str, ...] = ()


def read_curve(path: TableSource, key: str = "load_test.file") -> LoadCurve:
    table = tables.read_table(path, "load_test", key)
    curve = _curve(path, table.numbers["load"], table.numbers["settlement"])
    return replace(curve, warnings=table.warnings)


def read_gauges(path: TableSource) -> Gauges:
    table = tables.read_table(path, "gauges", "load_test.gauges")
    columns = table.numbers
    if ("strain" in columns) == ("force" in columns):
        raise InputError(msg("{path}: give one of the columns strain_ue and force_kN.", path=path))
    value = columns["strain" if "strain" in columns else "force"]
    rows = np.column_stack([columns["load"], columns.get("settlement", np.nan * value), value])
    depth = np.unique(columns["depth"])
    levels = [_level(rows[columns["depth"] == z]) for z in depth]
    load = levels[0][:, 0]
    for z, level in zip(depth, levels, strict=True):
        if not np.array_equal(level[:, 0], load):
            raise InputError(
                msg(
                    "{path}: the gauges at {first:g} and {second:g} m differ in their load steps. "
                    "Give every gauge a row at every step, with an empty cell for a lost reading.",
                    path=path,
                    first=depth[0],
                    second=z,
                )
            )
    _, settlements, reading = np.stack(levels).T
    settlement, live = np.fmax.reduce(settlements, axis=1), ~np.isnan(reading).any(axis=0)
    if (np.fmin.reduce(settlements, axis=1) < settlement).any():
        raise InputError(
            msg("{path}: settlement_mm differs between gauges. Give the head's alone.", path=path)
        )
    if not live.any() or load.max() == 0:
        raise InputError(
            msg("{path}: no gauge has a reading at every load step. Fill the gaps.", path=path)
        )
    if 0 < np.isnan(settlement).sum() < len(load):
        raise InputError(
            msg("{path}: settlement_mm is empty at some steps. Give all of it or none.", path=path)
        )
    curve = None if np.isnan(settlement).all() else _curve(path, load, settlement)
    load, reading = _from_rest(load, reading[:, live])
    if reading[load.argmax()].sum() <= 0:
        raise InputError(
            msg("{path}: the gauges show no compression. Give compression as positive.", path=path)
        )
    dead = tuple(depth[~live])
    return Gauges(load, depth[live], reading, "strain" in columns, curve, dead, table.warnings)


def _level(rows: Floats) -> Floats:
    """One depth's (load, settlement, reading) rows, with those of one moment averaged."""
    changed = np.diff(np.nan_to_num(rows[:, :2]), axis=0).any(axis=1)
    moments = np.split(rows, np.flatnonzero(changed) + 1)
    return np.array([[*moment[0, :2], moment[:, 2].mean()] for moment in moments])


def _from_rest(load: Floats, reading: Floats) -> tuple[Floats, Floats]:
    """Start at no load and no reading. The last reading before any load is the datum."""
    first = int((load > 0).argmax())
    datum = reading[first - 1] if first else 0.0
    return np.insert(load[first:], 0, 0.0), np.insert(reading[first:] - datum, 0, 0.0, axis=0)


def _curve(path: TableSource, load: Floats, settlement: Floats) -> LoadCurve:
    if load.max() == 0:
        raise InputError(
            msg("{path}: load_kN is zero throughout. Give the test's load steps.", path=path)
        )
    load, settlement = _from_rest(load, settlement)
    if settlement[load == load.max()].max() <= 0:
        raise InputError(
            msg(
                "{path}: the pile has not settled at the largest load. Give settlement_mm as "
                "positive downward.",
                path=path,
            )
        )
    return LoadCurve(load, settlement)
