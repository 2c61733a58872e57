"""How the piles' heads are joined to their cap, and whether the piles need to bend at all.

A head, like a rigid cap, has six freedoms: the settlement w, the slopes ∂w/∂x and ∂w/∂y, the
deflections ux and uy, and a spin from x towards y. The forces on them are (F, My, Mx, Hx, Hy, T).
"""

from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation.interaction import FEW_PILES
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.outlines import SAME_POINT
from pilebulb.model.rigidity import round_moduli
from pilebulb.model.shape import PileShape

SETTLEMENT, SLOPES, SIDEWAYS, SPIN = 0, (1, 2), (3, 4), 5

_NOTABLE_SHARE = 0.02  # of a cap's stiffness against tilting, that the piles' bending may have
_SURVEYED = 0.05  # radii by which a pile may be out of place, and a cap still not tilt
_BENT_DEPTH = 8  # radii: the ground that resists the turning of a head
_NARROW = 0.5  # the same share, over which a raft that bends and bears is a narrow strip or a pad
CROWDED = 1.4  # diameters: the forces and dipoles of nearer piles may not serve if they bend
_UNDRAINED = 0.45  # Poisson ratio: at 0.5, bending moves a wide raft's share by 2 to 4% of the load
_FEW = 4  # piles with no cap, which are quick even if they bend, and then show how they lean


@dataclass(frozen=True)
class Joint:
    """`released` are the freedoms in which a head moves apart from its cap, and takes no force."""

    bends: bool = False
    released: tuple[int, ...] = ()

    @classmethod
    def of(cls, case: Case, medium: Layered) -> "Joint":
        if not (case.pile and _must_bend(case, medium)):
            return cls()
        if not (case.has_cap or case.has_plate):
            return cls(True)
        sliding = () if case.holds_heads else (*SIDEWAYS, SPIN)
        return cls(True, (*(() if case.fixed_heads else SLOPES), *sliding))

    @property
    def freedoms(self) -> tuple[int, ...]:
        return tuple(range(6)) if self.bends else (SETTLEMENT,)

    @property
    def takes_moment(self) -> bool:
        return self.bends and SLOPES[0] not in self.released


def rigid_motion(offsets: Floats) -> Floats:
    """The six freedoms at these offsets (n, 2) from a rigid body's origin, for a unit of each of
    its own: (n, 6, 6). The transpose moves forces to the origin."""
    motion = np.tile(np.eye(6), (len(offsets), 1, 1))
    motion[:, SETTLEMENT, SLOPES] = offsets
    motion[:, SIDEWAYS, SPIN] = offsets[:, ::-1] * [-1, 1]
    return motion


def _must_bend(case: Case, medium: Layered) -> bool:
    """Under vertical loads alone, and no grip of a cap, bending moves settlements by about 0.3%.

    It is then left out, unless it is a notable part of what keeps a cap from tilting; or if many
    piles and a raft stand in undrained ground, which a wide load squeezes sideways past them.
    """
    if case.holds_heads or case.has_horizontal_loads or case.methods.elastic.bending:
        return True
    if case.has_cap and case.typical_pile.head == "fixed":
        return True
    if not case.has_cap:
        few = 1 < len(case.piles) <= _FEW and case.piles.crowding.min() > CROWDED
        return not case.slab and (few or case.lateral_loads is not None)
    piles, slab = case.piles, case.slab
    if slab and slab.bears and len(piles) > FEW_PILES:
        first, last = medium.layer(np.array([slab.depth, piles.each("tip").max()])).tolist()
        if medium.nu[first : last + 1].max() > _UNDRAINED:
            return True
    caps = slab.cap_of(piles.xy) if slab else np.zeros(len(piles), int)
    arm = max(_bending_arm(medium, shape) for shape in piles.shapes)
    for cap in np.unique(caps).tolist():
        centroid = piles.xy[caps == cap].mean(axis=0)
        offsets = piles.xy[caps == cap] - centroid
        spreads, axes = np.linalg.eigh(offsets.T @ offsets / len(offsets))
        share = _NOTABLE_SHARE
        if slab and slab.bears and case.raft_bends:  # its vertical springs are to stand for it
            widths = np.ptp(np.array(slab.caps[cap].exterior.coords) @ axes, axis=0)
            share, spreads = _NARROW, np.maximum(spreads, widths**2 / 12)
        axes = axes.T[arm**2 > share * spreads]
        if len(axes) and _tilts(case, cap, caps == cap, axes):
            return True
    return False


def turning_stiffness(medium: Layered, shape: PileShape) -> float:
    """About Kθ = 0.1·E·d³·(Ep/E)^¾, in kNm: that of a long pile whose head may slide."""
    near = 2.6 * medium.mean(medium.G, shape.head, shape.head + _BENT_DEPTH * shape.radius)
    return float(
        0.1 * near * (2 * shape.radius) ** 3 * (round_moduli(shape).bending / near) ** 0.75
    )


def _bending_arm(medium: Layered, shape: PileShape) -> float:
    """√(Kθ/Kv): a pile's bending resists a tilt as its axial force would at this lever arm.

    Kv = 2·G·L + 4·G·a is about that of a rigid pile, in series with a third of its shortening.
    """
    rigid = medium.mean(medium.G, shape.head, shape.tip) * (2 * shape.length + 4 * shape.radius)
    flexibility = 1 / rigid + shape.length / (3 * shape.E * shape.area)
    return float(np.sqrt(turning_stiffness(medium, shape) * flexibility))


def _tilts(case: Case, cap: int, members: np.ndarray, axes: Floats) -> bool:
    """Whether a cap tilts along any of `axes`: it does unless it and its loads are balanced."""
    from scipy.spatial import KDTree

    piles, slab = case.piles, case.slab
    centroid, slack = piles.xy[members].mean(axis=0), _SURVEYED * piles.each("radius").min()
    offsets, kinds = piles.xy[members] - centroid, piles.kind[members]
    tree = KDTree(offsets)

    def is_like(image: Floats) -> bool:
        gaps, nearest = tree.query(image)
        return bool((gaps < 2 * slack).all() and (kinds[nearest] == kinds).all())

    mirrored = (offsets - 2 * np.outer(offsets @ axis, axis) for axis in axes)
    if not (is_like(-offsets) or all(map(is_like, mirrored))):
        return True
    if slab and len(slab.caps) > 1:  # each leans towards the others
        return True
    if slab and abs(axes @ (slab.caps[cap].centroid.coords[0] - centroid)).max() > slack:
        return True
    totals = (applied.resultant(centroid) for applied in case.loading.applied)
    return any(np.linalg.norm(axes @ t[1:3]) > SAME_POINT * abs(t[0]) for t in totals)
