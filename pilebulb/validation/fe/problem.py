"""A finite-element problem in the terms that any solver can take."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Bools, Floats
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.validation.fe.caps import Cap
from pilebulb.validation.fe.contact import Ties
from pilebulb.validation.fe.heads import Body
from pilebulb.validation.fe.pins import Pin
from pilebulb.validation.fe.solution import Model

MAX_POISSON = 0.499
"""Here the bulk modulus is 500 times the shear modulus. Beyond, even quadratic cells lock."""
# The component that each boundary holds, besides the bottom, which holds all.
_ROLLERS = {"side": 0, "axis": 0, "side_x": 0, "mirror_x": 0, "side_y": 1, "mirror_y": 1}


@dataclass(frozen=True)
class Material:
    """Linear and isotropic. E is in kPa."""

    name: str
    E: float
    poisson: float

    def __post_init__(self) -> None:
        if self.poisson > MAX_POISSON:
            raise InputError(
                msg(
                    "{name!r} has poisson = {poisson:g}. Displacement finite elements lock as the "
                    "ratio nears 0.5, where the bulk modulus is infinite. For undrained ground "
                    "set poisson = 0.49 (at most {most}); the analytic methods accept 0.5.",
                    name=self.name,
                    poisson=self.poisson,
                    most=MAX_POISSON,
                )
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
    caps: tuple[Cap, ...]
    gauges: sparse.csr_array
    """(piles, nodes): the weights of the nodes in each pile's settlement."""
    pile_loads: Floats
    """kN given to each pile, before any cap shares them out."""
    jumps: tuple[str, ...] = ()
    """Loaded inner boundaries. Stress jumps there, and is not averaged across them."""
    bodies: tuple[Body, ...] = ()
    """In the pile model, the body of each pile, or of its mirror image."""
    has_raft: bool = False
    ties: Ties | None = None
    """Where a smooth slab touches the ground and the piles."""
    bears: bool = True
    """False for a cap that is clear of the ground."""
    total_load: float | None = None
    """kN on the whole foundation, where that may not be the sum of `pile_loads`."""
    raft_gauge: Floats | None = None
    """(nodes,): with no piles, the weights of the nodes in the raft's mean settlement."""
    pins: tuple[Pin, ...] = ()
    """Where heads are pinned to a slab that bends."""
    signs: Floats = field(default_factory=lambda: np.ones((0, 6)))
    """(piles, 6): what takes the six movements or forces of each of `bodies` to its pile's."""
    on_ground: tuple[int, ...] = ()
    """Which of the six forces a raft also puts on the ground beside the heads."""
    is_limp: bool = False
    """Whether the raft has no stiffness. `pile_loads` are then its pressure on each head."""

    @property
    def meshed(self) -> list[Body]:
        """Each of `bodies` once."""
        return sorted(set(self.bodies), key=lambda body: body.region)

    @property
    def joints(self) -> tuple[Cap | Pin, ...]:
        """All that has `equations()` with weights."""
        return (*self.caps, *self.pins)


def supports(mesh: Mesh) -> Bools:
    """A rough, rigid bottom, and rollers on the sides, the axis and the planes of symmetry."""
    fixed = np.zeros(mesh.points.shape, dtype=bool)
    fixed[mesh.boundary_nodes("bottom")] = True
    for name in _ROLLERS.keys() & mesh.boundaries.keys():
        fixed[mesh.boundary_nodes(name), _ROLLERS[name]] = True
    return fixed
