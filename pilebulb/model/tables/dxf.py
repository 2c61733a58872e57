"""Pile positions from the circles in a DXF drawing's model space."""

import codecs
import hashlib
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError
from pilebulb.model.tables.encoding import decode
from pilebulb.model.tables.extras import library, parsing
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_SAME = 0.005  # m: centres or diameters this close are one
_DIAMETERS = (0.08, 8.0)  # m: outside this range the drawing's unit is doubted
_MOST_ENTITIES = 2_000_000
_OUTLINES = {"ARC", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE"}
_LABEL = re.compile(r"[^\W\dØøΦφ]{0,4}[-#. ]?\d+(?:[-/]\d+)?[A-Za-z#]?")


@dataclass
class _Plan:
    """A drawing with its blocks expanded, in world coordinates and the drawing's unit."""

    units: int
    circles: dict[str, list[tuple[float, float, float]]] = field(default_factory=dict)
    """By layer: x, y and diameter."""
    unread: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    labels: list[tuple[float, float, str]] = field(default_factory=list)
    references: set[str] = field(default_factory=set)
    seen: int = 0

    def add(self, entities: Iterable[Any], matrix: Any, parent: str = "0", depth: int = 0) -> None:
        for entity in entities:
            self.seen += 1
            if self.seen > _MOST_ENTITIES or depth > 50:
                raise ValueError("its blocks hold themselves, or over 2,000,000 entities")
            kind = entity.dxftype()
            if kind not in {"CIRCLE", "INSERT", "TEXT", "MTEXT", "ATTRIB", *_OUTLINES}:
                continue
            if entity.dxf.invisible:  # a hidden state of a dynamic block
                continue
            layer = parent if entity.dxf.layer == "0" else entity.dxf.layer.upper()
            if kind == "CIRCLE":
                self._circle(entity, matrix, layer)
            elif kind == "INSERT":
                self._insert(entity, matrix, layer, depth)
            elif kind in _OUTLINES:
                self.unread[layer][kind.lower()] += 1
            elif _LABEL.fullmatch(text := entity.plain_text().strip()):
                at = entity.dxf.insert
                at = matrix.transform(at if kind == "MTEXT" else entity.ocs().to_wcs(at))
                self.labels.append((at.x, at.y, text))

    def _insert(self, entity: Any, matrix: Any, layer: str, depth: int) -> None:
        if (block := entity.block()) is None:
            raise ValueError(f"the block {entity.dxf.name} is used but not defined")
        if block.block.is_xref:
            self.references.add(entity.dxf.name)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            self.add(copy.attribs, matrix, layer, depth + 1)
            self.add(block, copy.matrix44() @ matrix, layer, depth + 1)
            self.seen += 1
            if self.seen > _MOST_ENTITIES:
                raise ValueError("it has over 2,000,000 entities")

    def _circle(self, entity: Any, matrix: Any, layer: str) -> None:
        """A circle lies in its own coordinate system, which a mirrored one has upside down."""
        own = entity.ocs()
        centre = matrix.transform(own.to_wcs(entity.dxf.center))
        u, v = (matrix.transform_direction(axis).vec2 for axis in (own.ux, own.uy))
        size = u.magnitude
        if abs(size - v.magnitude) > 1e-3 * size or abs(u.dot(v)) > 1e-3 * size**2:
            self.unread[layer]["stretched or tilted circle"] += 1
        else:
            diameter = 2 * abs(entity.dxf.radius) * size
            self.circles.setdefault(layer, []).append((centre.x, centre.y, diameter))


def read(source: TableSource, kind: str) -> RawTable:
    ezdxf = library("ezdxf", "dxf", source)
    with parsing(source, "DXF"), source.file.open("rb") as file:
        plan = _plan(ezdxf, source, hashlib.file_digest(file, "sha256").digest())
    if kind != "layout":  # after reading, so that damage is named whatever kind is tried
        raise InputError(f"{source}: a DXF drawing is read for pile positions only (group.layout).")
    layer = _layer(source, plan)
    circles = np.array(plan.circles[layer])
    if not np.isfinite(circles).all():
        raise InputError(f"{source}: a circle on {layer} has no finite centre or radius. Mend it.")
    unit = _unit(source, plan.units, float(np.median(circles[:, 2])))
    scale = _METRES[unit]
    kept, left_out, warnings = _one_each(circles * scale)
    x, y, diameter = circles[kept].T
    diameter = np.round(diameter * scale, 4)  # scaled blocks must not give 0.6 and 0.6000001
    if source.columns.get("diameter") != "":
        warnings.append(
            f"Diameters are those of the circles ({_span(diameter)}), in place of "
            'pile.diameter_m. If they are only symbols, add columns = { diameter = "" }.'
        )
    if unread := plan.unread[layer]:
        listed = ", ".join(f"{name}: {count}" for name, count in unread.items())
        warnings.append(f"Layer {layer} also has shapes that are not read as piles ({listed}).")
    if plan.references:
        listed = ", ".join(sorted(plan.references))
        warnings.append(f"External references are not read ({listed}). Bind any that hold piles.")
    return RawTable(
        ("x", "y", "diameter", "name"),
        (x, y, diameter / scale, _names(circles[kept], plan.labels)),
        (unit, unit, unit, ""),
        kept + 1,
        left_out,
        warnings,
        {"format": "DXF", "layer": layer},
    )


@lru_cache(maxsize=1)
def _plan(ezdxf: Any, source: TableSource, digest: bytes) -> _Plan:
    """Parsing is slow, so the last drawing is kept while its digest stays the same."""
    with source.file.open("rb") as file:
        marked = file.read(3).startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE))
    if marked:
        drawing = ezdxf.read(io.StringIO(decode(source.file.read_bytes())[0]))
    else:
        drawing = ezdxf.readfile(source.file, encoding=source.encoding)
    plan = _Plan(drawing.units)
    plan.add(drawing.modelspace(), ezdxf.math.Matrix44())
    return plan


def _layer(source: TableSource, plan: _Plan) -> str:
    """CAD ignores the case of a layer's name."""
    layers = sorted(plan.circles, key=lambda name: -len(plan.circles[name]))
    if not layers:
        raise InputError(
            f"{source}: no circles in model space. Draw each pile as a circle, bind external "
            "references, or give a table of x and y."
        )
    chosen = (source.layer or "").strip().upper()
    if chosen in layers or (not chosen and len(layers) == 1):
        return chosen or layers[0]
    listed = ", ".join(f"{name} ({len(plan.circles[name])})" for name in layers)
    absent = f"no circles on {source.layer}, only" if chosen else "circles"
    likely = next((name for name in layers if re.search("PILE|桩", name)), layers[0])
    raise Unsettled(f"it has {absent} on the layers {listed}. Choose one", layer=likely)


def _unit(source: TableSource, code: int, diameter: float) -> str:
    """The unit stated in the case, or else the drawing's if it makes piles of the circles."""
    stated = {source.units[q].strip().lower() for q in ("x", "y", "diameter") if q in source.units}
    if len(stated) > 1 or not stated <= _METRES.keys():
        raise InputError(f"{source}: give a drawing one unit, of {', '.join(_METRES)}.")
    if stated:
        return stated.pop()
    fits = [name for name, m in _METRES.items() if _DIAMETERS[0] <= diameter * m <= _DIAMETERS[1]]
    if (unit := _INSUNITS.get(code)) is not None and unit in fits:
        return unit
    doubt = f"its unit is {unit}, yet" if unit else "it names no usual unit ($INSUNITS), and"
    likely = next((name for name in ("mm", "m") if name in fits), "mm")
    raise Unsettled(
        f"{doubt} its circles are {diameter:g} across. State the unit", units={"x": likely}
    )


def _one_each(circles: Floats) -> tuple[Ints, list[tuple[int, str]], list[str]]:
    """Of the circles about one centre, keep the smallest: it is the shaft."""
    from scipy.spatial import KDTree

    tree, size = KDTree(circles[:, :2]), circles[:, 2]
    owner = np.full(len(circles), -1)
    for i in np.argsort(size.round(4), kind="stable"):
        if owner[i] < 0:
            near = np.array(tree.query_ball_point(circles[i, :2], _SAME))
            owner[near[owner[near] < 0]] = i
    kept, outer = owner == np.arange(len(circles)), size > size[owner] + _SAME
    left_out = [
        (int(i) + 1, f"{'it surrounds' if outer[i] else 'it repeats'} circle {owner[i] + 1}")
        for i in np.flatnonzero(~kept)
    ]
    warnings = []
    if repeats := int((~kept & ~outer).sum()):
        warnings.append(f"Circles drawn twice count once ({repeats} left out).")
    if outer.any():
        warnings.append(
            f"{len(set(owner[outer]))} of {kept.sum()} piles have concentric circles. The inner "
            f"is taken as the shaft; if the outer ({_span(size[outer])}) is a bell, give it "
            "under [pile.bell]."
        )
    return np.flatnonzero(kept), left_out, warnings


def _span(sizes: Floats) -> str:
    return " to ".join(dict.fromkeys(f"{size:.4g}" for size in (sizes.min(), sizes.max()))) + " m"


def _names(piles: Floats, labels: list[tuple[float, float, str]]) -> list[str]:
    """Each pile's nearest label, if every pile has its own and no two read alike."""
    from scipy.spatial import KDTree

    if labels:
        at = np.array([label[:2] for label in labels])
        distance, nearest = KDTree(at).query(piles[:, :2])
        mutual = KDTree(piles[:, :2]).query(at[nearest])[1] == np.arange(len(piles))
        names = [labels[i][2] for i in nearest]
        if (mutual & (distance <= 3 * piles[:, 2])).all() and len(set(names)) == len(names):
            return names
    return [""] * len(piles)
