"""The field of a solved foundation: its piles' tractions, its raft's pressure, and the concrete."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial import KDTree

from pilebulb.analytic.axial import FLAT, ZZ, Channel, Loading
from pilebulb.analytic.elastic.interaction import Interaction
from pilebulb.analytic.elastic.solve import Foundation
from pilebulb.analytic.elastic.system import Kind
from pilebulb.analytic.patches import Patches
from pilebulb.analytic.superpose import Family, superpose
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.layout import Layout

_KEPT = 1e-3  # a mode of traction counts if it is this strong beside the first


def foundation_field(
    solved: Foundation, piles: Layout, points: Floats, channels: Sequence[Channel]
) -> Floats:
    """(channels, points). Inside a pile, vertical stress is the concrete's mean."""
    system, families = solved.system, []
    for kind in system.kinds:
        xy, elements = piles.xy[kind.members], kind.pile.elements
        families.append(_family(solved.forces[kind.slots], xy, elements.loading, _KEPT))
        if system.interaction:
            families += _dipoles(solved, system.interaction, kind, xy)
    field = superpose(system.medium, families, points, channels)
    if contact := system.contact:
        raft = Patches(contact.x, contact.y, contact.depth, solved.pressures)
        field += raft.field(system.medium, points, channels)
    if (ZZ, FLAT) in channels and len(points):
        field[channels.index((ZZ, FLAT))] += _in_bars(solved, piles, points)
    return field


def _family(
    forces: Floats, xy: Floats, loading: Callable[[Floats], Loading], kept: float
) -> Family:
    """The fewest modes that make up rows of forces, to the share `kept` of the first."""
    _, sizes, modes = np.linalg.svd(forces, full_matrices=False)
    modes = modes[sizes >= kept * sizes[0]]
    return Family(tuple(map(loading, modes)), xy, forces @ modes.T)


def _dipoles(solved: Foundation, interaction: Interaction, kind: Kind, xy: Floats) -> list[Family]:
    """Each dipole as two opposite loads on cylinders just inside the shaft, a little apart."""
    shape, shift = kind.pile.shape, 0.05 * kind.pile.shape.radius
    edges, sums = interaction.panels
    moments = solved.forces[solved.system.dipoles].reshape(-1, 2, len(interaction.depths))
    forces = moments[kind.members] @ sums / (2 * shift)
    depths = edges.clip(None, shape.tip)

    def loading(mode: Floats) -> Loading:
        per_metre = (mode / np.diff(depths).clip(TOUCH)).repeat(2)
        bands = Loading.shaft(shape.radius - 2 * shift, depths.repeat(2)[1:-1], per_metre).bands
        return Loading(bands, np.array([[shape.radius - 2 * shift, shape.tip]]))

    places = np.vstack([xy + way * shift * np.eye(2)[axis] for way in (1, -1) for axis in (0, 1)])
    forces = np.vstack([way * forces[:, axis] for way in (1, -1) for axis in (0, 1)])
    return [_family(forces, places, loading, 50 * _KEPT)] if forces.any() else []


def _in_bars(solved: Foundation, piles: Layout, points: Floats) -> Floats:
    """The stress in the bars that stand for the concrete; zero outside the piles."""
    reach, out = piles.each("base_radius").max(), np.zeros(len(points))
    r, nearest = KDTree(piles.xy).query(points[:, :2], distance_upper_bound=reach)
    for kind in solved.system.kinds:
        shape, depth = kind.pile.shape, points[:, 2]
        beside = (depth > shape.head - TOUCH) & (depth < shape.tip - TOUCH)
        near = np.flatnonzero(beside & np.isin(nearest, kind.members))
        radius = shape.radius_at(depth[near])
        inside, radius = near[r[near] < radius - TOUCH], radius[r[near] < radius - TOUCH]
        forces = solved.forces[kind.slots[np.searchsorted(kind.members, nearest[inside])]]
        carried = (kind.pile.elements.below(depth[inside] + TOUCH) * forces).sum(axis=1)
        out[inside] = carried / (np.pi * radius**2)
    return out
