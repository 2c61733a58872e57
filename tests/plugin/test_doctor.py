from importlib import metadata

import pytest
from packaging.requirements import Requirement

from pilebulb.plugin import doctor


def install(folder, name, module, source, version="1.0"):
    """Lay a distribution out as pip would."""
    info = folder / f"{name}-{version}.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
    (info / "RECORD").write_text(f"{module}.py,,\n")
    (folder / f"{module}.py").write_text(source)


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


def findings(monkeypatch, *wanted):
    monkeypatch.setattr(doctor, "_external_solvers", list)
    monkeypatch.setattr(doctor, "_declared", lambda: [(Requirement(w), True) for w in wanted])
    return {finding.name: finding for finding in doctor.report()}


def test_declared_libraries_leave_out_development_tools():
    required = {wanted.name: required for wanted, required in doctor._declared()}
    assert required["numpy"]
    assert "ruff" not in required


def test_meshing_and_rendering_work_here(monkeypatch):
    found = findings(monkeypatch, "gmsh")
    assert all(finding.ok and not finding.mend for finding in found.values()), found
    assert found["gmsh"].version == metadata.version("gmsh")


def test_each_fault_gets_its_cause_and_mend(site, monkeypatch):
    install(site, "old", "old", "")
    install(site, "broken", "other_name", "raise ImportError('built for another numpy')")
    install(site, "gmsh", "gmsh", "raise OSError('libGLU.so.1: cannot open')")
    install(site, "pyvista", "pyvista", "import os; os.abort()")
    found = findings(monkeypatch, "absent>=2", "old>=2", "broken", "gmsh")
    assert [name for name, finding in found.items() if finding.ok] == ["Python"]
    assert (found["absent"].version, found["absent"].mend) == (None, 'pip install "absent>=2"')
    assert (found["old"].version, found["old"].mend) == ("1.0", 'pip install "old>=2"')
    assert "another numpy" in found["broken"].detail
    assert "libGLU" in found["gmsh"].detail
    assert found["gmsh"].mend == found["off-screen rendering"].mend == doctor.graphics_mend()
