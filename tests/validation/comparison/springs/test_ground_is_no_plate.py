"""A box of ground is not a raft on springs, whatever its size."""

import numpy as np
import pytest
import pyvista as pv

from pilebulb.validation.comparison.springs import plate
from pilebulb.validation.foreign.files import opener
from pilebulb.validation.foreign.options import Hints


@pytest.mark.parametrize(("at_bottom", "is_plate"), [(0.0, False), (-0.01, True)])
def test_a_deep_body_is_a_plate_only_if_its_bottom_moves(at_bottom, is_plate):
    plan, depths = np.linspace(-2000, 2000, 5), np.linspace(-2000, 0, 9)
    grid = pv.RectilinearGrid(plan, plan, depths).cast_to_unstructured_grid()
    grid["U"] = np.outer(np.interp(grid.points[:, 2], [-2000, 0], [at_bottom, -0.01]), [0, 0, 1])
    assert (plate.read(opener(grid, Hints()), Hints()) is not None) == is_plate
