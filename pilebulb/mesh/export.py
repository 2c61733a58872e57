"""Write a mesh through meshio, with its named regions and boundaries intact."""

from pathlib import Path

import meshio
import numpy as np

from pilebulb.mesh.cells import FACET_TYPES
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError
from pilebulb.model.files import replacing


def write_mesh(mesh: Mesh, path: str | Path) -> None:
    """Write Gmsh `.msh` or VTK `.vtu`, by the suffix. A failure leaves an earlier file whole."""
    path = Path(path)
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"{path}: unknown mesh format. End the name in {' or '.join(_WRITERS)}.")
    with replacing(path) as temporary:
        writer(mesh, Path(temporary))


def points_3d(mesh: Mesh) -> Floats:
    """The nodes with three coordinates, as files need: a section lies in the plane z = 0."""
    return np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1])))


def _write_msh(mesh: Mesh, path: Path) -> None:
    """Version 2.2, with a physical group for each region and then each boundary, from 1."""
    dim, first = mesh.simplex.dim, len(mesh.region_names) + 1
    groups = {name: [tag, dim] for tag, name in enumerate(mesh.region_names, 1)}
    groups |= {name: [tag, dim - 1] for tag, name in enumerate(mesh.boundaries, first)}
    blocks: list[tuple[str, Ints]] = [(mesh.cell_type, mesh.cells)]
    tags = [mesh.regions + 1]
    if mesh.boundaries:
        facets = list(mesh.boundaries.values())
        blocks.append((FACET_TYPES[mesh.cell_type], np.vstack(facets)))
        tags.append(np.repeat(first + np.arange(len(facets)), [len(f) for f in facets]))
    data = meshio.Mesh(
        points_3d(mesh),
        blocks,
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={name: np.array(group) for name, group in groups.items()},
    )
    # Left to the suffix, meshio would write ANSYS's format of the same name.
    meshio.write(path, data, file_format="gmsh22", binary=False)


def _write_vtu(mesh: Mesh, path: Path) -> None:
    """The cells alone, with `MaterialIDs` and a mask for each name, since VTU has no groups."""
    regions = {n: [(mesh.regions == i).astype(np.uint8)] for i, n in enumerate(mesh.region_names)}
    nodes = np.arange(len(mesh.points))
    data = meshio.Mesh(
        points_3d(mesh),
        [(mesh.cell_type, mesh.cells)],
        cell_data={"MaterialIDs": [mesh.regions.astype(np.int32)], **regions},
        point_data={n: np.isin(nodes, f).astype(np.uint8) for n, f in mesh.boundaries.items()},
    )
    meshio.write(path, data, file_format="vtu")


_WRITERS = {".msh": _write_msh, ".vtu": _write_vtu}
