import meshio
import numpy as np
import pytest
import pyvista
from fe_cases import BELL, make_case

from pilebulb.mesh.axisymmetric import axisymmetric_mesh
from pilebulb.mesh.export import write_mesh
from pilebulb.mesh.session import gmsh_model
from pilebulb.model.errors import InputError


@pytest.fixture(scope="module")
def mesh():
    case = make_case([5.0], pile={"bell": BELL})
    return axisymmetric_mesh(case.piles.shape(0), case.ground, preset="coarse")


def test_gmsh_reads_every_named_group_back(mesh, tmp_path):
    path = tmp_path / "pile.msh"
    write_mesh(mesh, path)
    assert path.read_text().startswith("$MeshFormat")
    groups = {}
    with gmsh_model() as gmsh:
        gmsh.merge(str(path))
        for dim, tag in gmsh.model.getPhysicalGroups():
            (entity,) = gmsh.model.getEntitiesForPhysicalGroup(dim, tag)
            nodes = gmsh.model.mesh.getElements(dim, entity)[2][0]
            groups[gmsh.model.getPhysicalName(dim, tag)] = (nodes - 1).tolist()
    regions = {name: mesh.cells[mesh.regions == i] for i, name in enumerate(mesh.region_names)}
    assert groups == {n: c.ravel().tolist() for n, c in {**regions, **mesh.boundaries}.items()}
    assert np.array_equal(meshio.read(path, "gmsh").points[:, :2], mesh.points)


def test_vtk_reads_cells_regions_and_boundaries_back(mesh, tmp_path):
    write_mesh(mesh, tmp_path / "桩 1.VTU")
    grid = pyvista.read(tmp_path / "桩 1.VTU")
    assert np.array_equal(grid.cells_dict[pyvista.CellType.QUADRATIC_TRIANGLE], mesh.cells)
    assert np.array_equal(grid.points[:, :2], mesh.points)
    assert np.array_equal(grid["MaterialIDs"], mesh.regions)
    assert np.array_equal(grid["pile"], mesh.regions == 2)
    assert np.array_equal(np.flatnonzero(grid["pile_base"]), mesh.boundary_nodes("pile_base"))


def test_an_unknown_suffix_lists_the_formats(mesh, tmp_path):
    with pytest.raises(InputError, match=r"\.msh or \.vtu"):
        write_mesh(mesh, tmp_path / "pile.stl")


def test_an_interrupted_write_leaves_the_earlier_file(mesh, tmp_path, monkeypatch):
    def interrupted(path, *_, **__):
        path.write_text("half")
        raise KeyboardInterrupt

    path = tmp_path / "pile.msh"
    path.write_text("earlier")
    monkeypatch.setattr(meshio, "write", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_mesh(mesh, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
