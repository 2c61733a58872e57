"""Everything that loads a foundation: the piles' own loads, `[[load]]`, and water under a pit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pilebulb.model.actions import Action, Placing, spread
from pilebulb.model.arrays import Floats
from pilebulb.model.combinations import (
    WATER,
    Applied,
    case_warnings,
    combined,
    dead_case,
    shared_out,
)
from pilebulb.model.foundation import Group
from pilebulb.model.layout import Layout
from pilebulb.model.loads import Combination, Load
from pilebulb.model.message import msg
from pilebulb.model.slab import Slab

WATER_WEIGHT = 10.0
"""kN/m3, as the Chinese codes take it."""


@dataclass(frozen=True, eq=False)
class CaseLoads:
    """`piles` hold the loads that `[pile]` and `[group]` give them, which may be none."""

    piles: Layout
    group: Group | None
    slab: Slab | None
    loads: tuple[Load, ...]
    combinations: tuple[Combination, ...]
    water_head: float
    """m of water over the underside of a basement's raft."""

    @property
    def rigid(self) -> bool:
        return self.group is not None and self.group.cap == "rigid"

    @property
    def _is_bonded(self) -> bool:
        return self.group is not None and self.group.contact == "bonded"

    @cached_property
    def is_horizontal(self) -> bool:
        """Whether any combination has a horizontal force or a torsion."""
        return bool(self.loads) and any(a.is_horizontal for c in self.applied for a in c.actions)

    @cached_property
    def _placed(self) -> tuple[list[Action], Placing]:
        placing = Placing(self.piles, self.slab)
        return placing.actions(self.loads), placing

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """With no factors."""
        dead = dead_case(self.combinations)
        return tuple(replace(action, case=action.case or dead) for action in self._as_given)

    @cached_property
    def _as_given(self) -> tuple[Action, ...]:
        lift = WATER_WEIGHT * self.water_head
        caps = self.slab.caps if self.slab and lift else ()
        water = [spread(msg("water"), cap, -lift * cap.area, WATER) for cap in caps]
        return (*self._own(), *self._placed[0], *water)

    def _own(self) -> list[Action]:
        """The piles' own loads: columns over them, but an even pressure on a raft if not listed."""
        piles, slab, total = self.piles, self.slab, float(self.piles.load.sum())
        shift = self.group.eccentricity_m if self.group else None
        if not total:
            return []
        if slab is None or piles.listed_loads:
            mx, my = np.multiply(shift or (0.0, 0.0), total / len(piles))[::-1].tolist()
            rows = enumerate(zip(piles.names, piles.xy.tolist(), piles.load, strict=True))
            return [
                Action(name, "column", piles.footprint(i, (x, y)), (x, y), float(load), (mx, my))
                for i, (name, (x, y), load) in rows
            ]
        # A load on each pile stays on that pile's cap. A total is spread over all the caps.
        forces = np.bincount(slab.cap_of(piles.xy), piles.load, len(slab.caps)).tolist()
        if self.group and self.group.load_kN:
            forces = [total * cap.area / slab.area for cap in slab.caps]
        even = [spread(msg("group"), *each) for each in zip(slab.caps, forces, strict=True)]
        if shift is None and not (self.rigid and slab.is_centred):
            return even
        # An eccentricity, and the load on a rigid rectangle, are measured from the piles' centroid.
        at = piles.xy.mean(axis=0) + (shift or (0.0, 0.0))
        dx, dy = (-sum(action.first_moment(at) for action in even) / total * np.ones(2)).tolist()
        return [replace(a, moment=(a.force * dy, a.force * dx)) for a in even]

    @cached_property
    def applied(self) -> tuple[Applied, ...]:
        """Each combination; with none, all the loads together."""
        return tuple(combined(self.actions, each) for each in self.combinations or (None,))

    @cached_property
    def service(self) -> Applied:
        """The combination that settlements, fields and meshes are for."""
        meant = [applied for applied in self.applied if applied.use == "settlement"]
        return max(meant or self.applied, key=lambda applied: applied.force)

    def on_foundation(self, applied: Applied) -> Applied:
        """As the elastic models take them: a raft with no stiffness has an even pressure."""
        slab = self.slab
        if slab is None or slab.thickest or self.rigid:
            return applied
        shares = [applied.force * cap.area / slab.area for cap in slab.caps]
        even = (spread(msg("group"), *each) for each in zip(slab.caps, shares, strict=True))
        return replace(applied, actions=tuple(even))

    def on_piles(self, applied: Applied) -> tuple[Floats, Floats]:
        """Each pile's load for the code methods, and the moments (My, Mx) that are left over."""
        heads = self.on_heads(applied)
        return heads[:, 0], heads[:, 1:3].sum(axis=0)

    def on_heads(self, applied: Applied) -> Floats:
        """(F, My, Mx, Hx, Hy, T) on each pile's head, as the codes share them out: (piles, 6).

        Each cap's resultant is shared out as if the cap were rigid and the ground took nothing.
        With no cap, a column that stands on a pile loads that pile alone.
        """
        if applied not in self.applied:
            return self._shared(applied)
        if applied not in self._on_heads:
            self._on_heads[applied] = self._shared(applied)
        return self._on_heads[applied].copy()

    @cached_property
    def _on_heads(self) -> dict[Applied, Floats]:
        return {}

    def _shared(self, applied: Applied) -> Floats:
        piles, heads = self.piles, np.zeros((len(self.piles), 6))
        if not len(piles):
            return heads
        actions = []
        for action in applied.actions:
            if self.slab or self.rigid or (pile := self.pile_under(action)) is None:
                actions.append(action)
            else:
                heads[pile] += action.resultant((piles.x[pile], piles.y[pile]))
        caps, homes = np.zeros(len(piles), int), np.zeros(len(actions), int)
        if self.slab and actions and len(self.slab.caps) > 1:
            inside = [action.footprint.representative_point().coords[0] for action in actions]
            caps, homes = self.slab.cap_of(piles.xy), self.slab.cap_of(np.array(inside))
        for cap in np.unique(caps):
            own = tuple(actions[i] for i in np.flatnonzero(homes == cap))
            heads[caps == cap] += shared_out(piles, caps == cap, replace(applied, actions=own))
        return heads

    def pile_under(self, action: Action) -> int | None:
        if action.kind != "column" or not len(near := self.piles.beside(action.at[0])):
            return None
        offsets = self.piles.offsets(near, action.at)
        pile = int(near[offsets.argmin()])
        return pile if offsets.min() <= self.piles.shape(pile).half_width else None

    @property
    def warnings(self) -> list[str]:
        placing, slab = self._placed[1], self.slab
        found = [*placing.warnings, *case_warnings(self.actions, self.combinations)]
        if slab and (slab.thickest or self.rigid):
            found += placing.size_warnings()
        if slab and len(self.piles) and len(set(slab.cap_of(self.piles.xy))) < len(slab.caps):
            found.append(
                msg("A cap has no piles. The methods for piles leave it and its load out.")
            )
        if slab and slab.bears and not self._is_bonded and self.is_horizontal:
            found.append(
                msg(
                    "The raft is smooth, so the piles take all the horizontal load. With contact = "
                    '"bonded" under [group], the ground under the raft takes its share.'
                )
            )
        dead = dead_case(self.combinations)
        unnamed = dead and any(action.case is None for action in self._as_given)
        if unnamed and any(each.factors.get(dead or "") != 1 for each in self.combinations):
            found.append(msg("Loads that name no case take the factors of {case!r}.", case=dead))
        between = (a for a in self._placed[0] if self.pile_under(a) is None)
        if slab is None and not self.rigid and len(self.piles) > 1 and any(between):
            found.append(
                msg(
                    "There is no raft and no rigid cap to carry the loads to the piles, so they "
                    "are shared out by the formula of JGJ 94 5.1.1."
                )
            )
        return found
