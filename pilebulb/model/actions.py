"""Each load of a case as a force and a moment on a part of the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError
from pilebulb.model.layout import Layout
from pilebulb.model.loads import Load
from pilebulb.model.message import about, join, listed, msg
from pilebulb.model.outlines import SAME_POINT, place, polygons_of
from pilebulb.model.slab import Slab

Kind = Literal["column", "wall", "area"]
WALL_THICKNESS = 0.3  # m, if none is given: unlike a column's size, it hardly moves the moments
_COLUMN_SIDE = 0.6  # m, if none is given and no pile stands under it
_WIDEST = 50.0  # m: no column is so wide, and none so slim in mm
_MOST_LISTED = 5


@dataclass(frozen=True, eq=False)
class Action:
    """A downward `force` (kN) through `at`, and a `moment` (Mx, My) in kNm.

    They act as a pressure on the polygons `footprint`, which varies linearly to give both. The
    `horizontal` force (x, y) and the `torsion` act likewise, as a shear on the footprint.
    """

    name: str
    kind: Kind
    footprint: Any
    at: tuple[float, float]
    force: float
    moment: tuple[float, float] = (0.0, 0.0)
    case: str | None = None
    line: tuple[tuple[float, float], ...] = ()
    """The ends of a wall."""
    horizontal: tuple[float, float] = (0.0, 0.0)
    torsion: float = 0.0
    """kNm about the vertical through `at`, turning x towards y."""
    height: float = 0.0
    """m from the piles' heads up to the horizontal force: the raft's mean thickness under it."""

    @property
    def is_horizontal(self) -> bool:
        return any(self.horizontal) or bool(self.torsion)

    def times(self, factor: float) -> "Action":
        (mx, my), (hx, hy) = self.moment, self.horizontal
        return replace(
            self,
            force=factor * self.force,
            moment=(factor * mx, factor * my),
            horizontal=(factor * hx, factor * hy),
            torsion=factor * self.torsion,
        )

    def first_moment(self, origin: Sequence[float] | Floats) -> Floats:
        """Σ force·(x, y), measured from `origin`: the moments (My, Mx) about it."""
        return np.asarray(self.force * np.subtract(self.at, origin) + self.moment[::-1])

    def resultant(self, origin: Sequence[float] | Floats) -> Floats:
        """(F, My, Mx, Hx, Hy, T) about `origin` at the level of the piles' heads.

        The moments include the horizontal force times its height.
        """
        (dx, dy), (hx, hy) = np.subtract(self.at, origin), self.horizontal
        moment = self.first_moment(origin) + self.height * np.array(self.horizontal)
        return np.array([self.force, *moment, hx, hy, self.torsion + dx * hy - dy * hx])


def spread(name: str, shape: Any, force: float, case: str | None = None) -> Action:
    """An even pressure on a shape."""
    return Action(name, "area", shape, (shape.centroid.x, shape.centroid.y), force, case=case)


def with_moment(parts: Sequence[Action], moment: tuple[float, float]) -> list[Action]:
    """The parts of one load, with its moment (Mx, My) as one linear pressure over them all.

    p = g·(x − x̄), where I·g = (My, Mx), and x̄ and I are the whole's centroid and second moments.
    So the opposite walls of a core push and pull.
    """
    if len(parts) == 1 or not any(moment):
        return [replace(part, moment=moment) for part in parts]
    areas = np.array([part.footprint.area for part in parts])
    arms = np.array([part.at for part in parts]) - parts[0].at
    arms -= np.average(arms, 0, areas)
    own = np.array([_second_moments(part) for part in parts])
    gradient = np.linalg.solve(own.sum(axis=0) + (areas * arms.T) @ arms, moment[::-1])
    each = zip(parts, (areas * (arms @ gradient)).tolist(), (own @ gradient).tolist(), strict=True)
    return [replace(a, force=a.force + more, moment=(mx, my)) for a, more, (my, mx) in each]


def with_shear(
    parts: Sequence[Action], horizontal: tuple[float, float], torsion: float
) -> list[Action]:
    """The parts of one load, with its horizontal force and torsion as one shear over them all.

    τ = H/A + T·(ȳ − y, x − x̄)/J, where J is the whole's polar moment of area about its centroid.
    """
    if len(parts) == 1 or not (any(horizontal) or torsion):
        return [replace(part, horizontal=horizontal, torsion=torsion) for part in parts]
    areas = np.array([part.footprint.area for part in parts])
    arms = np.array([part.at for part in parts]) - parts[0].at
    arms -= np.average(arms, 0, areas)
    own = np.array([_second_moments(part).trace() for part in parts])
    twist = torsion / (own.sum() + areas @ (arms**2).sum(axis=1))
    shears = np.divide(horizontal, areas.sum()) + twist * arms[:, ::-1] * [-1, 1]
    each = zip(parts, (areas[:, None] * shears).tolist(), (twist * own).tolist(), strict=True)
    return [replace(a, horizontal=(hx, hy), torsion=about) for a, (hx, hy), about in each]


def _second_moments(part: Action) -> Floats:
    """∫ x·xᵀ dA of its footprint about `at`, from the triangles that its edges make with that."""
    import shapely

    total = np.zeros((2, 2))
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(part.footprint))):
        corners = shapely.get_coordinates(ring) - part.at
        arms = np.stack([corners[:-1], corners[1:], corners[:-1] + corners[1:]], axis=1)
        total += np.einsum("e,eni,enj->ij", np.linalg.det(arms[:, :2]) / 24, arms, arms)
    return total


@dataclass
class Placing:
    """Puts the case's `[[load]]` entries on its foundation."""

    piles: Layout
    slab: Slab | None
    warnings: list[str] = field(default_factory=list)
    unsized: list[str] = field(default_factory=list)
    """The columns whose size had to be assumed."""

    def actions(self, loads: Sequence[Load]) -> list[Action]:
        """Raises `InputError` with a line for each load that is at fault."""
        found, faults = [], []
        for number, entry in enumerate(loads, 1):
            try:
                rows = list(self._rows(entry, f"load[{number}]"))
            except InputError as error:
                faults.append(str(error))
                continue
            for key, load in rows:
                try:
                    found += [self._on_top(self._on_raft(key, a)) for a in self._of(load, key)]
                except InputError as error:
                    faults.append(str(error))
        if len(faults) > _MOST_LISTED:
            more = len(faults) - _MOST_LISTED
            faults[_MOST_LISTED:] = [msg("load: {more} more loads are at fault.", more=more)]
        if faults:
            raise InputError(join("\n", faults))
        return found

    def size_warnings(self) -> list[str]:
        if not (names := list(dict.fromkeys(self.unsized))):
            return []
        return [
            msg(
                "Columns with no size_m ({names}) are taken as {side:g} m square. The raft's "
                "moment under a column depends on its size.",
                names=listed([*names[:_MOST_LISTED], *["…"][: len(names) > _MOST_LISTED]]),
                side=_COLUMN_SIDE,
            )
        ]

    def _rows(self, entry: Load, key: str) -> Iterator[tuple[str, Load]]:
        if entry.file is None:
            yield key, entry
        else:
            from pilebulb.model.load_table import read_loads

            yield from read_loads(entry, key, self.warnings)

    def _of(self, load: Load, key: str) -> list[Action]:
        _refuse_mixed(load, key)
        name, moment = load.name or key, load.moment_kNm or (0.0, 0.0)
        if load.line is not None:
            found = self._wall(load, key, name)
        elif load.outline is not None or load.pressure_kPa is not None:
            found = self._areas(load, key, name)
        else:
            found = [self._column(load, name)]
        found = with_shear(found, load.horizontal_kN or (0.0, 0.0), load.torsion_kNm or 0.0)
        return [replace(action, case=load.case) for action in with_moment(found, moment)]

    def _column(self, load: Load, name: str) -> Action:
        import shapely

        piles = self.piles
        if load.at is not None:
            x, y = load.at
        elif len(piles) or self.slab is None:
            x, y = piles.xy.mean(axis=0).tolist()
        else:
            x, y = self.slab.plan.centroid.coords[0]
        near = piles.beside(x)
        under = near[piles.offsets(near, (x, y)) < piles.each("half_width")[near]]
        if load.size_m is None and len(under):
            footprint = piles.footprint(under[0], (x, y))
        else:
            self.unsized += [name] if load.size_m is None else []
            dx, dy = np.broadcast_to(load.size_m or _COLUMN_SIDE, 2) / 2
            footprint = shapely.box(x - dx, y - dy, x + dx, y + dy)
        return Action(name, "column", footprint, (x, y), load.vertical_kN or 0.0)

    def _wall(self, load: Load, key: str, name: str) -> list[Action]:
        import shapely

        legs = [shapely.LineString(ends) for ends in pairwise(load.line or ())]
        if not (legs := [leg for leg in legs if leg.length > SAME_POINT]):
            raise InputError(
                msg("{key}.line: it has no length. Give two points, as [[x, y], [x, y]].", key=key)
            )
        per_metre = load.vertical_kN_m or (load.vertical_kN or 0.0) / sum(shapely.length(legs))
        half = float(np.min(load.size_m or WALL_THICKNESS)) / 2
        for leg in legs:
            self._require_inside(key, leg)
        strips = [leg.buffer(half, cap_style="flat") for leg in legs]
        return [
            replace(
                spread(name, strip, float(per_metre * leg.length)),
                kind="wall",
                line=tuple(leg.coords),
            )
            for leg, strip in zip(legs, strips, strict=True)
        ]

    def _areas(self, load: Load, key: str, name: str) -> list[Action]:
        """A loaded area may span an opening, which then takes no load."""
        if load.outline is None and self.slab is None:
            raise InputError(
                msg(
                    "{key}.pressure_kPa: there is no raft for it to act on. Add an outline.",
                    key=key,
                )
            )
        if load.outline is None:
            shapes = list(self.slab.caps) if self.slab else []
        else:
            shapes = polygons_of(load.outline, f"{key}.outline", self.warnings)
        if self.slab:
            for shape in shapes:
                self._require_inside(key, shape, self.slab.footprint)
            cut = [shape.intersection(cap) for shape in shapes for cap in self.slab.caps_at(shape)]
            if not (cut := [part for part in cut if part.area > SAME_POINT**2]):
                self._require_inside(key, shapes[0])
            shapes = cut
        pressure = load.pressure_kPa or (load.vertical_kN or 0.0) / sum(s.area for s in shapes)
        return [spread(name, shape, pressure * shape.area) for shape in shapes]

    def _on_raft(self, key: str, action: Action) -> Action:
        """A column or a wall on the raft's edge acts on the part of it that is over the raft."""
        if self.slab is None or action.kind == "area":
            return action
        import shapely

        self._require_inside(key, shapely.Point(action.at))
        cap = self.slab.caps[self.slab.cap_of(np.array([action.at]))[0]]
        return replace(action, footprint=action.footprint.intersection(cap))

    def _on_top(self, action: Action) -> Action:
        """A horizontal force acts on the raft's top."""
        if self.slab is None or not any(action.horizontal):
            return action
        parts = self.slab.parts_at(action.footprint)
        areas = [action.footprint.intersection(part).area for part, _ in parts]
        height = np.average([thickness for _, thickness in parts], weights=areas)
        return replace(action, height=float(height))

    def _require_inside(self, key: str, shape: Any, plan: Any = None) -> None:
        if self.slab is None:
            return
        if any(cap.covers(shape) for cap in self.slab.caps_at(shape)):
            return
        plan = self.slab.plan if plan is None else plan
        if not plan.covers(shape) and (outside := shape.difference(plan.buffer(SAME_POINT))):
            said = msg(
                "at {place} the load is outside the raft, or over an opening. Move it, or check "
                "that it has the coordinates of the raft and the piles.",
                place=place(*outside.representative_point().coords[0]),
            )
            raise InputError(about(key, said))


def _refuse_mixed(load: Load, key: str) -> None:
    places = [name for name in ("at", "line", "outline") if getattr(load, name) is not None]
    sizes = ("vertical_kN", "vertical_kN_m", "pressure_kPa")
    given = [name for name in sizes if getattr(load, name) is not None]
    if len(places) > 1 or len(given) > 1:
        keys = listed(places if len(places) > 1 else given)
        raise InputError(msg("{key}: give only one of {keys}.", key=key, keys=keys))
    if not given and (load.moment_kNm, load.horizontal_kN, load.torsion_kNm) == (None,) * 3:
        raise InputError(
            msg(
                "{key}: it has no load. Add vertical_kN, vertical_kN_m on a line, pressure_kPa on "
                "an outline, horizontal_kN, or moment_kNm.",
                key=key,
            )
        )
    if load.size_m is not None and np.max(load.size_m) > _WIDEST:
        raise InputError(
            msg(
                "{key}.size_m: {size:g} m looks like mm typed as m. Give it in m, or give an "
                "outline.",
                key=key,
                size=np.max(load.size_m),
            )
        )
    if given == ["vertical_kN_m"] and places != ["line"]:
        raise InputError(msg("{key}.vertical_kN_m: it needs a line. Add one.", key=key))
    if given == ["pressure_kPa"] and places not in ([], ["outline"]):
        raise InputError(
            msg("{key}.pressure_kPa: it acts on an outline. Give one, or vertical_kN.", key=key)
        )
