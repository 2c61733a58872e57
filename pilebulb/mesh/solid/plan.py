"""The mesh seen from above: rings of triangles in each pile, and gmsh's triangles between."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from pilebulb.mesh.session import gmsh_model, size_by
from pilebulb.mesh.solid.rings import Rings, rings_of
from pilebulb.mesh.solid.site import Site
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError

_TRIANGLE = 2  # gmsh's type
Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Plan:
    """Each point is a column of nodes. Off the piles, its `pile` and `ring` are -1."""

    points: Floats
    triangles: Ints
    pile: Ints
    ring: Ints
    rings: tuple[Rings, ...]
    raft: tuple[float, float] | None
    """Half the raft's sides as drawn: wider than it is, if bells reach out from under it."""

    def of_rings(self, attribute: str) -> Floats:
        """An array of the piles' rings, for each column; 0 off the piles."""
        values = [getattr(rings, attribute) for rings in self.rings]
        first = np.cumsum([0, *map(len, values)])[self.pile]
        return np.where(self.pile < 0, 0.0, np.concatenate(values)[first + self.ring])


def draw_plan(site: Site, splits: Ints) -> Plan:
    """Triangulate the site's plan, halving each pile's sectors `splits` times."""
    raft, gaps = _raft_outline(site)
    keys = list(zip(site.shapes, gaps.round(9).tolist(), splits.tolist(), strict=True))
    made = {key: rings_of(site, *key) for key in dict.fromkeys(keys)}
    rings = tuple(made[key] for key in keys)
    points, triangles, piles, circles, collars = [], [], [], [], []
    count = 0
    for pile, (centre, own) in enumerate(zip(site.xy, rings, strict=True)):
        offsets, cells, ring = _rosette(own, np.array(site.mirror) & (centre == 0))
        points.append(centre + offsets)
        triangles.append(count + cells)
        piles.append(np.full(len(ring), pile))
        circles.append(ring)
        collars.append(count + np.flatnonzero(ring == ring[-1]))
        count += len(ring)
    xy, between = _fill(site, rings, raft, np.vstack(points), collars)
    off = np.full(len(xy) - count, -1)
    pile_of, ring_of = np.concatenate([*piles, off]), np.concatenate([*circles, off])
    return Plan(xy, np.vstack([*triangles, between]), pile_of, ring_of, rings, raft)


def _raft_outline(site: Site) -> tuple[tuple[float, float] | None, Floats]:
    """The raft's outline, clear of the bells, and each pile's gap to anything else."""
    if site.raft is None:
        return None, site.gaps
    r, a = site.each("radius")[:, None], site.each("base_radius")[:, None]
    overhang = site.raft - np.abs(site.xy) - r
    if overhang.min() < 1e-3 - 1e-9:
        raise InputError(
            "A pile's shaft touches the raft's edge, which leaves no room for cells. "
            "Make the raft overhang the piles by at least 1 mm."
        )
    tight = (a > r) & (overhang < 1.1 * a - r)
    half = np.maximum(site.raft, (tight * (np.abs(site.xy) + a + np.minimum(a / 4, a - r))).max(0))
    gaps = np.minimum(site.gaps, (half - np.abs(site.xy) - a).min(axis=1))
    return (float(half[0]), float(half[1])), gaps


def _rosette(rings: Rings, cut: Any) -> tuple[Floats, Ints, Ints]:
    """A pile's points about its axis, its triangles and each point's ring; part, if `cut`."""
    quarter = rings.sectors // 4
    first = -quarter if cut[0] and not cut[1] else 0
    sectors = rings.sectors >> int(cut.sum())
    spokes = sectors + int(cut.any())
    angles = 2 * np.pi * (first + np.arange(spokes)) / rings.sectors
    rays = np.column_stack([np.cos(angles), np.sin(angles)]).round(15) + 0.0
    offsets = np.vstack([np.zeros(2), *(radius * rays for radius in rings.radii[1:])])
    grid = 1 + np.arange(len(offsets) - 1).reshape(-1, spokes)
    i = np.arange(sectors)
    i, j = np.where((i + first) % 2, [(i + 1) % spokes, i], [i, (i + 1) % spokes])  # mirror images
    cells = [np.column_stack([0 * i, grid[0, i], grid[0, j]])]
    for inner, outer in pairwise(grid):
        cells += [np.c_[inner[i], outer[i], outer[j]], np.c_[inner[i], outer[j], inner[j]]]
    return offsets, np.vstack(cells), np.r_[0, np.repeat(1 + np.arange(len(grid)), spokes)]


def _fill(
    site: Site, rings: Sequence[Rings], raft: Point | None, known: Floats, collars: Sequence[Ints]
) -> tuple[Floats, Ints]:
    """The known points followed by new ones, and the triangles outside the collars."""
    with gmsh_model({"Mesh.Smoothing": 3, "Mesh.LcIntegrationPrecision": 1e-4}) as gmsh:
        tags = _draw(gmsh, site, raft, [list(map(tuple, known[c].tolist())) for c in collars])
        _grade(gmsh, site, rings, raft)
        mesh = gmsh.model.mesh
        mesh.generate(2)
        nodes, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
        cells = mesh.getElementsByType(_TRIANGLE)[1]
        shared = [mesh.getNodes(0, tag)[0][0] for tag in tags]
    index = np.full(int(nodes.max()) + 1, -1)
    index[shared] = np.concatenate(collars)
    new = (index[nodes] < 0) & np.isin(nodes, cells)
    index[nodes[new]] = len(known) + np.arange(new.sum())
    return np.vstack([known, coordinates.reshape(-1, 3)[new, :2]]), index[cells].reshape(-1, 3)


def _draw(gmsh: Any, site: Site, raft: Point | None, collars: list[list[Point]]) -> list[int]:
    """Draw the ground round the collars, and return the tags of the collars' points."""
    geo = gmsh.model.geo
    points: dict[Point, int] = {}
    lines: dict[tuple[Point, Point], int] = {}

    def loop(path: list[Point]) -> int:
        for point in path:
            if point not in points:
                points[point] = geo.addPoint(*point, 0)
        sides = list(pairwise([*path, path[0]]))
        for a, b in sides:
            if (a, b) not in lines:
                lines[a, b] = geo.addLine(points[a], points[b])
                lines[b, a] = -lines[a, b]
        return int(geo.addCurveLoop([lines[side] for side in sides]))

    cut = (site.xy == 0) & site.mirror
    holes = [loop(collar) for collar, on in zip(collars, cut, strict=True) if not on.any()]
    notches = [
        collars[i][::-1] for i in np.lexsort((site.xy[:, 0], -site.xy[:, 1])) if cut[i].any()
    ]
    inner, outer = (_rim(half, site.mirror) for half in (raft, (site.reach, site.reach)))
    corner = [(0.0, 0.0)] if all(site.mirror) and not cut.all(axis=1).any() else []
    down = [p for notch in notches if notch[0][0] == 0 and site.mirror[0] for p in notch]
    along = [p for notch in notches if notch[0][0] != 0 or not site.mirror[0] for p in notch]
    geo.addPlaneSurface([loop([*(inner or outer), *down, *corner, *along]), *holes])
    if inner and any(site.mirror):
        geo.addPlaneSurface([loop([*outer, *inner[::-1]])])
    elif inner:
        geo.addPlaneSurface([loop(outer), loop(inner)])
    for collar in collars:
        for side in pairwise([*collar, collar[0]]):
            if side in lines:
                geo.mesh.setTransfiniteCurve(abs(lines[side]), 2)
    geo.synchronize()
    return [points[point] for collar in collars for point in collar]


def _rim(half: Point | None, mirror: tuple[bool, bool]) -> list[Point]:
    """A rectangle's corners anticlockwise, from mirror to mirror if there are any."""
    if half is None:
        return []
    x, y = half
    if mirror[0]:
        return [*([(x, 0.0)] if mirror[1] else [(0.0, -y), (x, -y)]), (x, y), (0.0, y)]
    if mirror[1]:
        return [(x, 0.0), (x, y), (-x, y), (-x, 0.0)]
    return [(x, -y), (x, y), (-x, y), (-x, -y)]


def _grade(gmsh: Any, site: Site, rings: Sequence[Rings], raft: Point | None) -> None:
    """Sizes grow from the collars and from the raft's edge."""
    growth = site.grading.growth
    formulas = [
        f"{own.chord:.9f}+{growth}*Abs(Sqrt((x-({x:.9f}))^2+(y-({y:.9f}))^2)-{own.radii[-1]:.9f})"
        for (x, y), own in zip(site.xy, rings, strict=True)
    ]
    if raft:
        beyond = f"Max(Abs(x)-{raft[0]:.9f},Abs(y)-{raft[1]:.9f})"
        formulas.append(f"{site.raft_cell:.9f}+{growth}*Abs({beyond})")
    formulas.append(f"{site.reach * growth * math.sqrt(2):.9f}")
    size_by(gmsh, formulas)
