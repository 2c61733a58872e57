import io
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from export_cases import LABELS, NAMES, SURVEY, block, crowded
from fe_cases import make_case

from pilebulb.mesh.axisymmetric import axisymmetric_mesh
from pilebulb.mesh.export import write_mesh
from pilebulb.mesh.formats.abaqus import number, write_mesh_cards
from pilebulb.mesh.formats.faces import boundary_sides
from pilebulb.model.errors import InputError

needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (ccx) is not installed")


def run_ccx(mesh, folder, supports, surface, output):
    """The numbers of each printed table, under unit pressure with E = 100 and no Poisson effect."""
    write_mesh(mesh, folder / "mesh.inp")
    (folder / "job.inp").write_text(
        "*INCLUDE, INPUT=mesh.inp\n*MATERIAL, NAME=M\n*ELASTIC\n100., 0.\n"
        f"*SOLID SECTION, ELSET=EALL, MATERIAL=M\n*BOUNDARY\n{supports}\n"
        f"*STEP\n*STATIC\n*DSLOAD\n{surface}, P, 1.\n{output}*END STEP\n"
    )
    log = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True, check=True)
    assert not re.search(r"\*(ERROR|WARNING)", log.stdout), log.stdout
    tables = re.split(r".*for set.*", (folder / "job.dat").read_text())[1:]
    return [np.loadtxt(io.StringIO(table), ndmin=2) for table in tables]


def volumes(labels):
    return "".join(f"*EL PRINT, ELSET={label}, TOTALS=ONLY\nEVOL\n" for label in labels)


@needs_ccx
@pytest.mark.parametrize("cell_type", ["tetra", "tetra10"])
def test_calculix_compresses_a_block_at_survey_coordinates(tmp_path, cell_type):
    mesh = block(cell_type, origin=SURVEY, names=NAMES)
    output = "*NODE PRINT, NSET=surface\nU\n" + volumes(LABELS)
    moves, *sizes = run_ccx(mesh, tmp_path, "bottom, 1, 3", "surface", output)
    assert moves[:, 3] == pytest.approx(-2 / 100, rel=1e-5)
    assert np.ravel(sizes) == pytest.approx([3, 4, 1], rel=1e-5)


@needs_ccx
@pytest.mark.parametrize(("surface", "sign"), [("pile_ground", -1), ("pile_ground_back", 1)])
def test_calculix_finds_the_two_sides_of_the_pile_ground_surface(tmp_path, surface, sign):
    mesh = block()
    flipped = {**mesh.boundaries, "pile_ground": mesh.boundaries["pile_ground"].copy()}
    flipped["pile_ground"][::2] = flipped["pile_ground"][::2][:, [0, 2, 1, 5, 4, 3]]
    output = "*NODE PRINT, NSET=bottom, TOTALS=ONLY\nRF\n"
    (force,) = run_ccx(replace(mesh, boundaries=flipped), tmp_path, "bottom, 1, 3", surface, output)
    assert force[0] == pytest.approx(sign * np.array([-1, -1, 1]))


@needs_ccx
def test_calculix_takes_400_groups(tmp_path):
    mesh = crowded()
    sizes = run_ccx(mesh, tmp_path, "NALL, 1, 2\n1, 3", "surface", volumes(mesh.region_names))
    assert np.ravel(sizes) == pytest.approx([100] + [1] * 100)


@needs_ccx
def test_calculix_reads_a_section_as_axisymmetric(tmp_path):
    case = make_case([5.0])
    mesh = axisymmetric_mesh(case.piles.shape(0), case.ground, preset="coarse")
    output = "*NODE PRINT, NSET=bottom, TOTALS=ONLY\nRF\n"
    (force,) = run_ccx(mesh, tmp_path, "bottom, 1, 2\naxis, 1", "pile_head", output)
    radius = mesh.points[mesh.boundary_nodes("pile_head"), 0].max()
    assert force[0, 1] * 180 == pytest.approx(np.pi * radius**2, rel=1e-3)  # a 2 degree sector


@pytest.mark.parametrize("value", [*SURVEY, 1e7, -1.2345678901234567e-105, -0.00012345678901234567])
def test_a_number_fits_its_field(value):
    assert len(number(value)) <= 20
    assert float(number(value)) == pytest.approx(value, rel=1e-12 if value < 0 else 0, abs=0)


def test_reserved_names_are_left_to_the_caller():
    names = write_mesh_cards(block(), io.StringIO(), reserved=["PILE", "SURFACE"])
    assert (names.regions[2], names.boundaries["surface"]) == ("pile_2", "surface_2")
    assert names.backs == {"pile_base": "pile_base_back", "pile_ground": "pile_ground_back"}


def test_a_facet_that_is_no_face_is_refused():
    mesh = block("tetra")
    stray = np.array([[0, 1, len(mesh.points) - 1]])
    with pytest.raises(InputError, match="'stray'"):
        boundary_sides(replace(mesh, boundaries={"stray": stray}))
