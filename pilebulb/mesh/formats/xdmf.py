"""XDMF with HDF5 data. Cells and facets go in two files, since readers want one cell type."""

from pathlib import Path
from urllib.parse import quote
from xml.etree import ElementTree

import meshio
import numpy as np

from pilebulb.mesh.cells import FACET_TYPES
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.formats.arrays import stacked
from pilebulb.mesh.formats.labels import group_labels
from pilebulb.mesh.formats.patches import boundary_patches, patches_by_label
from pilebulb.model.arrays import Ints


def write_xdmf(mesh: Mesh, path: Path) -> None:
    """The cells with `MaterialIDs`, and beside them `NAME_boundaries` with `PatchIDs`."""
    regions = {label: [index] for index, label in enumerate(group_labels(mesh)[0])}
    cells = meshio.Mesh(mesh.points, [(mesh.cell_type, mesh.cells)])
    _write_grid(path, cells, "MaterialIDs", mesh.regions, regions)
    if patches := boundary_patches(mesh):
        facets, owners = stacked([patch.facets for patch in patches])
        surface = meshio.Mesh(mesh.points, [(FACET_TYPES[mesh.cell_type], facets)])
        beside = path.with_stem(f"{path.stem}_boundaries")
        _write_grid(beside, surface, "PatchIDs", owners, patches_by_label(patches))


def _write_grid(
    path: Path, data: meshio.Mesh, array: str, ids: Ints, groups: dict[str, list[int]]
) -> None:
    """meshio drops names, so an `Information` element is added with each group's ids."""
    data.cell_data[array] = [ids.astype(np.int32)]
    # The .h5 file is named after this one, and VTK finds it only under a plain ASCII name.
    draft = path.with_name(f"{quote(path.stem)}.xdmf")
    meshio.write(draft, data, file_format="xdmf")
    tree = ElementTree.parse(draft)
    draft.unlink()
    (grid,) = tree.iter("Grid")
    for label, members in groups.items():
        note = ElementTree.SubElement(grid, "Information", Name=label)
        note.set("Value", " ".join(map(str, members)))
        note.text = "<main/>"  # meshio's reader refuses one whose text is not XML
    ElementTree.indent(tree)
    tree.write(path, encoding="utf-8", xml_declaration=True)
