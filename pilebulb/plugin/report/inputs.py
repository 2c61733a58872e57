"""What went in: the case's keys exactly as they were read, its data files, and the versions."""

import platform
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pilebulb import __version__
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground
from pilebulb.model.layertable import Log
from pilebulb.model.message import about, clauses, msg, msg_in
from pilebulb.model.terms import term
from pilebulb.plugin.report.boreholes import borehole_sheet
from pilebulb.plugin.report.load_tables import load_sheets
from pilebulb.plugin.report.words import Table, Words

_LIBRARIES = ("numpy", "scipy", "numba", "gmsh", "meshio", "pyvista")
_HEADINGS = {
    "soil": msg("soil"),
    "thickness_m": msg("thickness (m)"),
    "E_MPa": msg("E (MPa)"),
    "E_increase_MPa_m": msg("growth of E (MPa/m)"),
    "Es_MPa": msg("Es (MPa)"),
    "G0_MPa": "G0 (MPa)",
    "poisson": msg("Poisson ratio"),
    "unit_weight_kN_m3": msg("unit weight (kN/m³)"),
    "qsik_kPa": msg("qsik (kPa)"),
    "qpk_kPa": msg("qpk (kPa)"),
    "su_kPa": "su (kPa)",
    "phi_deg": "φ′ (°)",
    "fak_kPa": msg("fak (kPa)"),
    "m_MN_m4": msg("m (MN/m⁴)"),
    "spt_n": msg("SPT N"),
    "density": msg("density"),
    "grain": msg("grain"),
    "hardness": msg("hardness"),
    "overconsolidated": msg("overconsolidated"),
    "lcpc_zeta": "LCPC ζ",
    "settles": msg("drags the piles down"),
    "xi_n": "ξn",
    "uplift_factor": "λ",
    "frk_MPa": msg("frk (MPa)"),
    "weathered_to": msg("weathered to"),
    "beta_s": "βs",
    "beta_p": "βp",
    "liquefaction_ratio": "N/Ncr",
    "void_ratio": msg("void ratio"),
    "liquidity_index": msg("liquidity index"),
    "water_ratio": msg("water ratio"),
    "compacted": msg("compacted"),
    "deep_plate_test": msg("deep plate test"),
}


def input_tables(case: Case, t: Words) -> list[Table]:
    """Keys and values stay as the case file spells them, in any language."""
    keys = [[key, value] for key, value in _flattened("", case) if not key.startswith("layer")]
    given = Table(
        t(msg("The case")),
        [t(msg_in("case file", "key")), t(msg("value"))],
        keys,
        [False, False],
        set(),
    )
    return [*_ground(case, t), given, *map(t.table, load_sheets(case))]


def _ground(case: Case, t: Words) -> Iterator[Table]:
    """The layers; or the boreholes and the layers of each, as the calculations take them."""
    if not case._holes.holes:
        yield _layers(msg("Layers"), case.ground, case._layers, t)
        return
    yield replace(t.table(borehole_sheet(case)), numeric=[False, True, True, True, True, False])
    for hole in case._holes.holes:
        title = msg("Layers of borehole {name}", name=hole.name)
        if case.site.level_m is not None:
            title = msg(
                "Layers of borehole {name}, from the site's level of {level:.12g} m",
                name=hole.name,
                level=case.site.level_m,
            )
        ground = hole.ground(case.site.rigid_base_m, case.site.water_table_m)
        yield _layers(title, ground, hole.log, t)


def _layers(title: str, ground: Ground, log: Log, t: Words) -> Table:
    strata = ground.strata
    layers = [s.layer.model_dump(exclude_none=True, exclude={"name"}) for s in strata]
    keys = [key for key in type(strata[0].layer).model_fields if any(key in row for row in layers)]
    rows = [
        [f"{s.number}", t.cell(s.name), _exactly(s.top), *(t(_cell(row.get(k, ""))) for k in keys)]
        for s, row in zip(strata, layers, strict=True)
    ]
    columns = ["", t(msg("layer")), t(msg("top (m)")), *(t(_HEADINGS[key]) for key in keys)]
    numeric = [True, False, True, *(any(isinstance(r.get(k), float) for r in layers) for k in keys)]
    if origins := log.origins:
        for row, stratum in zip(rows, strata, strict=True):
            row.append(
                t(
                    clauses(
                        about(_HEADINGS.get(o.key, o.key), o.source)
                        for o in origins[stratum.number - 1]
                    )
                )
            )
        columns, numeric = [*columns, t(msg("modulus from"))], [*numeric, False]
    return Table(t(title), columns, rows, numeric, set())


def _cell(value: Any) -> str:
    """A layer's words are all enumerations, and are shown by name."""
    if isinstance(value, bool):
        return msg("yes") if value else msg("no")
    return term(value) if value and isinstance(value, str) else _exactly(value)


def _flattened(key: str, value: Any, inner: bool = False) -> Iterator[tuple[str, str]]:
    """An entry within an entry, such as a borehole's layer, is `inner` and set in braces."""
    if isinstance(value, BaseModel):
        for name, item in value:
            if name in value.model_fields_set and item is not None:
                yield from _flattened(f"{key}.{name}".lstrip("."), item, inner)
    elif isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
        for number, entry in enumerate(value, 1):
            keys = ", ".join(" = ".join(pair) for pair in _flattened("", entry, inner=True))
            yield f"{key}[{number}]", f"{{ {keys} }}" if inner else keys
    else:
        yield key, _exactly(value)


def _exactly(value: Any) -> str:
    if isinstance(value, Path):
        return fingerprint(value)
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_exactly, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_exactly(item)}' for key, item in value.items())} }}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def fingerprint(path: Path) -> str:
    """A file's name, and enough of its hash to tell whether it has changed."""
    if not path.is_file():
        return path.name
    return f"{path.name} (SHA-256 {sha256(path.read_bytes()).hexdigest()[:12]})"


def versions() -> str:
    found = [f"pilebulb {__version__}", f"Python {platform.python_version()}"]
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found.append(f"{name} {metadata.version(name)}")
    return " · ".join(found)
