"""How a result's cap meets the ground: smooth or bonded, and as a solid or as a shell."""

import numpy as np

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.case import Case
from pilebulb.model.foundation import Grid, Group
from pilebulb.model.message import msg, msg_in
from pilebulb.model.terms import term
from pilebulb.validation.comparison.diagnoses.evidence.fits import fit
from pilebulb.validation.comparison.diagnoses.evidence.images import Confined
from pilebulb.validation.comparison.diagnoses.evidence.sample import near_and_far
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.comparison.numerical.foreign import SAME_LEVEL
from pilebulb.validation.comparison.piles import underside_nodes
from pilebulb.validation.comparison.rebuilt import with_shell
from pilebulb.validation.foreign.observed import Reading

_MOST_PILES = 60  # on more, solving both takes minutes, so the mesh decides where it can


def with_contact(result: ForeignResult) -> tuple[ForeignResult, Reading | None]:
    """A shell on the ground's nodes is gripped at its middle plane, so bending does not stretch it.

    That can move a pile's load by a tenth, and is no mistake, so it is compared with its like.
    """
    (result, reading), observed = _nearer_contact(result), result.observed
    case, in_raft = result.case, observed.in_raft
    if not (case.is_bonded and case.raft_bends and in_raft is not None and in_raft.any()):
        return result, reading
    if (abs(observed.points[in_raft, 2] - case.head_depth) > SAME_LEVEL).any():
        return result, reading
    why = msg("the raft's cells lie in the ground's surface")
    shell = Reading(msg_in("a reading", "contact"), msg("bonded, as a shell"), why, "group.contact")
    return ForeignResult(case.remembered("as a shell", lambda: with_shell(case)), observed), shell


def _nearer_contact(result: ForeignResult) -> tuple[ForeignResult, Reading | None]:
    """The result with the contact whose displacements it resembles, whatever their size."""
    case = result.case
    if (
        case.transfer
        or not case.has_cap
        or (case.group and "contact" in case.group.model_fields_set)
    ):
        return result, None
    if len(case.piles) == 1 and not (case.slab and case.slab.bears):
        return result, None
    lone = Group(grid=Grid(nx=1, ny=1, spacing_m=1.0)) if case.pile else Group()
    group = (case.group or lone).model_copy(update={"contact": "bonded"})
    variant = case.remembered("as bonded", lambda: case.model_copy(update={"group": group}))
    bonded = ForeignResult(variant, result.observed)
    if len(case.piles) > _MOST_PILES and result.shares_underside:
        return bonded, _reading("bonded", msg("the raft shares its nodes with the ground"))
    try:
        as_smooth, as_bonded = (_misfit(result, each) for each in (case, bonded.case))
    except NotApplicable:
        return result, None
    why = msg(
        "the case states none, and it misses the shape of a bonded one by {bonded:.1%}, and of a "
        "smooth one by {smooth:.1%}",
        bonded=as_bonded,
        smooth=as_smooth,
    )
    if as_bonded < as_smooth:
        return bonded, _reading("bonded", why)
    return result, _reading("smooth", why)


def _reading(contact: str, why: str) -> Reading:
    return Reading(msg_in("a reading", "contact"), term(contact), why, "group.contact")


def _misfit(result: ForeignResult, case: Case) -> float:
    """On the settlement near the piles, and on the sideways movement of what the cap holds."""
    observed, confined = result.observed, Confined(result, case)
    near = near_and_far(result)[0]
    expected, found = confined.settlement(near), observed.displacement[near, 2]
    if observed.has_horizontal:
        held = np.r_[result.gauges, underside_nodes(result)]
        held = held[observed.volumes[held] > 0]
        weight = np.sqrt(len(near) / max(len(held), 1))
        sideways = fields.displacement(confined.case, result.at(held))[:, :2]
        expected = np.r_[expected, weight * sideways.ravel()]
        found = np.r_[found, weight * observed.displacement[held, :2].ravel()]
    return fit(expected, found).misfit
