from dataclasses import replace
from math import pi

import numpy as np
import pytest
from fe_cases import BELL, make_case

from pilebulb.mesh.axisymmetric import axisymmetric_mesh, region_name
from pilebulb.mesh.locate import locate
from pilebulb.mesh.sizing import Domain
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Layer, Stratum

AWKWARD = {
    "tip on a boundary": make_case([12.0]),
    "tip 1 mm above one": make_case([12.001]),
    "tip 1 mm below one": make_case([11.999], pile={"bell": BELL}),
    "5 cm layers": make_case([0.05, 6.0, 6.05, 13.0, 13.05]),
    "bell across layers": make_case([11.0, 11.9, 12.2], pile={"bell": BELL}),
    "dish touching a boundary": make_case([12.4], pile={"bell": BELL}),
    "upright bell": make_case([10.3], pile={"bell": {**BELL, "rim_m": 1.69}}),
    "slender": make_case(pile={"length_m": 144.0}),
    "buried head on a boundary": make_case([2.0], pile={"head_depth_m": 2.0}),
    "buried head": make_case(pile={"head_depth_m": 2.0, "bell": BELL}),
    "rigid base 1 mm down": make_case(site={"rigid_base_m": 12.001}),
}


def mesh_of(case, **options):
    return axisymmetric_mesh(case.piles.shape(0), case.ground, **{"preset": "coarse", **options})


def pile_volume(s):
    r, a, slope = s.radius, s.base_radius, s.bell_height - s.rim
    upright = r * r * (s.length - s.bell_height) + a * a * s.rim
    return pi * (
        upright + slope * (r * r + r * a + a * a) / 3 + s.dish * (3 * a * a + s.dish**2) / 6
    )


def assert_sound(case, solid):
    mesh = mesh_of(case, solid=solid)
    points, volumes = mesh.quadrature()
    corners = mesh.points[mesh.cells[:, :3]]
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()  # anticlockwise
    assert mesh.quality.min_jacobian_ratio > 0.1
    ground = mesh.regions < len(case.ground.strata)
    assert (case.ground.index(-points[ground, :, 1]) == mesh.regions[ground, None]).all()
    expected = pile_volume(case.piles.shape(0)) if solid else 0
    assert volumes[~ground].sum() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("solid", [True, False])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_geometry_meshes(name, solid):
    assert_sound(AWKWARD[name], solid)


@pytest.mark.parametrize("seed", range(8))
def test_random_geometry_meshes(seed):
    random = np.random.default_rng(seed)
    length, head = random.uniform(3, 60), random.choice([0, 1.5])
    near = (
        head + length + random.choice([-1.7, -0.2, 0, 0.4], 3) + random.choice([0, 1e-3, 0.05], 3)
    )
    tops = np.unique(np.r_[near, random.uniform(0.1, 80, 2)].round(6)).tolist()
    pile = {"length_m": length, "head_depth_m": head, "bell": BELL if seed % 3 else None}
    assert_sound(make_case(tops, pile=pile), solid=seed % 2 == 0)


def test_boundaries_lie_where_their_names_say():
    mesh = mesh_of(make_case([5.0], pile={"bell": BELL}), domain=Domain(30.0, 40.0))
    boxes = {
        "axis": [0, -40, 0, 0],
        "side": [30, -40, 30, 0],
        "bottom": [0, -40, 30, -40],
        "surface": [0.6, 0, 30, 0],
        "pile_head": [0, 0, 0.6, 0],
        "pile_shaft": [0.6, -10.3, 0.6, 0],
        "pile_bell": [0.6, -12, 1.2, -10.3],
        "pile_base": [0, -12.4, 1.2, -12],
    }
    assert set(mesh.boundaries) == set(boxes)
    assert mesh.region_names == ("layer_1", "layer_2", "pile")
    for name, box in boxes.items():
        points = mesh.points[mesh.boundary_nodes(name)]
        assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx(box, abs=1e-9)
    dish = mesh.points[mesh.boundary_nodes("pile_base")]
    assert np.hypot(dish[:, 0], dish[:, 1] + 10.4) == pytest.approx(2.0)


def test_the_shaft_has_corner_nodes_at_the_depths_asked_for():
    mesh = mesh_of(make_case([0.3]), solid=False, depths=[0, 0.1 + 0.2, 7.77, 7.77, 12])
    depths = np.unique(-mesh.points[mesh.boundaries["pile_shaft"][:, :2], 1])
    assert {0.3, 7.77} <= set(depths)
    assert np.diff(depths).min() > 1e-3


def test_a_thin_layer_has_no_flat_obtuse_cells():
    mesh = mesh_of(make_case([6.0, 6.05]))
    corners = mesh.points[mesh.cells[mesh.regions == 1, :3]]
    a, b = np.roll(corners, 1, axis=1) - corners, np.roll(corners, -1, axis=1) - corners
    cosines = (a * b).sum(axis=2) / np.linalg.norm(a, axis=2) / np.linalg.norm(b, axis=2)
    assert np.degrees(np.arccos(cosines.min())) < 140


def test_quality_sees_an_inverted_curved_cell():
    mesh = mesh_of(make_case())
    assert mesh.quality.min_shape > 0.5
    points = mesh.points.copy()
    points[mesh.cells[0, 3]] = points[mesh.cells[0, 2]]
    assert replace(mesh, points=points).quality.min_jacobian_ratio < 0


def test_points_are_found_in_curved_and_in_thin_cells():
    mesh = mesh_of(make_case([6.0, 6.05], pile={"bell": BELL}))
    points = mesh.quadrature()[0]
    cells, local = locate(mesh, points[:, 2])
    assert (cells == np.arange(len(points))).all()
    found = np.einsum("pn,pni->pi", mesh.simplex.values(local), mesh.points[mesh.cells])
    assert found == pytest.approx(points[:, 2], abs=1e-7)


def test_region_names_are_plain():
    stratum = Stratum(2, 1.0, 2.0, Layer(name='粉质黏土 "Stiff" clay', E_MPa=1.0))
    assert region_name(stratum) == "layer_2_stiff_clay"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "medium"}, "coarse, normal, fine"),
        ({"domain": Domain(radius=0.5)}, "pile's radius"),
        ({"domain": Domain(radius=float("nan"))}, "finite"),
        ({"domain": Domain(depth=11.0)}, "pile's base"),
        ({"domain": Domain(depth=50.0)}, "below the rigid base"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        mesh_of(make_case(site={"rigid_base_m": 30.0}), **options)
