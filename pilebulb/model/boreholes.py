"""Several boreholes, each with its place and level, and their layers at the case's own depths."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pydantic import Field

from pilebulb.model import tables
from pilebulb.model.arrays import TOUCH
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Ground, Layer, Stratum
from pilebulb.model.layer_entries import MODULI, complete, entry_faults, plain, quoted
from pilebulb.model.layertable import Log, log_of
from pilebulb.model.message import about, join, listed, msg
from pilebulb.model.section import Number, Section
from pilebulb.model.tables import Table, TableSource

_KEY = "site.boreholes"
_SAME = 0.0101  # m: places and levels are surveyed to the centimetre


class Borehole(Section):
    """One `[[borehole]]`."""

    name: str = Field(min_length=1)
    """Its name, which also finds it in a file of several holes."""
    at: tuple[Number, Number] | None = None
    """Its place, [x, y], in the piles' coordinates; the file's if left out."""
    level_m: Number | None = None
    """Elevation of its top; the file's if left out."""
    layer: tuple[Layer, ...] = ()
    """Its layers from its own top. The case's `[[layer]]` entries complete them."""
    layers: TableSource | None = None
    """Its layers as a table, in place of those in `site.boreholes`."""


@dataclass(frozen=True, eq=False)
class Hole:
    """A borehole as the calculations need it. Depths are from the site's level."""

    name: str
    at: tuple[float, float] | None
    level: float | None
    log: Log
    top: float = 0.0
    """Depth of its top, if that is under the site's level. Its first layer is carried up."""

    def ground(self, rigid_base: float | None, water_table: float | None) -> Ground:
        return Ground.stack(self.log.layers, rigid_base, water_table)

    @property
    def end(self) -> float | None:
        """Depth to which it was logged; None if its last layer is endless."""
        thicknesses = [layer.thickness_m for layer in self.log.layers]
        return round(sum(filter(None, thicknesses)), 9) if thicknesses[-1] else None


class Holes(NamedTuple):
    holes: tuple[Hole, ...] = ()
    warnings: tuple[str, ...] = ()


def read_holes(
    given: Sequence[Borehole],
    shared: TableSource | None,
    entries: tuple[Layer, ...],
    level: float | None,
    construction: str | None,
) -> Holes:
    """The holes that are `given`, or else all in the `shared` file, cut to the site's `level`."""
    if faults := list(_faults(given, shared, entries)):
        raise InputError(join("\n", faults))
    if shared and not given:
        given = [
            Borehole(name=name) for name in tables.holes_in(shared, _KEY, construction) if name
        ]
        if not given:
            raise InputError(
                msg(
                    "{source}: no column names the holes. Add one headed hole, or for one hole "
                    "write layers in place of boreholes under [site].",
                    source=shared,
                )
            )
    holes, used = [], set[int]()
    for number, each in enumerate(given, 1):
        key = f"borehole[{number}]"
        if each.layer:
            log = _typed(each.layer, entries, key, used)
            holes.append(Hole(each.name, each.at, each.level_m, log))
        else:
            source, key = (each.layers, f"{key}.layers") if each.layers else (shared, _KEY)
            assert source is not None
            holes.append(_tabled(each, source, key, entries, construction, used))
    warnings: list[str] = [
        msg("layer[{number}] matches no layer of any borehole and is not used.", number=n + 1)
        for n in range(len(entries))
        if n not in used
    ]
    if shared and all(each.layer or each.layers for each in given):
        warnings.append(msg("site.boreholes is not used: every [[borehole]] has its own layers."))
    _check_apart(holes)
    datum = _datum(holes, level)
    holes = [_levelled(hole, datum, warnings) for hole in holes]
    return Holes(tuple(holes), tuple(warnings))


def _faults(
    given: Sequence[Borehole], shared: TableSource | None, entries: tuple[Layer, ...]
) -> Iterator[str]:
    if thick := [n for n, entry in enumerate(entries, 1) if entry.thickness_m]:
        yield msg(
            "layer[{number}].thickness_m: the boreholes give the thicknesses, and a [[layer]] "
            "only adds values to their layers of its name or soil. Remove it, or write the layer "
            "under [[borehole.layer]].",
            number=thick[0],
        )
    else:
        yield from entry_faults(entries, "[[borehole]]")
    seen: dict[str, int] = {}
    for number, each in enumerate(given, 1):
        if seen.setdefault(plain(each.name), number) != number:
            yield msg(
                "borehole[{number}].name: another borehole is named {name}. Rename one.",
                number=number,
                name=quoted(each.name),
            )
        if (each.layer and each.layers) or not (each.layer or each.layers or shared):
            yield msg(
                'borehole[{number}]: give one of [[borehole.layer]] and layers = "FILE", or '
                'neither and boreholes = "FILE" under [site].',
                number=number,
            )


def _typed(layers: Sequence[Layer], entries: tuple[Layer, ...], key: str, used: set[int]) -> Log:
    """Layers that are written in the case, completed by its entries as a table's rows are."""
    found, faults = [], list[str]()
    for number, layer in enumerate(layers, 1):
        where, keys = f"{key}.layer[{number}]", layer.model_dump(exclude_none=True)
        # A layer's own values come first, and that is no cause for a warning.
        used.update(complete(keys, {plain(layer.name or "")}, entries, where, [])[0])
        if layer.thickness_m is None and number < len(layers):
            faults.append(
                msg("{where}: no thickness. Only the last layer may leave it out.", where=where)
            )
        if not MODULI & keys.keys():
            faults.append(
                msg(
                    "{where}: no modulus. Add E_MPa or Es_MPa, there or in a [[layer]] of the "
                    "same name or soil.",
                    where=where,
                )
            )
        found.append(Layer(**keys))
    if faults:
        raise InputError(join("\n", faults))
    return Log(tuple(found))


def _tabled(
    each: Borehole,
    source: TableSource,
    key: str,
    entries: tuple[Layer, ...],
    construction: str | None,
    used: set[int],
) -> Hole:
    if not each.layers or (source.hole is None and tables.holes_in(source, key, construction)[1:]):
        source = source.stating(hole=each.name)
    if each.level_m is not None and source.ground_level_m is None:
        source = source.stating(ground_level_m=each.level_m)
    table = tables.read_table(source, "boreholes", key, construction=construction)
    log = log_of(table, source, entries, key, used)
    x, y, level = (_stated(table, quantity, source) for quantity in ("x", "y", "ground_level"))
    level = level if source.ground_level_m is None else source.ground_level_m
    at = None if x is None or y is None else (x, y)
    return Hole(each.name, each.at or at, level if each.level_m is None else each.level_m, log)


def _stated(table: Table, quantity: str, source: TableSource) -> float | None:
    """A value that is the whole hole's, from whichever of its rows give it."""
    values = [v for v in table.numbers.get(quantity, ()) if not math.isnan(v)]
    if values and max(values) - min(values) > _SAME:
        raise InputError(
            msg(
                "{source}: {quantity} differs between the rows of the hole {hole!r}. Give each "
                "hole one place and one level.",
                source=source,
                quantity=quantity,
                hole=table.about.get("hole", ""),
            )
        )
    return float(values[0]) if values else None


def _check_apart(holes: Sequence[Hole]) -> None:
    """A name that is mistyped in one row of a table would split a hole in two."""
    seen: dict[tuple[float, float], str] = {}
    for hole in holes:
        if hole.at and (other := seen.setdefault(hole.at, hole.name)) != hole.name:
            raise InputError(
                msg(
                    "borehole: {first} and {second} have the same place. If they are one hole, "
                    "spell its name alike; else mend a place, or use only one of them.",
                    first=quoted(other),
                    second=quoted(hole.name),
                )
            )


def _datum(holes: Sequence[Hole], level: float | None) -> float | None:
    """The elevation that depths start from. It is never guessed, since it places the tips."""
    levels = [hole.level for hole in holes if hole.level is not None]
    if (levels or level is not None) and (bare := [h.name for h in holes if h.level is None]):
        raise InputError(
            msg(
                "borehole: no level for {names}. Give each a [[borehole]] with its name and "
                "level_m, or add a column of ground_level_m to the table.",
                names=listed(bare),
            )
        )
    if level is None and levels and max(levels) - min(levels) > _SAME:
        raise InputError(
            msg(
                "site.level_m: missing. The boreholes' levels run from {low:g} to {high:g} m. Add "
                "the elevation of the ground surface, from which the case's depths are measured.",
                low=min(levels),
                high=max(levels),
            )
        )
    return level


def _levelled(hole: Hole, datum: float | None, warnings: list[str]) -> Hole:
    """The hole with ground above the site's level cut off, or its first layer carried up to it."""
    if datum is None or hole.level is None or abs(rise := round(hole.level - datum, 9)) <= TOUCH:
        return hole
    if hole.end is not None and hole.end <= rise + TOUCH:
        raise InputError(
            msg(
                "site.level_m: the whole of borehole {name} lies above {level:g} m. Check the "
                "levels.",
                name=hole.name,
                level=datum,
            )
        )
    first = hole.ground(None, None).at(max(rise, 0.0))
    gone, log = first.number - 1, hole.log
    if rise < 0:
        note = msg(
            "its top is {gap:.3g} m under site.level_m. Its first layer is carried up to the "
            "surface, and takes no friction there.",
            gap=-rise,
        )
        warnings.append(about(hole.name, note))
    elif gone:
        note = msg(
            "site.level_m is in its layer {number}, so that is layer 1 in the results.",
            number=first.number,
        )
        warnings.append(about(hole.name, note))
    layers = (_from(first, rise), *log.layers[gone + 1 :])
    return replace(hole, log=Log(layers, log.warnings, log.origins[gone:]), top=max(-rise, 0.0))


def _from(stratum: Stratum, depth: float) -> Layer:
    """The stratum's layer if it began at another depth."""
    layer, cut = stratum.layer, depth - stratum.top
    update = {"thickness_m": round(layer.thickness_m - cut, 9)} if layer.thickness_m else {}
    if layer.E_increase_MPa_m and cut > 0:
        update["E_MPa"] = stratum.E / 1e3 + layer.E_increase_MPa_m * cut
    return layer.model_copy(update=update)
