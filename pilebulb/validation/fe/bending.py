"""What each meshed pile does: its head's movement and forces, and its bending with depth.

Forces are sums of the cells' nodal forces f = ∫ Bᵀσ dV, (cells, nodes of a cell, dim). These
balance the load exactly, which stress integrated over a section would not.
"""

import numpy as np

from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats
from pilebulb.validation.fe import rigid
from pilebulb.validation.fe.contact import slab_cells
from pilebulb.validation.fe.heads import Body
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.solution import Bending

_ON_PLANE = 1e-6  # m: a node this near to a section, a pile's axis or a mirror is on it


def heads(problem: Problem, displacement: Floats, forces: Floats) -> tuple[Floats, Floats]:
    """The six movements of every head and the six forces on it, each (piles, 6).

    A head also presses on the ground at its rim, and that counts as its own. Where the raft bears
    on that ground too, in the same way, only the pile's own cells count.
    """
    mesh, found = problem.mesh, {}
    on_head = np.zeros(len(mesh.points), bool)
    for body in problem.meshed:
        on_head[body.head] = True
    cell, corner = np.nonzero(on_head[mesh.cells] & ~slab_cells(mesh)[:, None])
    nodes, forces = mesh.cells[cell, corner], forces[cell, corner]
    for body in problem.meshed:
        at = np.isin(nodes, body.head)
        whole, own = (
            body.resultants(mesh.points[nodes[chosen]] - body.centre, forces[chosen])
            for chosen in (at, at & body.holds(mesh.regions[cell]))
        )
        force = np.where(np.isin(np.arange(6), problem.on_ground), own, whole)
        found[body] = body.movement(mesh, displacement), force
    both = np.reshape([found[body] for body in problem.bodies], (-1, 2, 6))
    both = both * problem.signs[:, None] + 0.0  # the sum turns -0 into 0
    return both[:, 0], both[:, 1]


def bending(
    problem: Problem, displacement: Floats, forces: Floats, at_heads: tuple[Floats, Floats]
) -> tuple[Bending, ...]:
    """Every pile's bending, from its head to the last level of nodes above its tip."""
    if problem.mesh.axisymmetric:
        return ()
    meshed = {body: _sections(problem.mesh, body, displacement, forces) for body in problem.meshed}
    found = []
    for body, signs, *head in zip(problem.bodies, problem.signs, *at_heads, strict=True):
        depths, *below = meshed[body]
        moved, force = (np.vstack([a, b * signs + 0.0]) for a, b in zip(head, below, strict=True))
        found.append(Bending(depths, moved[:, 3:5], moved[:, 1:3], force[:, 3:5], force[:, 1:3]))
    return tuple(found)


def _sections(
    mesh: Mesh, body: Body, displacement: Floats, forces: Floats
) -> tuple[Floats, Floats, Floats]:
    """The depths of the head and of n sections, and those sections' movements and forces (n, 6).

    A section lies between cells, at a corner on the pile's axis. The force across it is that on the
    cells below, at the nodes which they share with those above; or the reverse. Each of the two
    holds some of the ground's traction on the shaft, with opposite signs, so their mean is taken.
    """
    own = body.holds(mesh.regions)
    nodes, cells = np.unique(mesh.cells[own], return_inverse=True)
    cells, forces, offsets = cells.reshape(-1, mesh.cells.shape[1]), forces[own], mesh.points[nodes]
    offsets, corners = offsets - body.centre, cells[:, :4]
    on_axis = corners[(abs(offsets[corners, :2]) < _ON_PLANE).all(axis=-1)]
    levels, middles = np.unique(offsets[on_axis, 2])[-2:0:-1], offsets[corners, 2].mean(axis=1)
    # A node on a mirror is shared with the image.
    weights = 0.5 ** ((abs(offsets[:, :2]) < _ON_PLANE) & body.mirror).sum(axis=1)
    lowest, highest = np.full(len(nodes), np.inf), np.full(len(nodes), -np.inf)
    np.minimum.at(
        lowest, cells.ravel(), middles.repeat(cells.shape[1])
    )  # of the cells at each node
    np.maximum.at(highest, cells.ravel(), middles.repeat(cells.shape[1]))
    depths, moved, across = [-body.centre[2]], [], []
    for level in levels:
        below, is_cut = middles < level, (lowest < level) & (level <= highest)
        cut = np.flatnonzero(is_cut)
        if (abs(offsets[cut, 2] - level) > _ON_PLANE).any():  # in a bell or a dish
            continue
        arms, (cell, corner) = offsets - [0, 0, level], np.nonzero(is_cut[cells])
        halves = np.where(below[cell, None], 0.5, -0.5) * forces[cell, corner]
        across.append(body.resultants(arms[cells[cell, corner]], halves))
        modes, movement = rigid.modes(arms[cut])[..., body.freedoms], np.zeros(6)
        fit = rigid.fitted(modes, weights[cut, None, None], displacement[nodes[cut]])
        movement[body.freedoms] = fit
        moved.append(movement)
        depths.append(-body.centre[2] - level)
    return np.add(depths, 0.0), np.reshape(moved, (-1, 6)), np.reshape(across, (-1, 6))
