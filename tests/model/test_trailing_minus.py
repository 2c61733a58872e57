import pytest

from pilebulb import InputError
from pilebulb.model.tables import read_table


def test_a_minus_after_a_ratio_is_not_taken_for_its_unit(tmp_path):
    (tmp_path / "soil.csv").write_text("thickness_m,E_MPa,poisson\n2,10,0.3-\n5,20,0.35\n")
    with pytest.raises(InputError, match="row 2"):
        read_table(tmp_path / "soil.csv", "layers")
