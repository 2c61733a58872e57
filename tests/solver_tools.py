"""The external solvers, for the tests that really run them."""

import os

import pytest

from pilebulb.validation.solvers import solver_named

EXTERNAL = ("ccx", "ogs", "kratos")


def installed(name):
    """The solver. Without it the test is skipped, or fails when CI=true."""
    solver = solver_named(name)
    if lack := solver.missing():
        stop = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        stop(f"{lack}: {solver.install}")
    return solver
