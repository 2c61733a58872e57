"""What a result is a model of: real piles, or ground under the case's load pattern."""

import numpy as np

from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg, msg_in
from pilebulb.model.pushing import is_mostly_vertical
from pilebulb.validation.comparison.diagnoses.evidence.fits import fit
from pilebulb.validation.comparison.diagnoses.evidence.images import Confined
from pilebulb.validation.comparison.diagnoses.evidence.sample import near_and_far
from pilebulb.validation.comparison.diagnoses.evidence.variants import as_calibrated
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.foreign.observed import Observed, Reading

_MOST_PILES = 100  # beyond this, solving real piles only to tell the model would take too long
_CLEARLY_NEARER = 0.4  # of the pattern's misfit: only then is the case's [transfer] overruled


Taken = tuple[ForeignResult, Reading]


def taken_as(case: Case, observed: Observed, model: str | None) -> Taken:
    """Whether the result holds real piles, or ground under the case's pattern."""
    if model not in (None, "loads", "pile") or (model == "loads" and not case.transfer):
        raise InputError(msg("--model: use pile, or loads with a case that has [transfer]."))
    case = as_calibrated(case)
    why: str
    if model:
        why = msg_in("why a result was read so", "stated")
    elif case.transfer and not is_mostly_vertical(case.without_transfer):
        model, why = "pile", msg("a load pattern has no horizontal load")
    elif case.transfer:
        model, why = _nearer_shape(case, observed)
    else:
        model, why = "pile", msg("the case has no [transfer]")
    if model == "pile":
        case, value = case.without_transfer, msg("real piles") if case.pile else msg("a raft alone")
    else:
        value = msg("ground under the case's load pattern")
    return ForeignResult(case, observed), Reading(
        msg_in("a reading", "model"), value, why, "--model"
    )


def _nearer_shape(case: Case, observed: Observed) -> tuple[str, str]:
    """The model whose settlement field the result resembles, whatever its size, and why."""
    nodes, misfits = np.concatenate(near_and_far(ForeignResult(case, observed))), []
    for variant in (case, case.without_transfer) if len(case.piles) <= _MOST_PILES else ():
        try:
            expected = Confined(ForeignResult(variant, observed), variant).settlement(nodes)
        except InputError:
            continue
        misfits.append(fit(expected, observed.displacement[nodes, 2]).misfit)
    if len(misfits) == 2 and misfits[1] < _CLEARLY_NEARER * misfits[0]:
        return "pile", msg(
            "it misses their shape by {piles:.1%}, the pattern's by {pattern:.1%}",
            piles=misfits[1],
            pattern=misfits[0],
        )
    return "loads", msg("the case has [transfer]")
