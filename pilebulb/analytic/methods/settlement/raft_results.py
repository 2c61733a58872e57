"""What a structural engineer takes from a raft that was solved as a plate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from pilebulb.analytic.foundation.raft.coupled import Raft
from pilebulb.analytic.foundation.solve import Foundation
from pilebulb.analytic.methods.settlement.subgrade import subgrade
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case

RESULTANTS = (
    "Mx_kNm_m",
    "My_kNm_m",
    "Mxy_kNm_m",
    "Qx_kN_m",
    "Qy_kN_m",
    "Nx_kN_m",
    "Ny_kN_m",
    "Nxy_kN_m",
)
"""The last three are only of a raft that is held sideways."""
_NEIGHBOURS = 12  # the nearest columns among which a column's adjacent ones are sought


@dataclass(frozen=True, eq=False)
class RaftResults:
    case: Case
    raft: Raft
    answer: Foundation

    @property
    def _settlement(self) -> Floats:
        return self.answer.movement[:: self.raft.freedoms]

    def nodes(self) -> dict[str, Floats]:
        """The pressure is a node's share of the ground's reaction, over its share of the area."""
        raft, mesh = self.raft, self.raft.mesh
        forces = self.answer.cell_forces
        on_ground = raft.contact.on_ground(forces) if raft.contact else forces
        reaction = on_ground @ raft.means[len(self.case.piles) :]
        return {
            "x_m": mesh.points[:, 0],
            "y_m": mesh.points[:, 1],
            "area_m2": mesh.node_areas,
            "thickness_m": raft.slab.thickness_at(mesh.points, 1e-5),
            "settlement_mm": 1e3 * self._settlement,
            "pressure_kPa": reaction / mesh.node_areas,
            **dict(zip(RESULTANTS, raft.resultants(self.answer.movement).T, strict=False)),
            **self._sideways(),
        }

    def _sideways(self) -> dict[str, Floats]:
        """The underside's displacement, and the shear that it puts on the ground."""
        raft, shears = self.raft, self.answer.cell_shears
        moved = 1e3 * self.answer.movement.reshape(-1, raft.freedoms)[:, 3:]
        found = dict(zip(("ux_mm", "uy_mm"), moved.T, strict=False))
        if raft.contact and shears is not None:
            for key, forces in zip(("shear_x_kPa", "shear_y_kPa"), shears.T, strict=True):
                at_nodes = raft.contact.on_ground(forces) @ raft.means[len(self.case.piles) :]
                found[key] = at_nodes / raft.mesh.node_areas
        return found

    def subgrade(self) -> dict[str, Any] | None:
        if not (contact := self.raft.contact):
            return None
        settlement = self.raft.means[len(self.case.piles) :] @ self._settlement
        return subgrade(contact, self.answer.cell_forces, settlement)

    def slope(self, cap: int | None = None) -> Floats:
        """Of the plane that best fits the settlement of one cap, or of all, by least squares."""
        mesh = self.raft.mesh
        weights = mesh.node_areas * (True if cap is None else mesh.cap == cap)
        arms = mesh.points - np.average(mesh.points, 0, weights)
        weighted = weights * arms.T
        return np.asarray(np.linalg.solve(weighted @ arms, weighted @ self._settlement), float)

    def steepest_tilt(self) -> float:
        tilts = (np.hypot(*self.slope(cap)) for cap in range(len(self.raft.slab.caps)))
        return round(float(max(tilts)), 12)

    def columns(self) -> dict[str, Any] | None:
        """Each column's settlement, and how adjacent columns differ.

        Between two a distance L apart the slope is Δs/L, which the codes limit. The angular
        distortion is that slope less the raft's tilt along their line (Burland and Wroth 1974).
        """
        actions = [a for a in self.case.loading.actions if a.kind == "column"]
        if not actions:
            return None
        # Loads whose footprints overlap are on one column, as a column's load cases are.
        shapes = [action.footprint for action in actions]
        one, other = shapely.STRtree(shapes).query(shapes, "intersects")
        repeated = set(one[other < one].tolist())
        columns = [action for n, action in enumerate(actions) if n not in repeated]
        means = self.raft.mesh.overlaps([a.footprint for a in columns]).means(len(columns))
        xy, mm = np.array([a.at for a in columns]), 1e3 * (means @ self._settlement)
        names, (i, j) = [a.name for a in columns], adjacent(xy)
        distance = np.hypot(*(xy[j] - xy[i]).T)
        slope = (mm[j] - mm[i]) / 1e3 / distance
        return {
            "name": names,
            "x_m": xy[:, 0],
            "y_m": xy[:, 1],
            "settlement_mm": mm,
            "pairs": {
                "first": [names[n] for n in i],
                "second": [names[n] for n in j],
                "distance_m": distance,
                "differential_mm": abs(mm[j] - mm[i]),
                "slope": abs(slope),
                "angular_distortion": abs(slope - (xy[j] - xy[i]) @ self.slope() / distance),
            },
        }


def adjacent(xy: Floats) -> tuple[Ints, Ints]:
    """Pairs of points with no other in or on the circle that has them as its diameter.

    This is the Gabriel graph. On a grid it joins neighbours along the lines, and no diagonals.
    """
    count = min(_NEIGHBOURS + 1, len(xy))
    if count < 2:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    tree = KDTree(xy)
    pairs = np.c_[np.arange(len(xy)).repeat(count - 1), tree.query(xy, count)[1][:, 1:].ravel()]
    i, j = np.unique(np.sort(pairs, axis=1), axis=0).T
    radii = np.hypot(*(xy[j] - xy[i]).T) / 2
    alone = tree.query_ball_point((xy[i] + xy[j]) / 2, radii * (1 + 1e-6), return_length=True) == 2
    return i[alone], j[alone]
