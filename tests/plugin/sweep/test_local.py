import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import psutil
import pytest
from pytest import approx

import pilebulb
from pilebulb.plugin.sweep.axes import read_axes
from pilebulb.plugin.sweep.journal import recall, record
from pilebulb.plugin.sweep.plot import sweep_figure
from pilebulb.plugin.sweep.row import Row
from pilebulb.plugin.sweep.study import gather
from pilebulb.plugin.sweep.table import Sweep

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def test_the_table(cli, case):
    keys = ("--vary", "pile.load_kN=1000,-5,2000", "--vary", "title==1+1,桩")
    status, _, err = cli("sweep", case, *keys, "-o", "out.xlsx", "-j", 1)
    sheet = openpyxl.load_workbook("out.xlsx").active
    headings, *cells = sheet.values
    rows = [dict(zip(headings, row, strict=True)) for row in cells]
    assert status == 0
    assert [row["status"] for row in rows] == ["ok", "ok", "failed", "failed", "ok", "ok"]
    assert rows[2]["reason"].startswith("case.toml: pile.load_kN: -5 is not allowed")
    direct = pilebulb.calculate(pilebulb.load_case(case)).results["elastic"].settlement_mm
    assert rows[0]["elastic.settlement_mm"] == approx(direct)
    assert rows[4]["elastic.settlement_mm"] == approx(2 * direct)  # elasticity is linear
    assert "belled_table" in rows[0]["skipped"]
    assert "C30" in rows[0]["warnings"]
    assert (sheet["B2"].value, sheet["B2"].data_type) == ("=1+1", "s")
    assert "title changed no value" in err
    assert "pile.load_kN changed no value" not in err
    assert sorted(path.name for path in Path().iterdir()) == ["job", "out.png", "out.xlsx"]


@posix
def test_a_killed_sweep_resumes_and_killed_workers_lose_no_row(single, fates, table, tmp_path):
    main = "import sys; from pilebulb.plugin.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", main, "sweep", single, "--vary", "pile.length_m=10:12:1"]
    command += ["--solver", "mortal", "--preset", "coarse", "-j", "1", "-o", tmp_path / "out.csv"]
    env = {**os.environ, "PYTHONPATH": str(fates), "TMPDIR": str(tmp_path)}
    (hang := fates / "11.hang.once").touch()
    with subprocess.Popen(command, env=env) as first:
        while hang.exists() and first.poll() is None:
            time.sleep(0.05)
        (worker,) = psutil.Process(first.pid).children()
        first.send_signal(signal.SIGKILL)
    for name in ("11.once", "12.always"):
        (fates / name).touch()
    second = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    assert not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE
    assert "Resuming: 1 of 3" in second.stderr
    tries = [line.split()[0] for line in (fates / "tries").read_text().splitlines()]
    assert [tries.count(length) for length in ("10", "11", "12")] == [1, 3, 3]
    *sound, doomed = table(tmp_path / "out.csv")
    assert "died in each of 3 tries (crashed with signal 9)" in doomed["reason"]
    assert len(sound) == len(recall(tmp_path / "out.csv.journal")) == 2
    for row in sound:
        assert float(row["fe.settlement_mm"]) == approx(float(row["elastic.settlement_mm"]), 0.03)


def test_any_change_of_input_changes_the_fingerprint(case, monkeypatch):
    def fingerprint(length=10, solve=None):
        axes = read_axes(["pile.length_m=10,11"])
        return gather(case, axes, [(10,), (11,)], solve).fingerprint((length,))

    assert fingerprint() == fingerprint()
    seen = [fingerprint(), fingerprint(11)]
    seen += [fingerprint(solve={"preset": preset}) for preset in ("coarse", "fine")]
    case.write_text(case.read_text().replace("60.0", "61.0"))
    seen.append(fingerprint())
    (case.parent / "../tables/piles.csv").write_text("x_m,y_m\n0,0\n4,0\n")
    seen.append(fingerprint())
    monkeypatch.setattr(pilebulb, "__version__", "99")
    assert len({*seen, fingerprint()}) == 7


def test_a_load_test_of_one_pile_is_not_quietly_taken_for_all(single):
    single.write_text(single.read_text() + "[load_test]\nstiffness_MN_m = 300.0\n")
    (doubt,) = gather(single, read_axes(["pile.length_m=20"]), [(20,)], None).doubts()
    assert "[load_test]" in doubt


def test_a_journal_cut_short_loses_only_its_last_row(tmp_path):
    journal, row = tmp_path / "journal", Row({"elastic.settlement_mm": 0.1 + 0.2})
    record(journal, "a", row)
    record(journal, "b", row)
    journal.write_bytes(journal.read_bytes()[:-9])
    record(journal, "c", row)
    assert recall(journal) == {"a": row, "c": row}


def test_the_plot_is_in_order_with_a_gap_for_a_failed_case():
    rows = [Row({"fe.settlement_mm": 3.0}), Row({"fe.settlement_mm": 9.0}), Row(reason="no")]
    sweep = Sweep("", read_axes(["pile.length_m=30,10,20"]), [(30,), (10,), (20,)], rows, False)
    curve, failed = sweep_figure(sweep).axes[0].get_lines()
    assert list(curve.get_xdata()) == [10, 20, 30]
    assert list(curve.get_ydata()) == approx([9, float("nan"), 3], nan_ok=True)
    assert list(failed.get_xdata()) == [20]
