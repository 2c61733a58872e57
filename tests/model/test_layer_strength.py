"""The undrained strength in a table of layers."""

import pytest

from pilebulb.model.layertable import read_layers
from pilebulb.model.tables import TableSource


def layers(tmp_path, heading, cell):
    path = tmp_path / "layers.csv"
    path.write_text(f"soil,thickness_m,E_MPa,{heading}\nclay,5,9,{cell}\nsand,5,40,0\n", "utf-8")
    return read_layers(TableSource(file=path))


@pytest.mark.parametrize(
    "heading", ["cu (kPa)", "su_kPa", "Undrained shear strength cu (kPa)", "不排水抗剪强度(kPa)"]
)
def test_it_is_read_and_zero_is_none(tmp_path, heading):
    assert [layer.su_kPa for layer in layers(tmp_path, heading, 35)[0]] == [35, None]


@pytest.mark.parametrize("heading", ["黏聚力c(kPa)", "ccu (kPa)", "Remoulded su (kPa)"])
def test_other_strengths_are_not_taken_for_it(tmp_path, heading):
    assert layers(tmp_path, heading, 35)[0][0].su_kPa is None


def test_a_column_that_cannot_be_read_only_warns(tmp_path):
    found, warnings = layers(tmp_path, "cu", 35)
    assert found[0].su_kPa is None and "su is not read" in " ".join(warnings)
