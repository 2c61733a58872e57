"""Work in another thread is waited for, dropped or stopped, and leaves no trace."""

import threading
import time
import warnings

import pytest

from pilebulb.analytic.fields.kernels.jit import on_all_cores
from pilebulb.model import progress
from pilebulb.plugin.aside import meanwhile


def test_ctrl_c_stops_the_work_and_its_threads():
    begun, done, before = threading.Event(), [], threading.active_count()

    def job(number):
        begun.set()
        time.sleep(0.01)
        done.append(number)

    with pytest.raises(KeyboardInterrupt), meanwhile(lambda: on_all_cores(job, range(5000))):
        begun.wait()
        raise KeyboardInterrupt
    assert len(done) < 2500 and threading.active_count() == before


def test_whoever_waits_hears_its_progress_but_not_its_error():
    heard, was_heard = [], threading.Event()

    def work():
        progress.done(1, 4)
        was_heard.wait(30)
        raise ValueError

    def watcher(share, _):
        heard.append(share)
        if share:
            was_heard.set()

    with progress.watched_by(watcher), meanwhile(work) as wait:
        wait()
    assert heard[-1] == 0.25


def test_filters_that_two_threads_change_at_once_are_put_back():
    entered, left, before = threading.Event(), threading.Event(), list(warnings.filters)

    def work():
        entered.wait()
        with warnings.catch_warnings():
            entered.clear()
            left.wait()

    with meanwhile(work) as wait:
        with warnings.catch_warnings(action="ignore"):
            entered.set()
            while entered.is_set():
                time.sleep(0.001)
        left.set()
        wait()
    assert warnings.filters == before
