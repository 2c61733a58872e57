"""From a case's `[transfer]` section to the tractions of each pile."""

from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.patterns import TAKES_A1, TAKES_K, Pattern, PileLoad


def pile_loads(case: Case) -> list[PileLoad]:
    """The tractions that each pile puts on the ground under its own load."""
    transfer, piles = case.transfer, case.piles
    if transfer is None:
        raise InputError("transfer: missing. Add [transfer] with a pattern and a tip_ratio.")
    needs = {
        "tip_ratio": True,
        "a1_kPa": transfer.pattern in TAKES_A1,
        "k": transfer.pattern in TAKES_K,
    }
    if missing := [key for key, need in needs.items() if need and getattr(transfer, key) is None]:
        raise InputError("\n".join(f"transfer.{key}: missing. Add it." for key in missing))
    pattern = Pattern(
        transfer.pattern,
        transfer.tip_ratio or 0.0,
        transfer.a1_kPa or 0.0,
        transfer.k or 0.5,
        case._friction_curve,
    )
    return [pattern.on(piles.shape(i), load) for i, load in enumerate(piles.load.tolist())]
