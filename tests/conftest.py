"""Fixtures for the whole suite. Property tests are seeded, so that every run is the same."""

from pathlib import Path

import pytest
from hypothesis import settings

from pilebulb.plugin.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run `pilebulb` in an empty folder. Gives the exit status, standard output and error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
