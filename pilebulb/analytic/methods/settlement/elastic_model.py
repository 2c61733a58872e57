"""A case as a problem of elasticity: its ground, its solution, and what that assumes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from pilebulb.analytic.fields.halfspace import HalfSpace
from pilebulb.analytic.fields.harmonics import Channel
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import load_sets
from pilebulb.analytic.fields.loading import Medium
from pilebulb.analytic.fields.superposition import superpose
from pilebulb.analytic.foundation.elements import FEWEST
from pilebulb.analytic.foundation.joint import CROWDED, turning_stiffness
from pilebulb.analytic.methods.friction.transfer import pile_loads, transfer_warnings
from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.methods.settlement.envelope import tension_warnings
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Ground
from pilebulb.model.message import msg
from pilebulb.model.plausibility import about_caps

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.solve import Foundation

Theory = Literal["layered", "mindlin"]
TOO_CLOSE_TO_BEND = msg(
    "The piles stand too close for their bending to be solved, so it is left out, and any cap is "
    "taken as smooth. Finite elements include both."
)
_TOO_STIFF = 0.6  # ground over pile modulus: near 1, the beam that it adds to the ground vanishes
_BAR_ACCURATE = 0.1  # ground over pile modulus up to which a pile acts as a beam
_NOTABLE_FIXITY = 0.01  # of the loads' work: settlements then change by a few percent in places
_WALLS = 0.4  # of depth over width: finite elements give 0.34 to 0.4 with no piles, and less with
_DEEP_PIT = 0.15  # an effect of the walls that is worth a warning, though it is on the safe side


def ground_of(case: Case, theory: Theory) -> Ground:
    """Mindlin's is a half-space of the bearing layer. A pit is taken to have no walls."""
    if theory not in ("layered", "mindlin"):
        raise InputError(
            msg('theory: {theory} is not known. Use "layered" or "mindlin".', theory=repr(theory))
        )
    if theory == "layered":
        dug = case.pit_depth and not case.transfer  # a load pattern has no raft, and so no pit
        return case.elastic_ground.dug(case.pit_depth) if dug else case.elastic_ground
    tips = case.piles.each("tip") if case.pile else [case.head_depth]
    bearing = case.elastic_ground.at(float(np.median(tips)))
    return Ground((replace(bearing, top=0.0, bottom=np.inf),))


def medium_of(case: Case, theory: Theory) -> Medium:
    ground, factor = ground_of(case, theory), calibration(case).factor
    if ground.is_half_space:
        return HalfSpace(factor * ground.strata[0].E, ground.strata[0].poisson)
    return layers_of(case, theory)


def layers_of(case: Case, theory: Theory) -> Layered:
    """The same as layers, even if there is only one. Their equations are eliminated once."""
    ground = ground_of(case, theory)
    return case.remembered(f"{theory} medium", lambda: Layered(ground, calibration(case).factor))


def solved(case: Case, theory: Theory, fewest: int = FEWEST) -> "Foundation":
    """The case's foundation in the ground of a theory. It is solved once, and remembered."""
    from pilebulb.analytic.foundation.solve import solve_foundation

    ground = ground_of(case, theory)
    name = "half-space" if ground.is_half_space else "layers"
    at_head = calibration(case).factor * ground.at(case.head_depth).E
    if case.pile and at_head > _TOO_STIFF * case.piles.shapes[0].E:
        raise NotApplicable(
            msg(
                "the ground at the head is about as stiff as the pile, or stiffer: check the "
                "moduli's units, or use finite elements"
            )
        )
    name += f", {fewest} elements" * (fewest != FEWEST)
    return case.remembered(name, lambda: solve_foundation(case, layers_of(case, theory), fewest))


def with_solutions_of(case: Case, variant: Case) -> Case:
    """A variant with the same ground, foundation and loads, which is spared solving them again."""
    from pilebulb.analytic.foundation.solve import Foundation

    variant.recall(case, (Foundation, Layered))
    return variant


def pattern_field(
    case: Case, points: Floats, theory: Theory, channels: Sequence[Channel]
) -> Floats:
    """The field of the case's load pattern, as (channels, points)."""
    sources = case.remembered("families", lambda: load_sets(pile_loads(case), case.piles.xy))
    return superpose(medium_of(case, theory), sources, points, channels)


def pattern_warnings(case: Case) -> list[str]:
    converted = case.ground.conversions("E")
    found = [*converted, *transfer_warnings(case), *calibration(case).warnings]
    if case.lateral_loads:
        found.append(
            msg(
                "A load pattern is vertical, so it leaves out the horizontal forces and the "
                "moments on the piles' heads. The solution for real piles carries them."
            )
        )
    return found


def elastic_warnings(case: Case, answer: "Foundation") -> list[str]:
    """What the solution assumes, and where this case strains it."""
    found = case.ground.conversions("E")
    found += [*calibration(case).warnings, *about_caps(case)]
    found += _pile_warnings(case) if case.pile else []
    found += _joint_warnings(case, answer) if case.pile else []
    return [*found, *_raft_warnings(case, answer), *tension_warnings(answer)]


def _joint_warnings(case: Case, answer: "Foundation") -> Iterator[str]:
    piles, raft = case.piles, answer.raft
    if answer.solver.is_simplified:
        yield TOO_CLOSE_TO_BEND
    elif answer.bends and len(piles) > 1 and piles.crowding.min() < CROWDED:
        yield msg(
            "Some piles are under {spacing:g} diameters apart. How such neighbours share the load "
            "and the moment is rough: check it with finite elements.",
            spacing=CROWDED,
        )
    elif raft and case.raft_bends and case.fixed_heads and not answer.bends:
        # The energy that fixed heads would take up, at the slopes that the plate has without them.
        slopes = raft.means[: len(piles)] @ answer.movement.reshape(-1, raft.freedoms)[:, 1:3]
        each = np.array([turning_stiffness(answer.system.medium, s) for s in piles.shapes])
        energy = each[piles.kind] @ (slopes**2).sum(axis=1)
        if energy > _NOTABLE_FIXITY * abs(case.total_load * answer.settlement):
            yield msg(
                "The heads take no moment from this smooth raft, though it turns enough over them "
                'for that to matter. For a raft that is cast on its piles, set contact = "bonded" '
                'under [group]; or for their moments alone, head = "fixed" under [pile].'
            )


def _pile_warnings(case: Case) -> Iterator[str]:
    piles, factor = case.piles, calibration(case).factor
    if case.fixed_heads and not case.has_cap and case.has_combined_loads and not case.slab:
        on_heads = (case.loading.on_heads(applied) for applied in case.loading.applied)
        if any(heads[:, 1:3].round(6).any() for heads in on_heads):
            yield msg("What holds the heads level takes the moments that act on them.")
    shaft = case.elastic_ground.between(case.head_depth, piles.each("tip").max())
    if (stiffest := max(factor * s.E for s, _, _ in shaft) / piles.shapes[0].E) > _BAR_ACCURATE:
        yield msg(
            "Ground along the shaft has {stiffest:.0%} of the pile's modulus. The pile is "
            "treated as a beam, which is accurate up to about 10%: check with finite elements.",
            stiffest=stiffest,
        )


def wall_effect(case: Case) -> float:
    """About how much more an endlessly wide pit settles than the real one, as a share of that."""
    return _WALLS * case.pit_depth / float(np.sqrt(case.slab.footprint.area)) if case.slab else 0.0


def _raft_warnings(case: Case, answer: "Foundation") -> Iterator[str]:
    if not (raft := answer.raft):
        return
    sizes = raft.discretisation
    is_concentrated = any(action.kind != "area" for action in sizes.actions)
    if raft.contact and is_concentrated and sizes.cell_size > sizes.bending_length:
        yield msg(
            "The raft spreads a column's load over about {length:.2g} m, less than the "
            "{cell:.2g} m of its cells of contact, so its settlement and moments under columns are "
            "rough. Raise methods.elastic.raft_refinement.",
            length=sizes.bending_length,
            cell=sizes.cell_size,
        )
    if raft.contact and sizes.refinement > 1 and sizes.cell_size > sizes.wanted_cell_size:
        yield msg(
            "The cells of contact are {cell:.2g} m across, not the {wanted:.2g} m that "
            "raft_refinement asks for: more of them would take too much memory.",
            cell=sizes.cell_size,
            wanted=sizes.wanted_cell_size,
        )
    if case.pit_depth and (excess := wall_effect(case)) > _DEEP_PIT:
        yield msg(
            "The pit is deep for its width, and its walls are left out. They could lessen the "
            "settlement by up to about {excess:.0%}: finite elements include them.",
            excess=excess / (1 + excess),
        )
    is_loose = not (raft.contact and case.is_bonded)
    sways = case.has_horizontal_loads or answer.bends
    if case.head_depth and not case.pit_depth and sways and is_loose:
        yield msg(
            "The ground is taken as whole round the buried heads, with no hollow for the cap. "
            "Where the cap leaves one, deflections may be a quarter greater: check with finite "
            "elements."
        )
    if case.pit_depth and calibration(case).warnings:
        yield msg("The load test is taken to have been made before the pit was dug.")
