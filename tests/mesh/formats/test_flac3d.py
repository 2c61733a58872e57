import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from export_cases import block

from pilebulb.mesh.export import write_mesh
from pilebulb.model.errors import CaseWarning, InputError


def test_dropping_mid_side_nodes_reports_the_lost_volume(tmp_path):
    mesh = block()
    points = mesh.points.copy()
    points[(points == [0.5, 0.5, 0]).all(axis=1), 2] = 0.3  # a dome of 2 x 0.5 x 0.3 / 3 = 0.1
    with pytest.warns(CaseWarning, match=r"pile, by -9\.1%"):
        write_mesh(replace(mesh, points=points), tmp_path / "a.f3grid")
    assert len(meshio.read(tmp_path / "a.f3grid").points) == 27


def test_a_cell_that_is_inverted_when_straight_is_refused(tmp_path):
    mesh = block()
    points = mesh.points.copy()
    points[(points == 0).all(axis=1), 2] = -1.5
    with pytest.raises(InputError, match="linear elements"):
        write_mesh(replace(mesh, points=points), tmp_path / "a.f3grid")


def test_no_face_has_two_groups_in_one_slot(tmp_path):
    write_mesh(block("tetra"), tmp_path / "a.f3grid")
    groups = re.findall(r"FGROUP \S+ SLOT (\d+)\n([\d\s]+)", (tmp_path / "a.f3grid").read_text())
    places = [(slot, face) for slot, faces in groups for face in faces.split()]
    assert len(np.unique(places, axis=0)) == len(places) == 8 + 8 + 2 + 2 + 6
