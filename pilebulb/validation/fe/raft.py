"""A cap or a raft in the pile model: how it meets the ground and the heads, and its load."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import null_space

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.parting import part_raft
from pilebulb.model.actions import Action
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.combinations import spanned
from pilebulb.model.slab import Slab
from pilebulb.validation.fe import contact, rigid
from pilebulb.validation.fe.caps import ANY_WAY, Cap
from pilebulb.validation.fe.heads import Body
from pilebulb.validation.fe.pins import Pin
from pilebulb.validation.fe.problem import Problem, supports
from pilebulb.validation.fe.raft_loads import carried
from pilebulb.validation.fe.tractions import evenly


def with_rigid_cap(problem: Problem, case: Case) -> Problem:
    """Add a rigid cap that has no raft, and so joins the heads alone."""
    mesh, bodies = problem.mesh, problem.meshed
    facets = np.vstack([body.facets for body in bodies])
    cap = _cap(problem, case, facets, bodies, mesh.mirror, _tilts(case))
    return replace(problem, forces=_on_cap(mesh, cap, carried(case)[0]), caps=(cap,))


def with_raft(problem: Problem, case: Case, slab: Slab) -> Problem:
    """Add the raft's contact and load to a problem."""
    base = problem.mesh.boundaries["raft_base"]
    heads = np.vstack([base[:0], *(body.facets for body in problem.meshed)])
    loaded = np.vstack([heads, base]) if slab.bears else heads
    if "raft_top" in problem.mesh.boundaries:
        problem = _in_contact(problem, case, slab, heads)
        faces = ("top", "side", "base") if case.rigid_cap else ("top",)
        loaded = np.vstack([problem.mesh.boundaries[f"raft_{face}"] for face in faces])
        loaded = np.vstack([loaded, heads]) if case.rigid_cap else loaded
    mesh = problem.mesh
    problem = replace(
        problem,
        has_raft=True,
        bears=slab.bears,
        on_ground=_on_ground(case) if slab.bears else (),
        total_load=case.total_load,
        raft_gauge=None if len(heads) else evenly(mesh, base),
    )
    if case.rigid_cap:
        return _rigid(problem, case, slab, loaded)
    from pilebulb.validation.fe.pressures import action_loads

    if not case.has_cap:  # a head's nodes would also count the friction just under its rim
        on_heads = case.total_load / slab.area * case.piles.each("area")
        problem = replace(problem, is_limp=True, pile_loads=on_heads)
    return replace(problem, forces=action_loads(mesh, loaded, carried(case)))


def _is_pinned(case: Case) -> bool:
    return case.has_cap and not case.fixed_heads


def _on_ground(case: Case) -> tuple[int, ...]:
    tilts = [] if _is_pinned(case) else rigid.TILTS
    return (0, *tilts, *(rigid.SIDEWAYS if case.is_bonded else []))


def _tilts(case: Case, cap: int = 0) -> Floats:
    """The directions in which something resists a cap's tilt. Pins in one row do so only along it.

    The case's checks see to it that no moment acts in the other directions.
    """
    slab, piles = case.slab, case.piles
    if not _is_pinned(case) or (slab and slab.bears):
        return ANY_WAY
    xy = piles.xy[slab.cap_of(piles.xy) == cap] if slab else piles.xy
    axes = spanned(xy, piles.each("radius").min())
    return ANY_WAY if len(axes) == 2 else axes


def _in_contact(problem: Problem, case: Case, slab: Slab, heads: Ints) -> Problem:
    """The slab is meshed as one body with all else. Part them wherever they are not bonded."""
    pinned, holds = _is_pinned(case), case.holds_heads
    from_piles, from_ground = pinned or not holds, not (case.is_bonded and slab.bears)
    if not (from_piles or from_ground):
        return problem
    smooth = [heads if from_piles and not pinned else heads[:0]]
    smooth += [contact.bearing_faces(problem.mesh)] if from_ground and slab.bears else []
    mesh, pairs = part_raft(problem.mesh, from_piles, from_ground)
    ties = contact.tied(pairs[~(pinned & np.isin(pairs[:, 0], heads))], np.vstack(smooth))
    problem = replace(_on_mesh(problem, mesh), ties=ties)
    if not holds:
        cells = mesh.cells[contact.slab_cells(mesh), :4]
        fixed, homes = problem.fixed, _homes(mesh, slab, cells)
        for number in np.unique(homes):
            fixed = contact.held_sideways(mesh, fixed, np.unique(cells[homes == number]))
        problem = replace(problem, fixed=fixed)
    return _with_pins(problem, case, slab, pairs) if pinned and not case.rigid_cap else problem


def _with_pins(problem: Problem, case: Case, slab: Slab, pairs: Ints) -> Problem:
    """Where nothing else would stop a cap from toppling, its first head does, with no moment."""
    six, pins = np.eye(6), []
    always = six[[0, *(rigid.SIDEWAYS if case.holds_heads else [])]]
    for number, bodies in _by_cap(problem, slab).items():
        toppling = np.eye(2) if not len(tilts := _tilts(case, number)) else null_space(tilts).T
        toppling = toppling[(toppling**2) @ _mirror(problem.mesh, slab, number) < 1 / 2]
        for body in bodies:
            shared = (
                np.vstack([always, toppling @ six[rigid.TILTS]]) if body is bodies[0] else always
            )
            above = pairs[np.searchsorted(pairs[:, 0], body.head), 1]
            pins.append(Pin.on(problem.mesh, body, above, problem.fixed, shared))
    return replace(problem, pins=tuple(pins))


def _on_mesh(problem: Problem, mesh: Mesh) -> Problem:
    """The problem on a mesh that has more nodes after its own."""
    added = sparse.csr_array((len(problem.bodies), len(mesh.points) - len(problem.fixed)))
    gauges = sparse.hstack([problem.gauges, added], format="csr")
    return replace(problem, mesh=mesh, fixed=supports(mesh), gauges=gauges)


def _rigid(problem: Problem, case: Case, slab: Slab, loaded: Ints) -> Problem:
    """Each cap is rigid by itself, under the resultant of the loads that stand on it."""
    mesh, caps, forces = problem.mesh, [], np.zeros(problem.fixed.shape)
    homes, loads, bodies = _homes(mesh, slab, loaded[:, :3]), carried(case), _by_cap(problem, slab)
    for number in np.unique(homes).tolist():
        facets, mirror = loaded[homes == number], _mirror(mesh, slab, number)
        cap = _cap(problem, case, facets, bodies.get(number, []), mirror, _tilts(case, number))
        forces += _on_cap(mesh, cap, loads[number])
        caps.append(cap)
    return replace(problem, forces=forces, caps=tuple(caps))


def _cap(
    problem: Problem,
    case: Case,
    facets: Ints,
    bodies: Sequence[Body],
    mirror: rigid.Mirror,
    tilts: Floats,
) -> Cap:
    held = facets if case.is_bonded else None
    if case.holds_heads and not case.is_bonded:
        held = np.concatenate([body.head for body in bodies])
    pins = bodies if _is_pinned(case) else ()
    return Cap.on(problem.mesh, facets, problem.fixed, mirror, tilts, held, pins)


def _on_cap(mesh: Mesh, cap: Cap, load: Action) -> Floats:
    return cap.loads(mesh, load.resultant(cap.origin[:2]))


def _mirror(mesh: Mesh, slab: Slab, cap: int) -> rigid.Mirror:
    """The mesh's planes of symmetry that cut a cap."""
    x, y, _, _ = slab.caps[cap].bounds
    return mesh.mirror[0] and x < mesh.axis[0], mesh.mirror[1] and y < mesh.axis[1]


def _by_cap(problem: Problem, slab: Slab) -> dict[int, list[Body]]:
    found: dict[int, list[Body]] = {}
    if bodies := problem.meshed:
        homes = slab.cap_of(np.array([body.centre[:2] for body in bodies]))
        for body, home in zip(bodies, homes.tolist(), strict=True):
            found.setdefault(home, []).append(body)
    return found


def _homes(mesh: Mesh, slab: Slab, corners: Ints) -> Ints:
    """The cap that each facet or cell is in."""
    if len(slab.caps) == 1:
        return np.zeros(len(corners), np.int64)
    return slab.cap_of(mesh.points[corners, :2].mean(axis=1))
