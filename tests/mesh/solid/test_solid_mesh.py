from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from math import pi

import numpy as np
import pytest
from fe_cases import BELL, make_case
from mesh_checks import ROUND, areas, assert_conforming, assert_piles_and_layers

from pilebulb.mesh.names import pile_part
from pilebulb.mesh.sizing import Domain
from pilebulb.mesh.solid import estimate_nodes, solid_mesh
from pilebulb.model.errors import InputError

QUARTER = (True, True)
RAFT = {"length_m": 9.0, "width_m": 7.0, "thickness_m": 1.0}


def grid(nx, ny, spacing):
    return {"grid": {"nx": nx, "ny": ny, "spacing_m": spacing}}


AWKWARD = {
    "tip on a boundary": make_case([12.0]),
    "tip 1 mm above one": make_case([12.001]),
    "tip 1 mm below one": make_case([11.999], pile={"bell": BELL}),
    "5 cm layers": make_case([0.05, 6.0, 6.05, 13.0, 13.05, 40.0, 40.05]),
    "ten layers": make_case(np.arange(1, 10) * 2.7),
    "bell across layers": make_case([11.0, 11.001, 11.9, 12.2], pile={"bell": BELL}),
    "dish touching a boundary": make_case([12.4], pile={"bell": BELL}),
    "upright bell": make_case([10.3], pile={"bell": {**BELL, "rim_m": 1.69}}),
    "slender": make_case(pile={"length_m": 144.0}),
    "buried head on a boundary": make_case([2.0], pile={"head_depth_m": 2.0}),
    "rigid base 1 mm down": make_case(site={"rigid_base_m": 12.001}),
    "piles at 2 d": make_case(group=grid(3, 3, 2.4)),
    "bells 5 cm apart": make_case(pile={"bell": BELL}, group=grid(2, 1, 2.45)),
    "raft on the surface": make_case([5.0], group=grid(3, 2, 3.0), raft=RAFT),
    "raft half sunk": make_case([0.2], pile={"head_depth_m": 0.5}, group=grid(2, 2, 3), raft=RAFT),
    "raft buried": make_case([2.5], pile={"head_depth_m": 3.0}, group=grid(2, 2, 3), raft=RAFT),
    "bells wider than the raft": make_case(
        [3.0],
        pile={"bell": BELL},
        group=grid(2, 2, 3.6),
        raft={"length_m": 5.4, "width_m": 6.0, "thickness_m": 1.0},
    ),
}


def mesh_of(case, **options):
    return solid_mesh(case.piles, case.ground, case.raft, **{"preset": "coarse", **options})


def assert_true_to(case, mesh):
    volumes, part = assert_piles_and_layers(case, mesh), 0.5 ** sum(mesh.mirror)
    if case.raft:
        raft, heads = case.raft, case.piles.each("area").sum()
        plan = raft.length_m * raft.width_m
        assert areas(mesh, "raft_base")[0] == pytest.approx(part * (plan - heads), rel=ROUND)
        assert volumes["raft"] == pytest.approx(part * plan * raft.thickness_m, rel=1e-9)
        assert areas(mesh, "raft_top")[1] == pytest.approx(part * plan, rel=1e-9)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_geometry(name):
    assert_true_to(AWKWARD[name], mesh_of(AWKWARD[name], mirror=QUARTER))


def random_case(seed, folder):
    """Unequal piles at survey coordinates, with layer boundaries at and near their corners."""
    rng = np.random.default_rng(seed)
    count, head = rng.integers(1, 4), float(rng.choice([0.0, 0.4, 2.5]))
    bell = {"diameter_m": rng.uniform(1.3, 2.6), "height_m": rng.uniform(0.8, 2.5)}
    bell |= {"rim_m": rng.choice([0.0, 0.2]), "dish_m": rng.choice([0.0, 0.15, 0.4])}
    xy = 3.2 * np.c_[np.arange(count), rng.integers(0, 2, count)] + rng.uniform(0, 0.5, (count, 2))
    lengths, diameters = rng.uniform(5, 30, count).round(2), rng.uniform(0.5, 1.2, count).round(2)
    rows = np.c_[np.add(xy, (512_345.0, 3_456_789.0)), lengths, diameters]
    path = folder / "piles.csv"
    np.savetxt(path, rows, "%.3f", ",", header="x_m,y_m,length_m,diameter_m", comments="")
    near = head + rng.choice(lengths, 3) + rng.choice([0, 1e-3, -1e-3, 0.05, 0.1, -0.6], 3)
    tops = np.unique(np.r_[near, rng.uniform(0.1, 40, 2)].round(3))
    margin = rng.uniform(1.4, 4, 2)
    sides = dict(zip(("length_m", "width_m"), np.ptp(xy, axis=0) + margin, strict=True))
    tables = {"raft": {**sides, "thickness_m": 1.0}} if rng.random() < 0.5 else {}
    tables |= {"site": {"rigid_base_m": 45.0}} if rng.random() < 0.4 else {}
    pile = {"head_depth_m": head, **({"bell": bell} if rng.random() < 0.5 else {})}
    return make_case(tops.tolist(), pile=pile, group={"layout": str(path)}, **tables)


@pytest.mark.parametrize("seed", range(5))
def test_seeded_cases(seed, tmp_path):
    case = random_case(seed, tmp_path)
    mesh = mesh_of(case)
    assert_true_to(case, mesh)
    assert mesh.axis == case.piles.centre
    head = mesh.points[mesh.boundary_nodes("pile_1_head"), :2]
    reach = np.linalg.norm(head - case.piles.xy[0], axis=1).max()
    assert reach == pytest.approx(case.piles.shape(0).radius, abs=1e-8)
    estimate = estimate_nodes(case.piles, case.ground, case.raft, preset="coarse")
    assert estimate == pytest.approx(len(mesh.points), rel=0.3)


@pytest.mark.parametrize("mirror", [(True, False), (False, True), (False, False)])
def test_halves_and_the_whole(mirror):
    case = make_case(pile={"length_m": 6.0}, group=grid(3, 1, 3.0), raft=RAFT)
    mesh = mesh_of(case, mirror=mirror, domain=Domain(20.0, 15.0))
    assert_true_to(case, mesh)
    assert mesh.region_names[0] == "layer_1" and mesh.region_names[-2:] == ("pile_3", "raft")
    assert mesh.points.min(axis=0) == pytest.approx([*np.where(mirror, 0, -20), -15])
    part = 0.5 ** sum(mirror)
    assert areas(mesh, "surface")[0] == pytest.approx(part * (1600 - 63))
    assert areas(mesh, "bottom")[1] == pytest.approx(-part * 1600)
    assert areas(mesh, "raft_side")[0] == pytest.approx(part * 32)
    assert areas(mesh, "side_x")[0] == pytest.approx(part * 1200)
    assert ("mirror_x" in mesh.boundaries, "mirror_y" in mesh.boundaries) == mirror


def test_loads_model_has_the_cylinder_the_disc_and_each_piles_rings():
    case = make_case([7.0], pile={"bell": BELL}, group=grid(2, 1, 4.0), raft=RAFT)
    depths = [[3.3, 3.3, 12.0], [4.7]]
    mesh = mesh_of(case, solid=False, depths=depths, mirror=(False, True))
    assert mesh.region_names == ("layer_1", "layer_2") and "raft_base" not in mesh.boundaries
    assert_conforming(mesh)
    for i, own in enumerate(depths):
        assert areas(mesh, pile_part(i, "shaft"))[0] == pytest.approx(0.6 * pi * 12, rel=ROUND)
        assert areas(mesh, pile_part(i, "base"))[0] == pytest.approx(pi * 1.2**2 / 2, rel=ROUND)
        z = -mesh.points[mesh.boundaries[pile_part(i, "shaft")], 2]
        assert not ((z.min(axis=1) < own[0]) & (own[0] < z.max(axis=1))).any()


def test_a_raft_without_thickness_is_a_footprint():
    case = make_case(raft={"length_m": 4.0, "width_m": 3.0})
    mesh = mesh_of(case, mirror=QUARTER)
    assert mesh.region_names == ("layer_1", "pile_1") and "raft_top" not in mesh.boundaries
    assert areas(mesh, "raft_base")[0] == pytest.approx((12 - pi * 0.36) / 4, rel=ROUND)


def test_a_thin_layers_faces_have_their_nodes_above_one_another():
    mesh = mesh_of(AWKWARD["5 cm layers"], mirror=QUARTER, order=1)
    for top in (6.0, 40.0):
        upper, lower = (mesh.points[np.isclose(mesh.points[:, 2], -z)] for z in (top, top + 0.05))
        assert np.array_equal(upper[:, :2], lower[:, :2])


def test_linear_cells_from_a_thread():
    with ThreadPoolExecutor(1) as pool:
        mesh = pool.submit(mesh_of, make_case(), order=1).result()
    assert mesh.cell_type == "tetra" and mesh.boundaries["surface"].shape[1] == 3
    assert_conforming(mesh)
    rim = np.intersect1d(mesh.boundary_nodes("pile_1_head"), mesh.boundary_nodes("pile_1_shaft"))
    polygon = len(rim) * 0.6**2 * np.sin(2 * pi / len(rim)) / 2
    assert mesh.quadrature()[1][mesh.regions == 1].sum() == pytest.approx(12 * polygon)


def test_presets_refine_and_leave_few_needles_in_uniform_ground():
    case, counts = make_case(), []
    for preset in ("coarse", "normal", "fine"):
        mesh = mesh_of(case, preset=preset, mirror=QUARTER)
        estimate = estimate_nodes(case.piles, case.ground, None, preset=preset, mirror=QUARTER)
        assert estimate == pytest.approx(len(mesh.points), rel=0.3)
        assert mesh.quality.median_shape > 0.4
        corners = mesh.points[mesh.cells[:, :4]]
        edges = [np.linalg.norm(a - b, axis=1) for a, b in combinations(corners.swapaxes(0, 1), 2)]
        assert np.mean(np.max(edges, axis=0) > 100 * np.min(edges, axis=0)) < 0.01
        counts.append(len(mesh.points))
    assert 4 * counts[0] < 2 * counts[1] < counts[2]


def test_the_small_cells_at_a_rafts_edge_do_not_run_down_beside_the_piles():
    case = make_case(group=grid(2, 2, 3.6), raft={"length_m": 12.0, "width_m": 12.0})
    mesh = mesh_of(case, preset="normal", mirror=QUARTER)
    x, y, z = mesh.points[np.unique(mesh.cells[:, :4])].T
    at_edge = abs(np.maximum(x, y) - 6) < 0.5
    assert np.sum(at_edge & (z == -12)) < np.sum(at_edge & (z == 0)) / 2


def test_a_large_group_is_estimated_from_part_of_it():
    small, large = (make_case(group=grid(n, n, 3.6)) for n in (10, 100))
    few, many = (estimate_nodes(c.piles, c.ground, None, preset="coarse") for c in (small, large))
    assert many == pytest.approx(100 * few, rel=0.3)


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ({}, {"preset": "huge"}, "coarse, normal, fine"),
        ({}, {"order": 3}, "order 3"),
        ({}, {"domain": Domain(depth=5.0)}, "depth is 5 m"),
        ({"group": grid(3, 3, 4.0)}, {"domain": Domain(radius=4.0)}, "radius is 4 m"),
        ({"group": grid(2, 1, 1.2)}, {}, "Piles 1 and 2 touch"),
        ({"raft": {"length_m": 1.2, "width_m": 3.0}}, {}, "overhang"),
        ({"group": grid(3, 1, 4.0)}, {"depths": [[1.0], [2.0]]}, "2 lists of depths for 3"),
    ],
)
def test_bad_requests_are_explained(tables, options, message):
    with pytest.raises(InputError, match=message):
        mesh_of(make_case(**tables), **options)


def test_a_mirror_may_not_cut_a_pile_off_its_axis():
    case = make_case(group=grid(3, 1, 4.0))
    piles = replace(case.piles, x=np.array([-4.0, 0.3, 4.0]))
    with pytest.raises(InputError, match="not symmetric"):
        solid_mesh(piles, case.ground, None, mirror=QUARTER)
