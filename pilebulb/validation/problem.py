"""A case as a finite-element problem that any solver can take."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.transfer import pile_loads
from pilebulb.mesh.axisymmetric import axisymmetric_mesh
from pilebulb.mesh.cells import FACET_TYPES, SIMPLICES, gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.sizing import Domain
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.frames import from_section
from pilebulb.model.patterns import PileLoad
from pilebulb.validation.solution import Model

MAX_POISSON = 0.499


@dataclass(frozen=True)
class Material:
    """Linear and isotropic. E is in kPa."""

    name: str
    E: float
    poisson: float

    def __post_init__(self) -> None:
        if self.poisson > MAX_POISSON:
            raise InputError(
                f"{self.name!r} has poisson = {self.poisson:g}. Displacement finite elements lock "
                "as the ratio nears 0.5, where the bulk modulus is infinite. For undrained ground "
                f"set poisson = 0.49 (at most {MAX_POISSON}); the analytic methods accept 0.5."
            )

    @property
    def lame(self) -> tuple[float, float]:
        """Lamé's first constant and the shear modulus, kPa."""
        shear = self.E / (2 * (1 + self.poisson))
        return 2 * shear * self.poisson / (1 - 2 * self.poisson), shear


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything a solver needs, in the mesh's frame, whose last axis is up."""

    mesh: Mesh
    model: Model
    materials: tuple[Material, ...]
    """One for each of the mesh's regions."""
    fixed: Bools
    """(nodes, dim): which components of displacement are held at zero."""
    forces: Floats
    """(nodes, dim) kN, for the whole ring when axisymmetric."""
    ties: tuple[Ints, ...]
    """Sets of nodes that settle as one: rigid heads."""
    gauges: Ints
    """The nodes whose mean settlement is reported, one for each pile."""
    pile_loads: Floats
    """kN on each pile."""
    jumps: tuple[str, ...] = ()
    """Loaded inner boundaries. Stress jumps there, and is not averaged across them."""


def build_problem(
    case: Case, model: Model, preset: str = "normal", domain: Domain | None = None
) -> Problem:
    """Mesh, support and load a single pile.

    The "loads" model is ground alone under the tractions of the case's load pattern. The "pile"
    model is an elastic pile bonded to the ground and pushed by a rigid, smooth head.
    """
    _refuse_unsuitable(case, model)
    shape, load = case.piles.shape(0), float(case.piles.load[0])
    materials = [Material(s.name, s.E, s.poisson) for s in case.ground.strata]
    pile = [Material("pile", shape.E, shape.poisson)] if model == "pile" else []
    pattern = pile_loads(case)[0] if model == "loads" else None
    mesh = axisymmetric_mesh(
        shape,
        case.ground,
        solid=pattern is None,
        preset=preset,
        domain=domain,
        depths=() if pattern is None else pattern.depths,
        axis=(float(case.piles.x[0]), float(case.piles.y[0])),
    )
    ties: tuple[Ints, ...] = ()
    if pattern is None:
        gauge, forces = "pile_head", _uniform(mesh, "pile_head", load)
        ties = (mesh.boundary_nodes("pile_head"),)
    else:
        gauge, forces = "pile_base", _pattern_forces(mesh, pattern)
    return Problem(
        mesh=mesh,
        model=model,
        materials=(*materials[: len(mesh.region_names) - len(pile)], *pile),
        fixed=_supports(mesh),
        forces=forces,
        ties=ties,
        gauges=np.intersect1d(mesh.boundary_nodes(gauge), mesh.boundary_nodes("axis")),
        pile_loads=np.array([load]),
        jumps=() if pattern is None else ("pile_shaft", "pile_base"),
    )


def _refuse_unsuitable(case: Case, model: str) -> None:
    if model not in ("loads", "pile"):
        raise InputError(f"There is no model {model!r}. Use 'loads' or 'pile'.")
    if len(case.piles) > 1 or case.raft is not None:
        what = "A piled raft" if case.raft is not None else f"A group of {len(case.piles)} piles"
        raise InputError(
            f"{what} is not axisymmetric. Remove [group] and [raft] to model one pile, "
            "or use `pilebulb calc` for the analytic methods."
        )
    if model == "loads" and case.transfer is None:
        raise InputError(
            "The loads model needs a load pattern. Add a [transfer] table, or use the pile model."
        )


def _supports(mesh: Mesh) -> Bools:
    """A rough, rigid bottom, and rollers on the side and the axis."""
    fixed = np.zeros(mesh.points.shape, dtype=bool)
    fixed[mesh.boundary_nodes("bottom")] = True
    fixed[mesh.boundary_nodes("side"), 0] = True
    fixed[mesh.boundary_nodes("axis"), 0] = True
    return fixed


def _pattern_forces(mesh: Mesh, pattern: PileLoad) -> Floats:
    shaft = _traction(mesh, "pile_shaft", lambda z: np.interp(z, pattern.depths, pattern.friction))
    return shaft + _uniform(mesh, "pile_base", pattern.tip_force)


def _uniform(mesh: Mesh, boundary: str, force: float) -> Floats:
    """Nodal forces of a downward force spread evenly over a boundary."""
    unit = _traction(mesh, boundary, np.ones_like)
    return np.asarray(unit * force / -unit.sum())


def _traction(mesh: Mesh, boundary: str, downward: Callable[[Floats], Floats]) -> Floats:
    """Consistent nodal forces, the integral of N t 2 pi r ds, of a traction t(depth) in kPa."""
    facets, line = mesh.boundaries[boundary], SIMPLICES[FACET_TYPES[mesh.cell_type]]
    local, weights = gauss_rule(line.dim)
    nodes, values = mesh.points[facets], line.values(local)
    radius, _, depth = np.moveaxis(from_section(values @ nodes), -1, 0)
    lengths = np.linalg.norm(line.jacobians(nodes, local)[..., 0], axis=-1) * weights
    forces = np.zeros(mesh.points.shape)
    np.subtract.at(forces[:, -1], facets, (downward(depth) * 2 * np.pi * radius * lengths) @ values)
    return forces
