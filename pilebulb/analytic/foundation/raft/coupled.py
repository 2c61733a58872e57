"""The plate, the piles and the ground solved together. See "A raft that bends" in docs/theory.md.

With f the forces of `System`, A its flexibility, and u the plate's movement,

    A·f = Eᵀ·T·u          each pile's head and each cell moves with the plate
    K·u + Tᵀ·E·f = q      the plate is in equilibrium under its loads q

E sums the forces on each support (a pile or a cell), and T is the plate's mean movement over its
section. A head turns with the plate's normal.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation.caps import resisted_movements
from pilebulb.analytic.foundation.elements import FEWEST
from pilebulb.analytic.foundation.iteration import (
    UNSOLVED,
    Operator,
    conjugate_gradients,
    off_the_line,
)
from pilebulb.analytic.foundation.joint import SLOPES, SPIN, Joint
from pilebulb.analytic.foundation.raft.discretisation import Discretisation
from pilebulb.analytic.foundation.raft.membrane import Membrane
from pilebulb.analytic.foundation.raft.nodal_loads import nodal_loads
from pilebulb.analytic.foundation.raft.on_cells import system_on_cells
from pilebulb.analytic.foundation.raft.on_springs import PlateOnSprings, node_motion
from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh
from pilebulb.analytic.foundation.raft.plate import Plate
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied
from pilebulb.model.slab import Slab

_LIMP = 0.005  # m: the thickness that stands for none. It bends a million times more than 0.5 m
_RIGID = 1e6  # the factor on a rigid raft's modulus. Its moments are then those of statics
_RIGID_THICKNESS = 1.0  # m, if a rigid raft has none: only the ratios of thicknesses matter
_TOLERANCE = 3e-5  # on the relative residual: pile loads are then within 0.05% of their mean


class Raft:
    """A case's raft, ready for any loads. Its supports are the piles, then the cells."""

    def __init__(
        self, case: Case, slab: Slab, medium: Layered, joint: Joint, fewest: int = FEWEST
    ) -> None:
        self._case, self.slab, piles = case, slab, case.piles
        self._absent = _RIGID_THICKNESS if case.rigid_cap else _LIMP
        self._E = slab.E * (_RIGID if case.rigid_cap else 1)
        thinnest = min(thickness for _, thickness in slab.parts) or self._absent
        layer = medium.layer(np.array(slab.depth))
        ground = 2 * medium.G[layer] / (1 - medium.nu[layer])  # E/(1 − ν²)
        # The length (2D/E′)^⅓ over which a plate on a half-space spreads a force (Hogg 1938).
        length = thinnest * float(self._E / (6 * (1 - slab.poisson**2) * ground)) ** (1 / 3)
        actions = case.loading.actions if slab.thickest or case.rigid_cap else ()
        refinement = case.methods.elastic.raft_refinement
        self.discretisation = Discretisation(slab, piles, actions, length, refinement)
        self.freedoms = 5 if case.holds_heads else 3
        """Of each node."""
        with ThreadPoolExecutor(1) as aside:  # the mesh takes one core, and the ground the others
            mesh = aside.submit(self.discretisation.mesh)
            self.contact, self.system = system_on_cells(
                case, medium, joint, self.discretisation, True, fewest
            )
            self._springs = self.system.springs()
        self._outlines = [
            *self.discretisation.heads,
            *(self.contact.shapes if self.contact else ()),
        ]
        self._set_plate(mesh.result())

    def _set_plate(self, mesh: PlanMesh) -> None:
        thickness = self.slab.thickness_at(mesh.centres, 1e-5)
        thickness = np.where(thickness > 0, thickness, self._absent)
        self.mesh, self.plate = mesh, Plate(mesh, thickness, self._E, self.slab.poisson)
        self._pieces = mesh.overlaps(self._outlines)
        self.membrane = None
        if self._case.holds_heads:
            self.membrane = Membrane(
                self.plate, self._cast_heads(), 0 if self.slab.is_shell else 0.5
            )
        self.means = self._pieces.means(len(self._outlines))
        """(piles and cells, nodes)."""

    def remeshed(self, refinement: float) -> "Raft":
        """The same supports, under a plate whose triangles are this many times as fine as usual."""
        other = copy(self)
        for name in ("supports", "_stiffness", "_on_springs"):
            vars(other).pop(name, None)
        other._set_plate(replace(self.discretisation, refinement=refinement).mesh())
        return other

    def _cast_heads(self) -> Floats:
        """`Membrane.heads`."""
        pieces, piles = self._pieces, self._case.piles
        found, cast = np.zeros((len(self.mesh.triangles), 3)), pieces.owner < len(piles)
        each = piles.each("E")[:, None] * piles.each("radius")[:, None] ** [1, 2, 3]
        np.add.at(found, pieces.triangle[cast], pieces.areas[cast, None] * each[pieces.owner[cast]])
        return found * self._case.fixed_heads

    @cached_property
    def supports(self) -> sparse.csr_array:
        """T: (the supports' freedoms, the plate's)."""
        count, joint = self.system.count, self.system.joint
        tied = np.isin(range(6), joint.freedoms) & ~np.isin(range(6), joint.released)
        if not self._case.has_cap:  # a limp plate turns no head, so a fixed one is held level
            tied[list(SLOPES)] = False
        of_node = np.eye(6, self.freedoms) * (tied * [1, -1, -1, 1, 1, 1])[:, None]  # β = −∇w
        heads = sparse.kron(self.means[:count], of_node, "csr")
        if tied[SPIN]:
            pieces = self._pieces
            spins = pieces.means(self.means.shape[0], self.mesh.spin(pieces.triangle))[:count]
            heads = heads + sparse.kron(spins, np.eye(6)[:, [SPIN]], "csr")
        along = (0, 3, 4)[: self.contact.components if self.contact else 0]
        cells = (sparse.kron(self.means[count:], np.eye(self.freedoms)[[i]], "csr") for i in along)
        matrix = sparse.csr_array(sparse.vstack([heads, *cells], "csr"))
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def _rows(self) -> list[Floats]:
        """The places of each cap's piles."""
        xy = self._case.piles.xy
        return [xy[self.slab.cap_of(xy) == cap] for cap in range(len(self.slab.caps))]

    @cached_property
    def _resisted(self) -> list[Floats]:
        return [resisted_movements(self._case, self.system, xy) for xy in self._rows]

    @cached_property
    def _on_springs(self) -> tuple[PlateOnSprings, Callable[[Operator], Operator]]:
        """The preconditioner: the plate on supports that do not interact, and what improves it."""
        ground = self.system.coarse_ground
        border = sparse.csr_array(self.supports.T @ ground.on_supports()) if ground else None
        try:
            plate = self.on_springs(self._springs, border)
            if not ground:
                return plate, lambda correction: correction
            return plate, ground.improved(ground.held() - plate.condensed)
        except np.linalg.LinAlgError:
            raise NotApplicable(UNSOLVED) from None

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        return (self.membrane or self.plate).stiffness()

    def on_springs(
        self, springs: sparse.csr_array, border: sparse.csr_array | None = None
    ) -> PlateOnSprings:
        plate = self.mesh, self._stiffness
        return PlateOnSprings(*plate, self.supports, springs, self._resisted, border)

    def loads(self, applied: Applied) -> Floats:
        """q. Raises NotApplicable if it would topple a cap on a row of pinned piles."""
        actions = self._case.loading.on_foundation(applied).actions
        loads = nodal_loads(self.mesh, actions, self.freedoms)
        for cap, row in enumerate(self._rows if not self.contact else ()):
            nodes, middle = self.mesh.cap == cap, row.mean(axis=0)
            own = loads.reshape(-1, self.freedoms)[nodes]
            moment = own[:, 0] @ (self.mesh.points[nodes] - middle) - own[:, 1:3].sum(axis=0)
            off_the_line(self._resisted[cap][:, 1:3], abs(own[:, 0]).sum(), moment)
        return loads

    def heads(self, moved: Floats) -> Floats:
        return np.asarray(self.supports @ moved)[: 6 * self.system.count : 6]

    def rigid_movements(self, moved: Floats, origins: Floats) -> Floats:
        """(caps, 6): the rigid movement of each cap that best fits its nodes, by least squares."""
        mesh, found = self.mesh, np.zeros((len(origins), 6))
        along = [0, 3, 4][: self.freedoms - 2]
        for cap, origin in enumerate(origins):
            nodes = mesh.cap == cap
            motion = node_motion(mesh.points[nodes] - origin, self.freedoms)[:, along]
            weights = np.sqrt(mesh.node_areas[nodes])[:, None]
            own = weights * moved.reshape(-1, self.freedoms)[nodes][:, along]
            modes = (weights[..., None] * motion).reshape(own.size, -1)
            found[cap, : modes.shape[1]] = np.linalg.lstsq(modes, own.ravel())[0]
        return found

    def resultants(self, moved: Floats) -> Floats:
        """The plate's five at the nodes, and then the membrane's three if it has one."""
        bending = self.plate.resultants(moved.reshape(-1, self.freedoms)[:, :3].ravel())
        return np.hstack([bending, self.membrane.resultants(moved)]) if self.membrane else bending

    def solve(self, loads: Floats) -> tuple[Floats, Floats, int]:
        """The forces f, the movement u, and the number of iterations.

        Conjugate gradients start from the plate on springs, and every step is again that of a
        plate on springs, so the plate's equations hold throughout (a constraint preconditioner:
        Keller, Gould and Wathen 2000). The number of steps then does not depend on its stiffness.
        """
        system, (springs, improved), size = self.system, self._on_springs, self.system.size

        def settled(moved: Floats) -> Floats:
            return system.with_supports(self.supports @ moved)

        def pushed(residual: Floats) -> Floats:
            return np.asarray(self.supports.T @ system.on_supports(system.precondition(residual)))

        def misfit(state: Floats) -> Floats:
            return system.apply_flexibility(state[:size]) - settled(state[size:])

        @improved
        def correction(residual: Floats) -> Floats:
            moved = springs.solve(pushed(residual))
            return np.append(system.precondition(settled(moved) - residual), moved)

        def level(state: Floats, residual: Floats) -> tuple[Floats, Floats]:
            """A rigid movement changes no force, so it is found outright."""
            moved = springs.solve_as_rigid(pushed(residual))
            return state + np.r_[np.zeros(size), moved], residual - settled(moved)

        moved = springs.solve(loads)
        forces = system.precondition(settled(moved))
        start = np.r_[forces, moved]
        energy = float(forces @ (on_ground := system.apply_flexibility(forces)))
        state, residual, count = conjugate_gradients(
            start, on_ground - settled(moved), energy, misfit, correction, level, _TOLERANCE
        )
        state += correction(residual)  # a limp plate follows its supports only in this last step
        return state[:size], state[size:], count
