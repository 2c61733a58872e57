"""The sections of a case and what follows from them, before the checks between sections."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, Self, TypeVar, cast

import numpy as np
from pydantic import AliasChoices, Field

from pilebulb.model import tables
from pilebulb.model.arrays import Floats
from pilebulb.model.borehole_choice import Choice, choose
from pilebulb.model.boreholes import Borehole, Hole, Holes, read_holes
from pilebulb.model.combinations import Applied
from pilebulb.model.cone import Cone, interpret
from pilebulb.model.cone_layers import completed, lacks_modulus
from pilebulb.model.errors import InputError
from pilebulb.model.foundation import Group, Pile
from pilebulb.model.ground import Ground, Layer
from pilebulb.model.layertable import Log, read_log
from pilebulb.model.layout import Layout, lay_out
from pilebulb.model.loading import CaseLoads
from pilebulb.model.loads import Combination, Load
from pilebulb.model.loadtest import Gauges, LoadCurve, LoadTest, read_curve, read_gauges
from pilebulb.model.message import msg
from pilebulb.model.options import Methods
from pilebulb.model.raft import Raft
from pilebulb.model.section import Positive, Section
from pilebulb.model.site import Site
from pilebulb.model.slab import Slab, slab_of
from pilebulb.model.soundings import Sounding, blow_counts, cone_soundings
from pilebulb.model.tables import Table
from pilebulb.model.transfer import Transfer

T = TypeVar("T")


class Measured(Section):
    """`[measured]`: what was observed on site, to set beside the calculations."""

    settlement_mm: Positive
    """Settlement under the case's load."""


class Sections(Section):
    """What `Case` holds. The rules of `checks` and `plausibility` are written against this."""

    format: Literal[1] = 1
    """Version of the file format."""
    title: str = ""
    """A name for tables and pictures."""
    site: Site = Site.model_construct()
    layer: tuple[Layer, ...] = Field((), validation_alias=AliasChoices("layer", "layers"))
    borehole: tuple[Borehole, ...] = ()
    pile: Pile | None = None
    transfer: Transfer | None = None
    group: Group | None = None
    raft: Raft | None = None
    load: tuple[Load, ...] = ()
    combination: tuple[Combination, ...] = ()
    load_test: LoadTest | None = None
    measured: Measured | None = None
    methods: Methods = Methods.model_construct()

    @property
    def _construction(self) -> str | None:
        """While a faulty case is being explained, its pile or the pile's keys may be missing."""
        return getattr(vars(self).get("pile"), "construction", None)

    @cached_property
    def _holes(self) -> Holes:
        site = self.site
        if not (self.borehole or site.boreholes):
            return Holes()
        return read_holes(
            self.borehole, site.boreholes, self.layer, site.level_m, self._construction
        )

    @cached_property
    def _level_hole(self) -> Choice:
        """The borehole that gives the level layers. Only a case with boreholes has one."""
        return choose(
            self._holes.holes, self.site.borehole, self.placed, self.extent, self.head_depth
        )

    @property
    def unlike_holes(self) -> list[tuple[Hole, Hole]]:
        """The borehole of the level layers, paired with each that a warning says is unlike it."""
        if not self._holes.holes:
            return []
        return [(self._level_hole.hole, other) for other in self._level_hole.unlike]

    @cached_property
    def _given_layers(self) -> Log:
        """The layers, from a borehole or the table if there is one, and the warnings of reading."""
        if self._holes.holes:
            return self._level_hole.hole.log
        if source := self.site.layers:
            sounded = vars(self.site).get("cpt", True) is not None  # even if that key is faulty
            return read_log(source, self.layer, self._construction, sounded)
        return Log(self.layer)

    @cached_property
    def _layers(self) -> Log:
        """The same, completed from the sounding if there are none or one lacks its modulus."""
        given = self._given_layers
        is_whole = given.layers and not any(map(lacks_modulus, given.layers))
        is_stacked = all(vars(layer).get("thickness_m", 1) for layer in given.layers[:-1])
        if is_whole or not is_stacked or not self.cone:
            return given
        return completed(given, self.cone)

    @cached_property
    def cone(self) -> Cone | None:
        """The sounding, interpreted; None unless `site.cpt` has both qc and fs."""
        table = self._cpt_table
        return interpret(self._cpt, table, self.site, self._given_layers.layers) if table else None

    @cached_property
    def ground(self) -> Ground:
        return Ground.stack(self._layers.layers, self.site.rigid_base_m, self.site.water_table_m)

    @cached_property
    def elastic_ground(self) -> Ground:
        """The ground of the elastic and finite-element models: growing moduli are in steps."""
        piles = self.placed
        if not len(piles):
            return self.ground.stepped(
                self.head_depth + 2 * float(np.ptp(self.extent, axis=0).max())
            )
        span = max(np.ptp(piles.x), np.ptp(piles.y), *(piles.each("base_radius") * 4))
        return self.ground.stepped(float(1.5 * piles.each("tip").max() + span))

    @cached_property
    def _solved(self) -> dict[str, Any]:
        return {}

    def remembered(self, name: str, derive: Callable[[], T]) -> T:
        """Something that is slow to derive from this case, derived once."""
        if name not in self._solved:
            self._solved[name] = derive()
        return cast(T, self._solved[name])

    def recall(self, other: Self, kinds: tuple[type, ...]) -> None:
        """Take over what another case remembers of these kinds, which must hold for this one."""
        self._solved.update({k: v for k, v in other._solved.items() if isinstance(v, kinds)})

    @cached_property
    def without_transfer(self) -> Self:
        """The same foundation as real piles, whose friction is a result."""
        return self.model_copy(update={"transfer": None}) if self.transfer else self

    def on_ground(self, layers: Sequence[Layer] = (), **sections: Any) -> Self:
        """A variant with other layers or sections, and with no soundings to read again."""
        site = sections.pop("site", self.site)
        layers = layers or self._layers.layers
        unread = dict.fromkeys(
            ("layers", "cpt", "cone_area_ratio", "spt", "boreholes", "borehole", "level_m")
        )
        update = {"layer": tuple(layers), "borehole": (), "site": site.model_copy(update=unread)}
        return self.model_copy(update=update | sections)

    @property
    def rigid_cap(self) -> bool:
        return self.group is not None and self.group.cap == "rigid"

    @property
    def smooth_cap(self) -> bool:
        """Whether the cap is rigid, and acts vertically alone."""
        return self.rigid_cap and self.group is not None and self.group.contact == "smooth"

    @property
    def raft_bends(self) -> bool:
        return bool(self.raft and self.raft.thickness_m and not self.rigid_cap)

    @property
    def has_cap(self) -> bool:
        """Whether something stiff joins the piles' heads."""
        return self.rigid_cap or self.raft_bends

    @property
    def is_bonded(self) -> bool:
        """Whether a stiff cap holds the heads, and any ground that it bears on, sideways."""
        return self.has_cap and self.group is not None and self.group.contact == "bonded"

    @property
    def has_horizontal_loads(self) -> bool:
        """Whether a horizontal force or a torsion acts in any combination."""
        return bool(self.load) and self.loading.is_horizontal

    @cached_property
    def lateral_loads(self) -> Applied | None:
        """The combination that sideways results are for; None if nothing pushes or bends a pile.

        It bends a pile most, as the codes share the loads out: a free head's horizontal force H
        counts as a moment of H times one diameter.
        """
        if not (self.has_combined_loads or (self.group and self.group.eccentricity_m)):
            return None

        def size(applied: Applied) -> tuple[float, ...]:
            heads = self.loading.on_heads(applied)
            if not len(heads):
                heads = applied.resultant(self.extent.mean(axis=0))[None] * [0, 0, 0, 1, 1, 1]
            arms = self.piles.each("diameter") if len(self.piles) else 1.0
            bending = arms * np.hypot(*heads[:, 3:5].T) + np.hypot(*heads[:, 1:3].T)
            return tuple(float(part.max().round(6)) for part in (bending, abs(heads[:, 5])))

        governing = max(self.loading.applied, key=size)
        return governing if any(size(governing)) else None

    @property
    def holds_heads(self) -> bool:
        """Whether the cap holds the heads sideways. Even a smooth one must, if it is pushed."""
        return self.is_bonded or (self.has_cap and self.has_horizontal_loads)

    @property
    def fixed_heads(self) -> bool:
        """Whether the heads turn with their cap; or, if there is none, are held level."""
        stated = self.pile.head if self.pile else None
        return stated == "fixed" if stated else self.has_cap

    @property
    def has_combined_loads(self) -> bool:
        """Whether the piles' loads are worked out from others, and not simply given."""
        drawn = self.raft is not None and (self.raft.outline is not None or bool(self.raft.zone))
        return bool(self.load or self.combination or self.site.excavation_m or drawn)

    @property
    def has_plate(self) -> bool:
        """Whether the raft is solved as a plate: all but a plain rectangle, rigid or limp, is."""
        raft = self.raft
        return bool(raft and (self.raft_bends or self.has_combined_loads or not raft.bears))

    @property
    def head_depth(self) -> float:
        """Of the piles' heads and the raft's underside."""
        if self.pile and "head_depth_m" in self.pile.model_fields_set:
            return self.pile.head_depth_m
        return self.site.excavation_m or 0.0

    @property
    def pit_depth(self) -> float:
        """To which the ground is gone over the raft's footprint: its underside, or 0 if no pit."""
        return self.head_depth if self.site.excavation_m else 0.0

    @property
    def typical_pile(self) -> Pile:
        """`[pile]`, for what has no meaning without one."""
        if self.pile is None:
            raise InputError(msg("the raft has no piles"))
        return self.pile

    @cached_property
    def placed(self) -> Layout:
        """The piles with only the loads that `[pile]` and `[group]` give them."""
        return lay_out(self.pile, self.group, self.head_depth, bool(self.load))

    @cached_property
    def slab(self) -> Slab | None:
        return slab_of(self.raft, self.placed, self.head_depth) if self.raft else None

    @cached_property
    def extent(self) -> Floats:
        """(2, 2): opposite corners of the rectangle that holds the piles' bases and the raft."""
        xy, radius = self.placed.xy, self.placed.each("base_half_width")[:, None]
        points = np.vstack([xy - radius, xy + radius, *([self.slab.corners] if self.slab else [])])
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def loading(self) -> CaseLoads:
        water = self.site.water_table_m
        head = 0.0 if water is None else max(self.pit_depth - water, 0.0)
        return CaseLoads(self.placed, self.group, self.slab, self.load, self.combination, head)

    @cached_property
    def piles(self) -> Layout:
        """The piles with the loads that the code methods take for settlement."""
        if not self.has_combined_loads:
            return self.placed
        return replace(self.placed, load=self.loading.on_piles(self.loading.service)[0])

    @property
    def total_load(self) -> float:
        """kN on the foundation, less any uplift of water."""
        return (
            self.loading.service.force if self.has_combined_loads else float(self.piles.load.sum())
        )

    @property
    def load_point(self) -> tuple[float, float]:
        """Where the resultant of the vertical load acts, in plan; the centre if there is none."""
        piles, shift = self.piles, (self.group and self.group.eccentricity_m) or (0.0, 0.0)
        if not self.total_load:
            return piles.centre
        if (self.has_plate or self.has_combined_loads) and not self.transfer:
            applied = self.loading.on_foundation(self.loading.service)
            x, y = piles.centre + (applied.first_moment(piles.centre) / applied.force).round(9)
            return float(x), float(y)
        shift = (0.0, 0.0) if self.has_combined_loads else shift  # it is then in the piles' loads
        x, y = piles.centre + piles.load @ (piles.xy - piles.centre) / piles.load.sum() + shift
        return float(x), float(y)

    @cached_property
    def _friction_table(self) -> Table | None:
        source = self.transfer.file if self.transfer else None
        return tables.read_table(source, "friction", "transfer.file") if source else None

    @cached_property
    def _cpt_table(self) -> Table | None:
        return tables.read_table(self.site.cpt, "cpt", "site.cpt") if self.site.cpt else None

    @cached_property
    def _spt_table(self) -> Table | None:
        return tables.read_table(self.site.spt, "spt", "site.spt") if self.site.spt else None

    @cached_property
    def _friction_curve(self) -> tuple[tuple[float, float], ...]:
        """Measured (depth, friction), from wherever the case gives it."""
        if self._friction_table:
            columns = self._friction_table.numbers
            return tuple(zip(columns["depth"].tolist(), columns["friction"].tolist(), strict=True))
        return (self.transfer and self.transfer.friction) or ()

    @cached_property
    def _cpt(self) -> dict[str, Sounding]:
        table, source = self._cpt_table, self.site.cpt
        return cone_soundings(table, source) if table and source else {}

    @cached_property
    def _spt(self) -> Sounding | None:
        table, source = self._spt_table, self.site.spt
        return blow_counts(table, source) if table and source else None

    @cached_property
    def _gauges(self) -> Gauges | None:
        test = self.load_test
        return read_gauges(test.gauges) if test and test.gauges else None

    @cached_property
    def _other_curves(self) -> tuple[LoadCurve, ...]:
        sources = self.load_test.other_files if self.load_test else ()
        return tuple(read_curve(source, "load_test.other_files") for source in sources)

    @cached_property
    def _load_curve(self) -> LoadCurve | None:
        """The head's readings, from their own table or else from the gauges'."""
        if self.load_test and self.load_test.file:
            return read_curve(self.load_test.file)
        return self._gauges.curve if self._gauges else None
