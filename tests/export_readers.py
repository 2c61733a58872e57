"""Mesh files read by other programs: each gives coordinates by group, in VTK's node order."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pyvista
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

from pilebulb.mesh.session import gmsh_model

# Where VTK puts a simplex's nodes, to match against where gmsh says that it puts them.
PLACES = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
PLACES = np.vstack([PLACES, [[0, 0, 1], [1, 0, 1], [0, 1, 1]]]) / 2


def by_gmsh(path):
    groups = {}
    with gmsh_model() as gmsh:
        gmsh.merge(str(path))
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = coordinates.reshape(-1, 3)
        for dim, tag in gmsh.model.getPhysicalGroups():
            blocks = []
            for entity in gmsh.model.getEntitiesForPhysicalGroup(dim, tag):
                (kind,), _, (nodes,) = gmsh.model.mesh.getElements(dim, entity)
                *_, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
                order = list(range(count))
                if dim == 3:
                    order = [
                        local.reshape(-1, 3).tolist().index(p) for p in PLACES[:count].tolist()
                    ]
                blocks.append(points[nodes.reshape(-1, count)[:, order]])
            groups[gmsh.model.getPhysicalName(dim, tag)] = np.vstack(blocks)
    return groups


def vtk_grid(path):
    if path.suffix == ".vtu":
        return pyvista.read(path)
    reader = vtkXdmfReader()  # pyvista's wrapper of it asks for a time step
    reader.SetFileName(str(path))
    reader.Update()
    return pyvista.wrap(reader.GetOutputDataObject(0))


def _cells(grid):
    return np.asarray(grid.points)[grid.cell_connectivity.reshape(grid.n_cells, -1)]


def by_vtk(path):
    grid, groups = vtk_grid(path), {}
    for key, value in grid.field_data.items():
        kind, name = key.split(":")
        if kind == "region":
            groups[name] = _cells(grid)[grid["MaterialIDs"] == value]
        else:
            groups[name] = np.asarray(grid.points)[value]
    return groups


def by_vtk_xdmf(path):
    groups = {}
    for file, array in (
        (path, "MaterialIDs"),
        (path.with_stem(f"{path.stem}_boundaries"), "PatchIDs"),
    ):
        if not file.exists():
            continue
        grid = vtk_grid(file)
        for note in ElementTree.parse(file).iter("Information"):
            ids = [int(word) for word in note.get("Value").split()]
            groups[note.get("Name")] = _cells(grid)[np.isin(grid[array], ids)]
    return groups


def by_meshio_flac3d(path):
    data = meshio.read(path, "flac3d")
    cells = [cell for block in data.cells for cell in block.data]
    return {
        key.split(":")[1]: data.points[[cells[i] for i in np.concatenate(members)]]
        for key, members in data.cell_sets.items()
    }


READERS = {
    "msh22": by_gmsh,
    "msh41": by_gmsh,
    "med": by_gmsh,
    "vtu": by_vtk,
    "xdmf": by_vtk_xdmf,
    "f3grid": by_meshio_flac3d,
}
