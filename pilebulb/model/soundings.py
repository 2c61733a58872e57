"""Cone and standard penetration tests, as checked arrays."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pilebulb.model.arrays import Bools, Floats
from pilebulb.model.errors import InputError
from pilebulb.model.tables import read_table

_HARDEST_CONE = 150e3  # kPa: beyond what any rig can push
_ROD_CHANGE = 0.1  # m: how far a cone may spring back while a rod is added


@dataclass(frozen=True, eq=False)
class Sounding:
    """One quantity (kPa or blows, never negative) at two or more depths (m), from the top."""

    depth: Floats
    value: Floats
    warnings: tuple[str, ...] = ()


def read_cpt(path: Path) -> dict[str, Sounding]:
    """Whichever of "qc" and "fs" the table has. Empty and negative cells are not readings."""
    columns = read_table(path, "cpt").numbers
    depth, found = columns["depth"], {}
    _check_order(path, depth, (np.maximum.accumulate(depth) - depth)[1:] > _ROD_CHANGE)
    order = np.argsort(depth, kind="stable")
    depth = depth[order]
    for name in ("qc", "fs"):
        value = columns.get(name, np.full_like(depth, np.nan))[order]
        read, negative = value >= 0, int((value < 0).sum())
        if len(set(depth[read])) > 1:
            left = (f"site.cpt: negative readings of {name} are left out ({negative} of them).",)
            found[name] = Sounding(depth[read], value[read], left if negative else ())
    if not found:
        raise InputError(f"{path}: no sounding. Give qc_MPa or fs_kPa at two depths or more.")
    if "qc" in found and (most := found["qc"].value.max()) > _HARDEST_CONE:
        raise InputError(
            f"{path}: qc reaches {most / 1e3:g} MPa, more than a cone can measure. Check that it "
            "is not in kPa, and leave void readings empty."
        )
    if len(found) == 2 and 0 < found["fs"].value.mean() < 2e-4 * found["qc"].value.mean():
        raise InputError(f"{path}: fs is under 0.02% of qc. Check that it is in kPa, not MPa.")
    return found


def read_spt(path: Path) -> Sounding:
    columns = read_table(path, "spt").numbers
    depth = columns["depth"]
    _check_order(path, depth, np.diff(depth) <= 0)
    if len(depth) < 2:
        raise InputError(f"{path}: only one test. Give two or more, or spt_n in each layer.")
    return Sounding(depth, columns["spt"])


def _check_order(path: Path, depth: Floats, wrong: Bools) -> None:
    if wrong.any():
        i = int(wrong.argmax())
        raise InputError(
            f"{path}: the depth {depth[i + 1]:g} m follows {depth[i]:g} m. List one sounding, "
            "from the top down."
        )
