"""A pile-like field on graded bricks, written in any frame and units, with its true values."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv

from pilebulb import Case

LAYER = [{"E_MPa": 30.0, "poisson": 0.3}]
PILE = {"diameter_m": 1.0, "length_m": 15.0, "load_kN": 2000.0, "E_MPa": 3e4}
CASE = Case(layer=LAYER, pile=PILE)
OUT = np.array([0, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 60])
DOWN = np.array([0, 2, 5, 9, 12, 14, 15, 15.5, 16, 17, 19, 23, 30, 45, 70])
BOTH = np.r_[-OUT[:0:-1], OUT]
# The case's x, y and depth, as rows in the file's axes.
FRAMES = {
    "z": np.diag([1.0, 1, -1]),
    "z-down": np.eye(3),
    "y": np.array([[1.0, 0, 0], [0, 0, -1], [0, -1, 0]]),
}


def field(case, points):
    """Settlement falls as 1/distance from each shaft; stress is Boussinesq's from mid-pile."""
    moved, stress, tip = np.zeros_like(points), np.zeros(len(points)), case.pile.length_m
    for xy, load in zip(case.piles.xy, case.piles.load, strict=True):
        plan, depth = points[:, :2] - xy, points[:, 2]
        radius = np.hypot(*plan.T)
        distance = np.hypot((radius - 0.5).clip(0), (depth - tip).clip(0))
        settlement = 5e-6 * load / (1 + distance / 3)
        moved += np.column_stack([-0.01 * plan * settlement[:, None] / 6, settlement])
        z = (depth - tip / 2).clip(0)
        stress += 1.5 * load / np.pi * z**3 / (radius**2 + z**2 + 1) ** 2.5
    held = (points[:, 2].max() - points[:, 2]).clip(max=5) / 5
    return moved * held[:, None], stress


@dataclass
class Made:
    grid: pv.UnstructuredGrid
    points: np.ndarray
    moved: np.ndarray
    stress: np.ndarray

    def check(self, seen, rtol=1e-6):
        np.testing.assert_allclose(seen.points, self.points, atol=100 * rtol)
        np.testing.assert_allclose(seen.displacement, self.moved, rtol=rtol, atol=1e-10)
        ground = self.points[:, 2] >= 0
        np.testing.assert_allclose(seen.vertical_stress[ground], self.stress[ground], rtol, 1e-6)


def model(case=CASE, x=OUT, y=OUT, z=DOWN, up="z", metre=1.0, kPa=1.0, at=(0, 0, 0), weight=0.0):
    """`metre` and `kPa` are those units in the file's numbers. Tension is positive."""
    lattice = np.meshgrid(*(np.array(a, float) for a in (x, y, z)), indexing="ij")
    grid = pv.StructuredGrid(*lattice).cast_to_unstructured_grid()
    points, axes = np.array(grid.points), FRAMES[up]
    moved, stress = field(case, points)
    stress += weight * points[:, 2]
    moved[:, 2] += weight * (max(z) ** 2 - points[:, 2] ** 2) / 8e4
    tensor = np.outer(stress, [0.3, 0.3, 0.3, 0.01, 0.02, 0.03])
    tensor[:, abs(axes[2]).argmax()] = stress
    grid.points = (points @ axes + at) * metre
    grid["U"], grid["S"] = moved @ axes * metre, -kPa * tensor
    return Made(grid, points, moved, stress)


def section(**options):
    return model(y=[0], up="y", **options)


def said(seen):
    return {reading.name: reading.value for reading in seen.readings}
