"""From someone's result to what it says about the case."""

from dataclasses import replace
from functools import partial
from typing import Any

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.pushing import is_mostly_vertical
from pilebulb.validation.foreign.body import body_of
from pilebulb.validation.foreign.displacement import place_body, read_displacement
from pilebulb.validation.foreign.files import Opener, Steps, open_steps
from pilebulb.validation.foreign.observed import Observed, Reading
from pilebulb.validation.foreign.options import Hints
from pilebulb.validation.foreign.orientation import Up
from pilebulb.validation.foreign.placing import reading
from pilebulb.validation.foreign.plastic import read_plastic_strain
from pilebulb.validation.foreign.state import Notes, State, about_file
from pilebulb.validation.foreign.vertical_stress import read_stress
from pilebulb.validation.foreign.weight_step import less_weight

_NO_HINTS = Hints()


def observe(
    case: Case, result: Any, hints: Hints = _NO_HINTS, opened: Opener | None = None
) -> Observed:
    """Read a path, a pyvista dataset or a meshio mesh, which is left as it was.

    `opened` is its `opener`, if another reader has had it.
    """
    with about_file(result):
        steps = opened() if opened else open_steps(result, hints)
        state, weight = less_weight(steps, State.read(steps, hints), hints)
    notes, step = Notes(), steps.index(hints.step or -1, "--step") + 1
    if steps.count > 1:
        notes.readings.append(
            reading(
                hints,
                "step",
                msg("{step} of {count}", step=step, count=steps.count),
                msg("the last"),
            )
        )
    subtracted = 0
    if hints.subtract_step:
        subtracted = steps.index(hints.subtract_step, "--subtract-step") + 1
        notes.readings.append(reading(hints, "subtract_step", str(hints.subtract_step), ""))
    elif weight:
        subtracted, value = weight.number, str(weight.number)
        if state.was_reset:
            value = msg("{step}, from the stress alone: displacements were reset", step=subtracted)
        notes.readings.append(reading(hints, "subtract_step", value, weight.why))
    seen = _observed(case, result, steps, state, hints, notes)
    other = partial(_other_step, case, result, steps, state, hints, notes)
    return replace(
        seen, step=step, subtracted=subtracted, other_step=other if steps.count > 1 else None
    )


def _other_step(
    case: Case, result: Any, steps: Steps, like: State, hints: Hints, notes: Notes, step: int
) -> Observed:
    """Step `step`, from 1, read as the state `like` was, whose `notes` these are."""
    if not like.has_mesh_of(grid := steps.read(step - 1)):
        raise InputError(msg("it has another mesh"))
    hints = replace(hints, step=step, up=hints.up or str(notes.placed.trial.frame.up))
    in_step = not hints.stress_file or open_steps(hints.stress_file, hints).count == steps.count
    if not (in_step and notes.stress_factor):
        hints = replace(hints, stress="none", stress_file=None)
    same = Notes(placed=notes.placed, stress_factor=notes.stress_factor)
    return replace(_observed(case, result, steps, replace(like, grid=grid), hints, same), step=step)


def _observed(
    case: Case, result: Any, steps: Steps, state: State, hints: Hints, notes: Notes
) -> Observed:
    with about_file(result, state.grid):
        placed, moved = read_displacement(case, state, hints, notes)
        downward = _is_downward(case, moved[placed.body.used, 2])
        vertical = read_stress(state, placed, moved[:, 2], downward, hints, notes)
        plastic = read_plastic_strain(state, placed, notes)
    if not downward:
        notes.warnings.append(
            msg(
                "The foundation moves up. Check the load's sign; if the file counts settlement as "
                "positive, give --displacement-sign settlement."
            )
        )
    blocks = placed.body.blocks
    curved = sum(len(block.ids) * (1 if block.quadratic else -1) for block in blocks) > 0
    return Observed(
        placed.points,
        moved,
        *placed.volumes_and_sizes,
        vertical_stress=vertical,
        section=placed.section,
        order=(2 if curved else 1) if blocks else None,
        mirror=placed.mirror,
        round_plan=placed.round_plan,
        steps=steps.count,
        readings=tuple(notes.readings),
        warnings=(*state.warnings, *placed.warnings(), *notes.warnings),
        grid=state.grid,
        axes=placed.axes,
        metres=placed.trial.frame.metres,
        in_raft=placed.in_raft,
        has_horizontal=notes.has_horizontal,
        lines=notes.lines,
        plastic_strain=plastic,
        stress_doubt=notes.stress_doubt,
    )


def _is_downward(case: Case, settlement: Floats) -> bool:
    """A push lifts one side as it sinks the other, and so may hide which way the load acts."""
    if not is_mostly_vertical(case.without_transfer):
        return True
    return bool(settlement[abs(settlement).argmax()] > 0)


def place(case: Case, dataset: Any, hints: Hints = _NO_HINTS) -> tuple[Floats, tuple[Reading, ...]]:
    """The nodes of a mesh as (x, y, depth) in m, and the readings. It need have no results."""
    with about_file(dataset):
        state, notes = State.read(open_steps(dataset, hints), hints), Notes()
        try:
            return read_displacement(case, state, hints, notes)[0].points, tuple(notes.readings)
        except InputError:
            body = body_of(state.grid)
        ups = [Up(axis, sign) for sign in (1, -1) for axis in reversed(body.live)]
        ups = [Up.stated(hints.up, body.flat)] if hints.up else ups
        placed, readings = place_body(
            case, state.grid, body, None, ups, msg("the piles fit so"), hints
        )
    return placed.points, tuple(readings)
