"""The set-up script, run against stand-ins for the package managers, and the pinned versions."""

import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from pilebulb.validation.pictures.child_process import DEBIAN_PACKAGES

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the scripts need bash")


class Machine:
    """A clone, and a PATH that holds only stand-ins and basic tools."""

    def __init__(self, folder):
        self.clone, self.bin, self.log = folder / "a clone", folder / "bin", folder / "log"
        shutil.copytree(ROOT / "scripts", self.clone / "scripts")
        (self.clone / "pyproject.toml").touch()
        (self.clone / "constraints.txt").touch()
        self.bin.mkdir()
        for tool in ("bash", "env", "dirname", "cat", "cksum", "mkdir", "cp"):
            (self.bin / tool).symlink_to(shutil.which(tool))
        self.fake("id", "echo 0")
        self.fake("dpkg-query", "echo install ok installed")
        self.fake("apt-get", "")
        self.fake(
            "python3", '[ "$2" != venv ] || { mkdir -p .venv/bin; cp "$0" .venv/bin/python; }'
        )

    def fake(self, name, body):
        (self.bin / name).write_text(f'#!/bin/sh\necho "{name} $*" >>"{self.log}"\n{body}\n')
        (self.bin / name).chmod(0o755)

    def setup(self, *options):
        self.log.write_text("")
        script, env = self.clone / "scripts/setup", {"PATH": str(self.bin)}
        done = subprocess.run(
            [script, *options], env=env, capture_output=True, text=True, check=False
        )
        return done, self.log.read_text()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_installs_once_and_again_when_the_pins_change(machine):
    assert "pip install" in machine.setup()[1]
    done, calls = machine.setup()
    assert (done.returncode, done.stderr) == (0, "")
    assert "pip install" not in calls
    assert "apt-get" not in calls
    assert "-m compileall -q pilebulb" in calls
    (machine.clone / "constraints.txt").write_text("numpy==2.0\n")
    assert "pip install" in machine.setup()[1]


@pytest.mark.parametrize("user", [0, 1000])
def test_installs_missing_libraries_with_sudo_only_when_needed(machine, user):
    machine.fake("dpkg-query", "exit 1")
    machine.fake("id", f"echo {user}")
    machine.fake("sudo", '"$@"')
    done, calls = machine.setup()
    assert done.returncode == 0
    assert DEBIAN_PACKAGES in done.stderr
    assert f"--no-install-recommends {DEBIAN_PACKAGES}" in calls
    assert ("sudo" in calls) == bool(user)


def test_without_root_it_names_the_command_and_goes_on(machine):
    machine.fake("dpkg-query", "exit 1")
    machine.fake("id", "echo 1000")
    done, calls = machine.setup()
    assert f"apt-get install {DEBIAN_PACKAGES}" in done.stderr
    assert "pip install" in calls


def test_solvers_are_installed_only_on_request_and_once(machine):
    plain = machine.setup()[1]
    assert "calculix" not in plain
    assert "kratos" not in plain
    calls = machine.setup("--solvers")[1]
    assert "--no-install-recommends calculix-ccx" in calls
    assert ".[kratos,ogs]" in calls
    machine.fake("ccx", "")
    for options in (["--solvers"], []):
        calls = machine.setup(*options)[1]
        assert "pip install" not in calls
        assert "apt-get" not in calls


def test_solvers_that_cannot_be_installed_stop_the_setup(machine):
    machine.fake("apt-get", "exit 100")
    done, _ = machine.setup("--solvers")
    assert done.returncode == 3
    assert "apt-get install calculix-ccx" in done.stderr


def test_a_bare_setup_installs_nothing_and_that_for_ci_everything_at_once(machine):
    assert "pip install" not in machine.setup("--bare")[1]
    done, calls = machine.setup("--ci")
    assert done.returncode == 0
    assert calls.count("pip install") == 1 and ".[all,dev,kratos,ogs]" in calls
    assert "recommends calculix-ccx" in calls and "recommends chromium" in calls
    assert "pip install" not in machine.setup("--solvers")[1]
    machine.fake("apt-get", "exit 100")
    assert machine.setup("--ci")[0].returncode == 3


def test_the_demo_leaves_out_the_tools_and_compiles_kernels_while_the_rest_installs(machine):
    done, calls = machine.setup("--demo")
    numerics, project = (line for line in calls.splitlines() if "pip install" in line)
    assert done.returncode == 0 and project.endswith(".[all]")
    assert calls.index(numerics) < calls.index("warm_up.py")
    assert "pip install" not in machine.setup("--demo")[1]
    assert ".[all,dev]" in machine.setup()[1]
    (machine.clone / ".venv/installed-from-demo").unlink()
    assert "pip install" not in machine.setup("--demo")[1]


def test_the_demo_s_kernels_compile_with_the_first_libraries_alone():
    first = re.search(r"NUMERICS=\((.*)\)", (ROOT / "scripts/setup").read_text())[1].split()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    later = {Requirement(line).name for line in project["dependencies"]} - {*first, "llvmlite"}
    absent = dict.fromkeys([*later, "PIL", "vtkmodules"])
    code = f"import runpy, sys; sys.modules.update({absent}); runpy.run_path('scripts/warm_up.py')"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_old_python_is_refused(machine):
    machine.fake("python3", "exit 1")
    done, _ = machine.setup()
    assert done.returncode == 3
    assert "3.11 or later" in done.stderr


def test_constraints_are_plain_pins_for_one_python():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert "numpy" in {pin.name for pin in pins}
    assert all(pin.url is None and "python_version" in str(pin.marker) for pin in pins)


def lowest_versions(*dependencies, **extras):
    project = {"name": "own", "dependencies": dependencies, "optional-dependencies": extras}
    pins = runpy.run_path(str(ROOT / "scripts/lowest_versions.py"))["lowest_versions"]
    return pins({"build-system": {"requires": ["tool>=7"]}, "project": project})


def test_lowest_versions_cover_the_build_and_every_extra():
    pins = lowest_versions("a>=1.2", "b<3,>=2; os_name == 'nt'", x=["c[d]>=4"], all=["own[x]"])
    assert pins == ["tool==7", "a==1.2", "b==2; os_name == 'nt'", "c[d]==4"]
    with pytest.raises(SystemExit, match='"b<3" has no lower bound'):
        lowest_versions("a>=1", x=["b<3"])


def test_every_requirement_has_a_lower_bound_that_the_tested_version_meets():
    def versions(lines):
        pins = [Requirement(line) for line in lines if not line.startswith("#")]
        return {canonicalize_name(p.name): Version(str(p.specifier).lstrip("=")) for p in pins}

    script = [sys.executable, ROOT / "scripts/lowest_versions.py"]
    lowest = versions(subprocess.check_output(script, text=True).splitlines())
    tested = versions((ROOT / "constraints.txt").read_text().splitlines())
    assert lowest.keys() - tested.keys() == {"setuptools"}
    assert [name for name in lowest if lowest[name] > tested.get(name, lowest[name])] == []
