"""Layers from a table or a borehole log, completed by the case's `[[layer]]` entries."""

import math
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from pilebulb.model import tables
from pilebulb.model.causes import requirement
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Layer
from pilebulb.model.layer_entries import (
    KEY,
    MODULI,
    Keys,
    ask_for_moduli,
    complete,
    entry_faults,
    plain,
    quoted,
)
from pilebulb.model.message import about, join, msg, msg_in, sentences
from pilebulb.model.moduli import Origin, account
from pilebulb.model.soils import classify
from pilebulb.model.tables import Table, TableSource

_ROUNDING = 0.0101  # m: logs give depths and thicknesses to the centimetre
# A table's quantity: the layer's key, and that key's unit in m, kN and kPa.
_NUMBERS = {
    "E": ("E_MPa", 1e3),
    "Es": ("Es_MPa", 1e3),
    "poisson": ("poisson", 1.0),
    "unit_weight": ("unit_weight_kN_m3", 1.0),
    "qsik": ("qsik_kPa", 1.0),
    "qpk": ("qpk_kPa", 1.0),
    "fak": ("fak_kPa", 1.0),
    "su": ("su_kPa", 1.0),
    "spt_n": ("spt_n", 1.0),
    "frk": ("frk_MPa", 1e3),
    "m": ("m_MN_m4", 1e3),
    **{key: (key, 1.0) for key in ("lcpc_zeta", "beta_s", "beta_p", "liquefaction_ratio")},
    **{key: (key, 1.0) for key in ("void_ratio", "liquidity_index", "water_ratio")},
}
_FLAGS = {"true": True, "yes": True, "是": True, "false": False, "no": False, "否": False}


class Log(NamedTuple):
    layers: tuple[Layer, ...]
    warnings: tuple[str, ...] = ()
    origins: tuple[tuple[Origin, ...], ...] = ()
    """For each layer, where its moduli came from. Empty if there is no table or sounding."""
    derived: tuple[int, ...] = ()
    """The numbers of the layers whose moduli are from the sounding."""
    strengths: frozenset[tuple[int, str]] = frozenset()
    """Each su_kPa and phi_deg that is from the sounding, as a layer's number and the key."""

    def moduli_from(self, table: str) -> list[str]:
        """Warnings that say where the moduli came from, if the table did not give them all."""
        soils = [layer.soil for layer in self.layers]
        return [about(table, line) for line in account(soils, self.origins)] if self.origins else []


def read_layers(
    source: TableSource, overrides: tuple[Layer, ...] = ()
) -> tuple[tuple[Layer, ...], tuple[str, ...]]:
    """The table's layers from the surface down, and warnings."""
    return read_log(source, overrides, None)[:2]


def read_log(
    source: TableSource,
    overrides: tuple[Layer, ...],
    construction: str | None,
    sounded: bool = False,
) -> Log:
    """The layers of a table, for a pile of this construction.

    A row takes what it lacks from the entry of its name, then from the entry of its soil. An
    entry with neither name nor soil serves the rows that no other matches. If the ground was
    `sounded`, a row may be left without a modulus.
    """
    table = tables.read_table(source, "layers", KEY, construction=construction)
    return log_of(table, source, overrides, sounded=sounded)


def log_of(
    table: Table,
    source: TableSource,
    overrides: tuple[Layer, ...],
    key: str = KEY,
    shared: set[int] | None = None,
    sounded: bool = False,
) -> Log:
    """The layers of a table that `key` names.

    If other tables share the entries, one may match no row here: those that do join `shared`.
    """
    warnings, faults = list(table.warnings), list(entry_faults(overrides))
    layers, origins, used, bare = [], [], set[int](), []
    columns = {
        _NUMBERS[c.quantity][0]: msg("the column {heading!r}", heading=c.heading)
        for c in table.columns
        if c.quantity in ("E", "Es")
    }
    for i, thickness in enumerate(_thicknesses(source, table)):
        where = msg("{source}, row {row}", source=source, row=table.rows[i])
        if thickness == 0:
            warnings.append(
                msg(
                    "{key}: row {row} has no thickness and is left out.",
                    key=key,
                    row=table.rows[i],
                )
            )
            continue
        keys = _row(table, i, warnings, key)
        names = {plain(table.texts[q][i]) for q in ("name", "soil") if q in table.texts}
        own = [Origin(k, column, False) for k, column in columns.items() if k in keys]
        matched, supplied = complete(keys, names, overrides, where, warnings, key)
        origins.append((*own, *supplied))
        used.update(matched)
        if not MODULI & keys.keys():
            bare.append((int(table.rows[i]), keys, matched))
        if "soil" not in keys and "name" in keys and "soil" in table.texts:
            warnings.append(
                msg(
                    "{key}: the soil of row {row} is unclear. Methods that need it want a "
                    "[[layer]] with name = {name} and its soil.",
                    key=key,
                    row=table.rows[i],
                    name=quoted(keys["name"]),
                )
            )
        try:
            layers.append(Layer(**keys, thickness_m=None if math.isnan(thickness) else thickness))
        except ValidationError as error:
            faults += [
                msg(
                    "{where}, {key}: {requirement}",
                    where=where,
                    key=e["loc"][0],
                    requirement=requirement(e),
                )
                for e in error.errors()
            ]
    if shared is None:
        _unmatched(source, overrides, used, faults, warnings)
    else:
        shared |= used
    if bare and not sounded:
        faults += ask_for_moduli(source, bare)
    if faults or not layers:
        raise InputError(
            join("\n", faults)
            or msg("{source}: no layer has a thickness. Give one.", source=source)
        )
    log = Log(tuple(layers), (), tuple(origins))
    warnings += log.moduli_from(key) if shared is None else []
    return log._replace(warnings=tuple(dict.fromkeys(warnings)))


def _unmatched(
    source: TableSource,
    overrides: tuple[Layer, ...],
    used: set[int],
    faults: list[str],
    warnings: list[str],
) -> None:
    for n in (n for n in range(len(overrides)) if n not in used):
        if name := overrides[n].name:
            faults.append(
                msg(
                    "layer[{number}].name: no row of {source} is named {name}. Copy the row's "
                    "whole name, or match by soil alone.",
                    number=n + 1,
                    source=source,
                    name=quoted(name),
                )
            )
        else:
            warnings.append(
                msg(
                    "layer[{number}] matches no row of {key} and is not used.",
                    number=n + 1,
                    key=KEY,
                )
            )


def _thicknesses(source: TableSource, table: Table) -> list[float]:
    """From any of top, bottom and thickness, which must agree. NaN for an endless last layer."""
    empty = np.full(len(table), np.nan)
    tops, bottoms, given = (table.numbers.get(q, empty) for q in ("top", "bottom", "thickness"))
    found, reached = [], 0.0
    for i, (top, bottom, thickness) in enumerate(zip(tops, bottoms, given, strict=True)):
        where = msg("{source}, row {row}", source=source, row=table.rows[i])
        start = bottom - thickness if math.isnan(top) else top
        if abs(start - reached) > _ROUNDING:
            raise InputError(_misfit(where, start, reached, table.rows[i - 1] if i else None))
        if abs(bottom - start - thickness) > _ROUNDING:
            raise InputError(
                msg(
                    "{where}: {top:g} m to {bottom:g} m is not {thickness:g} m thick. Mend one.",
                    where=where,
                    top=top,
                    bottom=bottom,
                    thickness=thickness,
                )
            )
        ends = [bottom, (reached if math.isnan(top) else top) + thickness, *tops[i + 1 : i + 2]]
        end = next((float(end) for end in ends if not math.isnan(end)), math.nan)
        if math.isnan(end) and i + 1 < len(table):
            raise InputError(
                msg("{where}: no thickness. Only the last layer may leave it out.", where=where)
            )
        if end < reached - 1e-9:
            raise InputError(
                msg(
                    "{where}: it ends at {end:g} m, above its top at {reached:g} m. List the "
                    "layers from the surface down, with depths positive.",
                    where=where,
                    end=end,
                    reached=reached,
                )
            )
        found.append(round(end - reached, 9))
        reached = end
    return found


def _misfit(where: str, start: float, reached: float, above: int | None) -> str:
    """The fault of a row that does not start where the row `above`, or the surface, leaves off."""
    fault = (
        msg_in("between layers", "a gap")
        if start > reached
        else msg_in("between layers", "an overlap")
    )
    if above is None:
        found = msg(
            "it starts {start:g} m deep, and the ground surface is at {reached:g} m.",
            start=start,
            reached=reached,
        )
    else:
        found = msg(
            "it starts {start:g} m deep, and row {above} ends at {reached:g} m.",
            start=start,
            above=above,
            reached=reached,
        )
    mend = msg("List the layers from the surface down, each starting where the last ends.")
    return about(where, about(fault, sentences([found, mend])))


def _row(table: Table, i: int, warnings: list[str], table_key: str) -> Keys:
    """The keys that a row gives. Its own columns come before what its description says."""
    text = {quantity: cells[i].strip() for quantity, cells in table.texts.items()}
    name, soil = text.get("name", ""), text.get("soil", "")
    keys: Keys = {"name": name or soil}
    found = classify(name, soil, text.get("grain", ""), text.get("density", ""))
    keys |= found._asdict()
    for key in ("density", "grain"):
        if text.get(key) and keys[key] is None and found.soil in ("sand", "gravel", None):
            warnings.append(
                msg(
                    "{key}: row {row}: the {quantity} {text!r} is not one class, and is not used.",
                    key=table_key,
                    row=table.rows[i],
                    quantity=key,
                    text=text[key],
                )
            )
    keys["hardness"] = plain(text.get("hardness", "")).replace(" ", "_")
    for key in ("overconsolidated", "deep_plate_test"):
        flag = plain(text.get(key, ""))
        keys[key] = _FLAGS.get(flag, flag)
    for key in ("weathered_to", "compacted"):
        keys[key] = classify(words := text.get(key, "")).soil or words.strip("-/—–")
    for quantity, (key, unit) in _NUMBERS.items():
        if quantity in table.numbers and not math.isnan(value := table.numbers[quantity][i]):
            keys[key] = float(f"{value / unit:.12g}")
    keys["su_kPa"] = keys.get("su_kPa") or None  # reports put 0 against a sand
    return {key: value for key, value in keys.items() if value not in (None, "")}
