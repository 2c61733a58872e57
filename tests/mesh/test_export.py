import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
from export_cases import LABELS, NAMES, SURVEY, block, crowded
from export_readers import READERS, vtk_grid
from fe_cases import BELL, make_case

from pilebulb.mesh.axisymmetric import axisymmetric_mesh
from pilebulb.mesh.export import FORMATS, check_format, write_mesh
from pilebulb.mesh.session import gmsh_model
from pilebulb.model.errors import CaseWarning, InputError, ToolError


@pytest.fixture(scope="module")
def meshes():
    case = make_case([5.0], pile={"bell": BELL})
    return {
        "section": axisymmetric_mesh(case.piles.shape(0), case.ground, preset="coarse"),
        "tetra": block("tetra", origin=SURVEY),
        "tetra10": block("tetra10", origin=SURVEY),
        "crowded": crowded(),
    }


def written(mesh, folder, format):
    path = folder / f"桩 1{FORMATS[format].suffix}"
    assert sorted(write_mesh(mesh, path, format)) == sorted(folder.iterdir())
    return path


def rows(cells):
    return sorted(cells.reshape(len(cells), -1).tolist())


@pytest.mark.parametrize(
    ("format", "kind"),
    [
        (format, kind)
        for format in READERS
        for kind in ("section", "tetra", "tetra10", "crowded")
        if (format, kind) != ("f3grid", "section")
    ],
)
def test_every_group_comes_back_node_for_node_to_the_last_digit(meshes, tmp_path, format, kind):
    mesh = meshes[kind]
    groups = READERS[format](written(mesh, tmp_path, format))
    regions = {name: mesh.cells[mesh.regions == i] for i, name in enumerate(mesh.region_names)}
    assert groups.keys() == {*regions, *mesh.boundaries}
    points = np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1])))
    for name, cells in {**regions, **mesh.boundaries}.items():
        if format == "f3grid":
            cells = cells[:, : 4 if name in regions else 3]
        assert rows(groups[name]) == rows(points[cells]), name


@pytest.mark.parametrize("format", ["msh22", "msh41", "med"])
@pytest.mark.parametrize("kind", ["tetra", "tetra10"])
def test_gmsh_integrates_the_volume_with_positive_jacobians(meshes, tmp_path, format, kind):
    path = written(meshes[kind], tmp_path, format)
    with gmsh_model() as gmsh:
        gmsh.merge(str(path))
        (tags,) = gmsh.model.mesh.getElements(3)[1]
        assert gmsh.model.mesh.getElementQualities(tags, "minDetJac") == pytest.approx(1)
        assert gmsh.model.mesh.getElementQualities(tags, "volume").sum() == pytest.approx(8)


@pytest.mark.parametrize("format", ["vtu", "xdmf"])
@pytest.mark.parametrize("kind", ["tetra", "tetra10"])
def test_vtk_integrates_the_volume(meshes, tmp_path, format, kind):
    grid = vtk_grid(written(meshes[kind], tmp_path, format))
    assert np.asarray(grid.compute_cell_sizes()["Volume"]) == pytest.approx(np.full(48, 1 / 6))


@pytest.mark.parametrize("format", ["msh22", "msh41", "vtu", "xdmf", "med"])
@pytest.mark.parametrize("kind", ["section", "tetra10"])
def test_meshio_reads_the_files_too(meshes, tmp_path, format, kind):
    mesh = meshes[kind]
    data = meshio.read(written(mesh, tmp_path, format), "gmsh" if "msh" in format else format)
    assert np.array_equal(data.points[:, : mesh.points.shape[1]], mesh.points)
    assert rows(np.sort(data.cells_dict[mesh.cell_type])) == rows(np.sort(mesh.cells))


@pytest.mark.parametrize("format", READERS)
def test_awkward_names_stay_apart_and_are_reported(tmp_path, format):
    with pytest.warns(CaseWarning, match="'soft blue clay' is soft_blue_clay_2"):
        path = written(block("tetra", names=NAMES), tmp_path, format)
    groups = READERS[format](path)
    assert [len(groups[label]) for label in LABELS] == [18, 24, 6]


@pytest.mark.parametrize("format", READERS)
@pytest.mark.parametrize("boundaries", [(), ("surface",)])
def test_empty_groups_disturb_no_others(tmp_path, format, boundaries):
    mesh = block("tetra", names=("upper", "lower", "pile", "unused"))
    kept = {"none": mesh.boundaries["bottom"][:0]} | {n: mesh.boundaries[n] for n in boundaries}
    path = written(replace(mesh, boundaries=kept), tmp_path, format)
    sizes = {name: len(cells) for name, cells in READERS[format](path).items() if len(cells)}
    assert sizes == {"upper": 18, "lower": 24, "pile": 6} | dict.fromkeys(boundaries, 8)


def test_a_vtu_has_masks_only_while_the_groups_are_few(meshes, tmp_path):
    mesh = meshes["section"]
    grid = vtk_grid(written(mesh, tmp_path, "vtu"))
    assert np.array_equal(grid["pile"], mesh.regions == 2)
    assert np.array_equal(np.flatnonzero(grid["pile_base"]), mesh.boundary_nodes("pile_base"))
    grid = vtk_grid(written(meshes["crowded"], tmp_path, "vtu"))
    assert [*grid.cell_data, *grid.point_data] == ["MaterialIDs"]


@pytest.mark.parametrize(("format", "version"), [(None, "2.2"), ("msh41", "4.1")])
def test_the_format_chooses_the_version(meshes, tmp_path, format, version):
    write_mesh(meshes["tetra"], tmp_path / "pile.MSH", format)
    assert (tmp_path / "pile.MSH").read_text().startswith(f"$MeshFormat\n{version} 0 8")


@pytest.mark.parametrize(
    ("name", "format", "message"),
    [
        ("pile.stl", None, r"\.msh, \.vtu, \.xdmf, \.inp, \.f3grid or \.med"),
        ("pile.msh", "msh3", "msh22, msh41"),
        ("pile.vtu", "msh41", r"End it in \.msh"),
        ("pile.h5", "xdmf", r"End this one in \.xdmf"),
        ("pile.f3grid", None, "--dim 3d"),
    ],
)
def test_refusals_name_the_mend_before_and_after_meshing(meshes, tmp_path, name, format, message):
    with pytest.raises(InputError, match=message):
        check_format(tmp_path / name, format, axisymmetric=True)
    with pytest.raises(InputError, match=message):
        write_mesh(meshes["section"], tmp_path / name, format)
    assert not list(tmp_path.iterdir())


def test_xdmf_files_of_like_names_keep_their_own_data(tmp_path):
    names = ["a b.xdmf", "a_b.xdmf", "a%20b.xdmf", " a:b & c.xdmf"]
    for side, name in enumerate(names, 1):
        write_mesh(block("tetra", side), tmp_path / name)
    assert [vtk_grid(tmp_path / name).n_cells for name in names] == [12, 48, 108, 192]


def test_a_missing_h5py_is_named_and_stops_only_its_formats(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ToolError, match="pip install h5py"):
        check_format("pile.med")
    assert check_format("pile.inp") == "inp"


def test_an_interrupted_write_leaves_the_earlier_file(meshes, tmp_path, monkeypatch):
    def interrupted(path, *_, **__):
        path.write_text("half")
        raise KeyboardInterrupt

    path = tmp_path / "pile.msh"
    path.write_text("earlier")
    monkeypatch.setattr(meshio, "write", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_mesh(meshes["section"], path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
