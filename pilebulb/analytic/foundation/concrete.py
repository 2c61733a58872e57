"""The field inside the piles of a solved foundation, which is that of their beams."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from pilebulb.analytic.fields.harmonics import COS, FLAT, RZ, SIN, ZZ, Channel, U, W
from pilebulb.analytic.foundation.beam import AXIAL, MOMENT, SHEAR, TORQUE
from pilebulb.analytic.foundation.joint import SIDEWAYS, SLOPES, SPIN
from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.analytic.foundation.solve import Foundation
from pilebulb.model.arrays import TOUCH, Floats, Ints
from pilebulb.model.layout import Layout


def set_concrete(
    solved: Foundation, piles: Layout, points: Floats, field: dict[Channel, Floats]
) -> None:
    """Add the beams' stresses to the ground's, and move with the beams.

    At x from the axis, along the direction of a moment M, a shear V and a slope s,

        σz = N/A + M·x/I        τ = V·(a² − x²)/(3I), and T·r/(2I) round the axis
        w = the section's + s·x,    u = the section's, and its spin times r round the axis

    A square has its own A and I, half its side for a, and 2I in place of 3I. A hollow pile's
    stresses are those of a solid one of its outline.
    """
    moving = any(component in (U, W) for component, _ in field)
    stressed = any(component in (ZZ, RZ) for component, _ in field)
    xy = piles.xy
    for kind, inside, member, own in _in_piles(solved, piles, points):
        depth, arms = points[inside, 2], points[inside, :2] - xy[kind.members[member]]
        shape, head = kind.pile.shape, solved.head_movements[kind.members[member]]
        radius, round_axis = shape.face_on.radius_at(depth), arms[:, ::-1] * [-1, 1]
        area, spread = (4 * radius**2, 3) if shape.side else (np.pi * radius**2, 4)
        inertia = area * radius**2 / spread
        forces, lost = np.zeros((2, 4, len(depth), 2))  # the last axis is: along x or y
        for harmonic, turned, place in kind.blocks:
            beam, unknowns = harmonic.beam, own[member, place]
            for total, each in (
                (forces, beam.forces(depth + TOUCH) if stressed else {}),
                (lost, beam.deformation(depth) if moving else {}),
            ):
                for force, values in each.items():
                    total[force, :, int(turned)] = (values * unknowns).sum(axis=1)
        slope, spin = head[:, SLOPES] - lost[MOMENT], head[:, [SPIN]] - lost[TORQUE, :, 1:]
        moved = {(W, FLAT): head[:, 0] - lost[AXIAL, :, 0] + (slope * arms).sum(axis=1)}
        bending = (forces[MOMENT] * arms).sum(axis=1) / inertia
        stresses = {(ZZ, FLAT): forces[AXIAL, :, 0] / area + bending}
        if solved.bends:
            leaning = head[:, SLOPES] * (depth - shape.head)[:, None]
            sideways = head[:, SIDEWAYS] - leaning - lost[SHEAR] + spin * round_axis
            moved[U, COS], moved[U, SIN] = sideways.T
            shear = forces[SHEAR] * (radius[:, None] ** 2 - arms**2) / (spread - 1)
            shear += forces[TORQUE, :, 1:] * round_axis / 2
            stresses[RZ, COS], stresses[RZ, SIN] = shear.T / inertia
        for channel in field.keys() & moved:
            field[channel][inside] = moved[channel]
        for channel in field.keys() & stresses:
            field[channel][inside] += stresses[channel]


def _in_piles(
    solved: Foundation, piles: Layout, points: Floats
) -> Iterator[tuple[PileType, Ints, Ints, Floats]]:
    """For each size of pile: the points inside one, the member that holds each, the unknowns."""
    reach, xy = float(piles.each("base_half_width").max()), piles.xy
    low = [*xy.min(axis=0) - reach, piles.each("head").min() - TOUCH]
    high = [*xy.max(axis=0) + reach, piles.each("tip").max()]
    near = np.flatnonzero(((points > low) & (points < high)).all(axis=1))
    # A slim neighbour's axis may be nearer than a bell's own, so each point tries all within reach.
    axes, found, rank = KDTree(xy), [], 0
    while len(near) and (rank := rank + 1) <= len(xy):
        r, pile = axes.query(points[near, :2], [rank], p=piles.norm, distance_upper_bound=reach)
        within = np.flatnonzero(r[:, 0] < reach)
        found.append((near := near[within], r[within, 0], pile[within, 0]))
    if not found:
        return
    near, r, pile = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(pile, kind="stable")
    of_pile = np.split(order, pile[order].searchsorted(np.arange(1, len(xy))))
    for kind, own in solved.system.by_type(solved.forces):
        shape, each = kind.pile.shape.face_on, [of_pile[n] for n in kind.members.tolist()]
        pairs, member = np.concatenate(each), np.arange(len(each)).repeat(list(map(len, each)))
        depth = points[near[pairs], 2]
        beside = (depth > shape.head - TOUCH) & (depth < shape.tip - TOUCH)
        if (inside := beside & (r[pairs] < shape.radius_at(depth) - TOUCH)).any():
            yield kind, near[pairs[inside]], member[inside], own
