"""Gmsh's text formats. Physical groups are numbered from 1: the regions, then the boundaries."""

from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import meshio
import numpy as np

from pilebulb.mesh.cells import FACET_TYPES
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.formats.arrays import points_3d, stacked
from pilebulb.mesh.formats.labels import group_labels
from pilebulb.mesh.formats.patches import boundary_patches
from pilebulb.mesh.formats.text import write_rows
from pilebulb.model.arrays import Floats, Ints

_TYPES = {"triangle": 2, "tetra": 4, "line3": 8, "triangle6": 9, "tetra10": 11}
_ORDERS = {"tetra10": [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]}


def write_msh22(mesh: Mesh, path: Path) -> None:
    """An element has one group here, so a facet is repeated for each boundary that holds it."""
    blocks: list[tuple[str, Ints]] = [(mesh.cell_type, mesh.cells)]
    tags = [mesh.regions + 1]
    if mesh.boundaries:
        facets, owners = stacked(list(mesh.boundaries.values()))
        blocks.append((FACET_TYPES[mesh.cell_type], facets))
        tags.append(owners + len(mesh.region_names) + 1)
    data = meshio.Mesh(
        points_3d(mesh),
        blocks,
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={label: np.array(group) for label, group in _groups(mesh).items()},
    )
    # Left to the suffix, meshio would write ANSYS's format of the same name.
    meshio.write(path, data, file_format="gmsh22", binary=False)


@dataclass(frozen=True, eq=False)
class _Entity:
    dim: int
    physicals: list[int]
    cell_type: str
    cells: Ints
    numbers: Ints


def write_msh41(mesh: Mesh, path: Path) -> None:
    """By hand: meshio allows an entity one group, and drops one that has no node of its own."""
    groups, points = _groups(mesh), points_3d(mesh)
    entities = _entities(mesh, {label: tag for label, (tag, _) in groups.items()})
    with path.open("w", encoding="ascii") as file:
        file.write(f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(groups)}\n")
        file.writelines(f'{dim} {tag} "{label}"\n' for label, (tag, dim) in groups.items())
        file.write("$EndPhysicalNames\n")
        _write_entities(file, entities, points)
        # One block, in the last region, keeps the nodes in order for readers that ignore tags.
        count = len(points)
        file.write(f"$Nodes\n1 {count} 1 {count}\n{mesh.simplex.dim} {len(entities)} 0 {count}\n")
        write_rows(file, "%d", np.arange(count) + 1)
        write_rows(file, "%r %r %r", points)
        file.write("$EndNodes\n")
        _write_elements(file, entities)


def _groups(mesh: Mesh) -> dict[str, tuple[int, int]]:
    """The tag and the dimension of each label."""
    regions, boundaries = group_labels(mesh)
    dim = mesh.simplex.dim
    groups = {label: (tag, dim) for tag, label in enumerate(regions, 1)}
    return groups | {label: (tag, dim - 1) for tag, label in enumerate(boundaries, len(groups) + 1)}


def _entities(mesh: Mesh, tags: dict[str, int]) -> list[_Entity]:
    """One for each patch, then for each region. Cells keep their numbers, and facets follow."""
    dim, last, entities = mesh.simplex.dim, len(mesh.cells), []
    for patch in boundary_patches(mesh):
        physicals = [tags[label] for label in patch.labels]
        numbers = last + 1 + np.arange(len(patch.facets))
        entities.append(
            _Entity(dim - 1, physicals, FACET_TYPES[mesh.cell_type], patch.facets, numbers)
        )
        last += len(numbers)
    for region in np.unique(mesh.regions).tolist():
        rows = np.flatnonzero(mesh.regions == region)
        entities.append(_Entity(dim, [region + 1], mesh.cell_type, mesh.cells[rows], rows + 1))
    return entities


def _write_entities(file: TextIO, entities: list[_Entity], points: Floats) -> None:
    file.write("$Entities\n")
    print(*np.bincount([entity.dim for entity in entities], minlength=4), file=file)
    for tag, entity in enumerate(entities, 1):
        nodes = points[entity.cells.ravel()]
        box = [*nodes.min(axis=0).tolist(), *nodes.max(axis=0).tolist()]
        print(tag, *box, len(entity.physicals), *entity.physicals, 0, file=file)
    file.write("$EndEntities\n")


def _write_elements(file: TextIO, entities: list[_Entity]) -> None:
    count = sum(len(entity.cells) for entity in entities)
    file.write(f"$Elements\n{len(entities)} {count} 1 {count}\n")
    for tag, entity in enumerate(entities, 1):
        cells = entity.cells[:, _ORDERS.get(entity.cell_type, slice(None))]
        file.write(f"{entity.dim} {tag} {_TYPES[entity.cell_type]} {len(cells)}\n")
        write_rows(file, "%d" + " %d" * cells.shape[1], entity.numbers, cells + 1)
    file.write("$EndElements\n")
