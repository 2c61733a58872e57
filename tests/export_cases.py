"""Small meshes whose volumes are known, for the tests of mesh files."""

from itertools import permutations, product

import numpy as np

from pilebulb.mesh.data import Mesh

SURVEY = np.array([3_512_345.678901234, 39_456_789.12345678, 0.0])
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]  # as VTK documents its tetra10
NAMES = ('soft "blue" clay', "soft blue clay", "粉质黏土")
LABELS = ("soft_blue_clay", "soft_blue_clay_2", "u7c89u8d28u9ecfu571f")


def block(cell_type="tetra10", side=2, origin=(0.0, 0.0, 0.0), names=("upper", "lower", "pile")):
    """Unit cubes, `side` by `side` in plan and 2 deep; the upper one at the origin is the pile."""
    nodes = {}

    def numbered(corners):
        middles = [(corners[i] + corners[j]) / 2 for i, j in EDGES if max(i, j) < len(corners)]
        places = [*corners, *(middles if cell_type == "tetra10" else [])]
        return [nodes.setdefault(tuple(place), len(nodes)) for place in places]

    tetrahedra = []
    for start in product(range(side), range(side), (-1, -2)):
        for steps in permutations(np.eye(3)):
            path = start + np.cumsum([np.zeros(3), *steps], axis=0)
            tetrahedra.append(path if np.linalg.det(steps) > 0 else path[[0, 2, 1, 3]])
    cells = np.array([numbered(corners) for corners in tetrahedra])
    centres = np.mean(tetrahedra, axis=1)
    regions = np.where((abs(centres) < 1).all(axis=1), 2, centres[:, 2] < -1)
    faces = np.array(tetrahedra)[:, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]]

    def on(axis, level, among=slice(None)):
        chosen = faces[among].reshape(-1, 3, 3)
        return np.array([numbered(f) for f in chosen[(chosen[..., axis] == level).all(axis=1)]])

    pile = regions == 2
    boundaries = {"surface": on(2, 0), "bottom": on(2, -2), "pile_head": on(2, 0, pile)}
    boundaries["pile_base"] = on(2, -1, pile)
    boundaries["pile_ground"] = np.vstack([on(0, 1, pile), on(1, 1, pile), on(2, -1, pile)])
    points = np.array(list(nodes)) + origin
    return Mesh(points, cells, cell_type, regions, names, boundaries, axisymmetric=False)


def crowded():
    """A 10 x 10 block of 101 regions and 301 boundaries that overlap, with long names."""
    mesh = block(side=10)
    top, bottom = mesh.boundaries["surface"], mesh.boundaries["bottom"]
    boundaries = {"surface": top}
    for i in range(100):
        head, base = top[2 * i : 2 * i + 2], bottom[2 * i : 2 * i + 2]
        parts = {"head": head, "base": base, "ends": np.vstack([head, base])}
        boundaries |= {f"pile_{i}_{'of_a_long_name_' * 3}{n}": f for n, f in parts.items()}
    index = np.arange(len(mesh.cells))
    regions = np.where(index % 12 < 6, index // 12 + 1, 0)
    names = ("ground", *(f"pile_{i}" for i in range(100)))
    return Mesh(mesh.points, mesh.cells, "tetra10", regions, names, boundaries, False)
