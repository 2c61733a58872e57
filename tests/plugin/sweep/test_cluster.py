"""Against a real scheduler and two workers, all on the loopback address."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from pytest import approx

import pilebulb

distributed = pytest.importorskip("distributed", reason="needs the extra dask")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture(scope="module")
def cluster(fates, tmp_path_factory):
    home, started = tmp_path_factory.mktemp("cluster"), []
    env = {**os.environ, "PYTHONPATH": str(fates), "SWEEP_TEST_WORKER": "1", "TMPDIR": str(home)}
    env["DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES"] = "0"

    def start(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(psutil.Popen(command, cwd=home, env=env, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = None
        while not address:
            assert started[0].poll() is None
            time.sleep(0.1)
            with suppress(OSError, ValueError):
                address = json.loads((home / "scheduler.json").read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in [p for top in started for p in (top, *top.children(recursive=True))]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        for top in started:
            top.wait()


def test_data_files_travel_with_the_job(cli, case, cluster, table, monkeypatch):
    direct = pilebulb.calculate(pilebulb.load_case(case)).results["elastic"].settlement_mm
    connect = distributed.Client

    def connect_once_the_folder_is_gone(*arguments, **options):
        shutil.rmtree(case.parents[1])
        return connect(*arguments, **options)

    monkeypatch.setattr(distributed, "Client", connect_once_the_folder_is_gone)
    keys = ("--vary", "pile.load_kN=1000,3000", "--vary", "group.layout=../tables/piles.csv,no.csv")
    assert cli("sweep", case, *keys, "--scheduler", cluster, "-o", "out.csv")[0] == 0
    rows = table("out.csv")
    assert not case.exists()
    assert [float(row["elastic.settlement_mm"]) for row in rows[::2]] == approx(
        [direct, 3 * direct]
    )
    assert rows[1]["reason"].startswith("no.csv: cannot be read")


def test_a_worker_of_another_version_is_refused(cli, case, cluster, monkeypatch):
    monkeypatch.setattr(pilebulb, "__version__", "99")
    status, _, err = cli("sweep", case, "--vary", "pile.length_m=10", "--scheduler", cluster)
    assert status == 3
    assert "Install the same" in err


def test_killed_workers_lose_no_row(cli, single, cluster, fates, table):
    for name in ("10.dask.once", "11.dask.always"):
        (fates / name).touch()
    options = ("--solver", "mortal", "--preset", "coarse", "--scheduler", cluster, "-o", "out.csv")
    assert cli("sweep", single, "--vary", "pile.length_m=10,11", *options)[0] == 0
    spared, doomed = table("out.csv")
    assert not (fates / "10.dask.once").exists()
    assert float(spared["fe.settlement_mm"]) == approx(float(spared["elastic.settlement_mm"]), 0.03)
    assert "died in each of 3 tries" in doomed["reason"]
    assert {line.split()[2] for line in (fates / "tries").read_text().splitlines()} == {"1"}


def test_no_scheduler_and_no_dask(cli, case, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # held, so that nothing else can listen there
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        command = ("sweep", case, "--vary", "pile.length_m=10", "--scheduler", address)
        status, _, err = cli(*command, "--wait", 0.5)
        assert status == 3
        assert "leave out --scheduler" in err
        monkeypatch.setitem(sys.modules, "distributed", None)
        status, _, err = cli(*command)
        assert status == 3
        assert "pip install distributed" in err
