"""What the ground does under a unit of each of a pile's shapes of traction, with no pile in it."""

import numpy as np

from pilebulb.analytic.fields.harmonics import RZ_LOW, ZZ
from pilebulb.analytic.fields.influence import Loads, Plan, Probes, influence
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.transforms import bessel_of
from pilebulb.analytic.foundation.shapes import Shapes
from pilebulb.model.arrays import Floats


class GroundResponse:
    """Two matrices, and the displacement at the level of the head.

    flexibility     (shapes, shapes): S_ij = ∫ t_i·(the displacement under t_j) dA
    section_forces  (2, stations, shapes): ∫ σzz·xᵐ dA and, if m = 1, ∫ σxz dA of the ground inside
                    the pile. Those are its axial force, or its moment and its shear

    The mean round a ring or over an annulus is one more Bessel factor in the transform. The mean in
    depth is by the elements' Gauss points.
    """

    def __init__(self, medium: Layered, shapes: Shapes, stations: Floats) -> None:
        self._medium, self._shapes, elements = medium, shapes, shapes.elements
        (depths, means), (outlines, outline) = elements.samples, elements.outlines
        self._loads, probes, averages = list[Loads](), [], []
        for traction, used, place in shapes:
            plans = [_plan(inner, outer, traction.order) for inner, outer in outlines]
            self._loads.append(Loads(traction, *elements.spans(used), plans, outline[used]))
            # The shapes of one outline, such as all the shaft's, share their probes.
            (component, factor), own = traction.work, means[used]
            shape, depth = own.nonzero()
            at, plan = np.divmod(np.unique(depth * len(plans) + outline[used][shape]), len(plans))
            # What it takes from the directions before its own follows by reciprocity.
            probes.append(Probes(component, depths[at], plans, plan, place.start))
            averages.append(factor * own[:, at] * (outline[used, None] == plan))
        readings = influence(medium, self._loads, probes + self._sections(stations))
        found, known = np.zeros((2, len(shapes), len(shapes)))
        for (_, _, place), average, values in zip(shapes, averages, readings, strict=False):
            found[place], known[place, place.start :] = average @ values, 1
        self.flexibility = (found + found.T) / (known + known.T)
        self.section_forces = np.zeros((2, len(stations), len(shapes)))
        for i, values in enumerate(readings[len(probes) :]):
            self.section_forces[i] = values

    def _sections(self, stations: Floats) -> list[Probes]:
        """Over a section of radius a,

        ∫ J0(kr) dA = 2πa²·J1(ka)/(ka)        ∫ J1(kr)·cos θ·x dA = πa³·J2(ka)/(ka)
        """
        if not len(stations):
            return []
        radii, at = np.unique(self._shapes.elements.shape.radius_at(stations), return_inverse=True)
        force: list[Plan] = [((2 * np.pi * a**2, (1, True), a),) for a in radii.tolist()]
        if not self._shapes.harmonic:
            return [Probes(ZZ, stations, force, at)]
        moment: list[Plan] = [((np.pi * a**3, (2, True), a),) for a in radii.tolist()]
        return [Probes(ZZ, stations, moment, at), Probes(RZ_LOW, stations, force, at)]

    def at_head_level(self, radii: Floats, components: list[int]) -> Floats:
        """Components of displacement at the level of the head: (components, shapes, radii)."""
        depths, probes = np.full(len(radii), self._shapes.elements.shape.head), []
        for component in components:
            n, sign = bessel_of(component, self._shapes.harmonic)
            plans: list[Plan] = [((sign, (n, False), r),) for r in radii.tolist()]
            probes.append(Probes(component, depths, plans, np.arange(len(radii))))
        return np.array(influence(self._medium, self._loads, probes)).swapaxes(1, 2)


def _plan(inner: float, outer: float, n: int) -> Plan:
    """The transform of a ring, or of an annulus on which t grows as rⁿ, with ∫ t·rⁿ dA = 1.

    An annulus is a disc less a smaller disc, and ∫ r^(n + 1)·J_n(kr) dr = r^(n + 1)·J_(n+1)(kr)/k.
    """
    if inner == outer:
        return ((outer**-n, (n, False), outer),)
    size = (2 * n + 2) / (outer ** (2 * n + 2) - inner ** (2 * n + 2))
    discs = (size, outer), (-size, inner)
    return tuple((each * r ** (n + 2), (n + 1, True), r) for each, r in discs if r)
