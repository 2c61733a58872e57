import pytest

from pilebulb.model.errors import InputError
from pilebulb.model.ground import Layer
from pilebulb.model.layertable import read_layers
from pilebulb.model.tables import TableSource

LOG = "name,top_m,bottom_m\nTOPSOIL,0,1\nSoft CLAY,1,4\nStiff CLAY,4,9\nDense SAND,9,12\nTill,12,20"


@pytest.fixture
def read(tmp_path):
    def layers(text, *entries):
        (tmp_path / "soil.csv").write_text(text + "\n", "utf-8")
        source = TableSource(file=tmp_path / "soil.csv")
        return read_layers(source, tuple(Layer(**entry) for entry in entries))

    return layers


def test_a_chinese_report(read):
    layers, _ = read(
        "土层名称,层厚(m),压缩模量(MPa),重度(kN/m3),密实度\n粉质粘土,2.5,6.1,18.5,\n粉砂,,14,19,中密"
    )
    assert [layer.model_dump(exclude_none=True) for layer in layers] == [
        {"name": "粉质粘土", "soil": "clay", "thickness_m": 2.5, "Es_MPa": 6.1}
        | {"unit_weight_kN_m3": 18.5},
        {"name": "粉砂", "soil": "sand", "Es_MPa": 14, "unit_weight_kN_m3": 19}
        | {"grain": "fine", "density": "medium_dense"},
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("bottom_m\n2\n5", [2, 3]),
        ("top_m\n0\n2", [2, None]),
        ("bottom_m,thickness_m\n2,2\n2,0\n5,3", [2, 3]),
        ("thickness_m,bottom_elevation_m\n2,8\n3,5", [2, 3]),
    ],
)
def test_thicknesses(read, text, expected):
    assert [layer.thickness_m for layer in read(text, {"E_MPa": 9})[0]] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top_m,bottom_m\n0,2\n2.5,5", "row 3: a gap"),
        ("top_m,bottom_m\n0,2\n1.5,5", "row 3: an overlap"),
        ("top_m,bottom_m\n1,2", "row 2: a gap.*ground surface"),
        ("top_m,bottom_m,thickness_m\n0,2,3", "not 3 m thick"),
        ("thickness_m,top_elevation_m\n2,10\n3,7", "row 3: a gap"),
        ("bottom_m\n5\n2", "above its top"),
        ("name,thickness_m,poisson\nclay,2,0.7", "row 2, poisson"),
    ],
)
def test_rows_that_do_not_stack(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, {"E_MPa": 9})


def test_entries_match_by_name_then_soil_then_the_rest(read):
    layers, warnings = read(
        LOG,
        {"E_MPa": 5},
        {"soil": "clay", "E_MPa": 40, "poisson": 0.4},
        {"name": "soft clay", "Es_MPa": 3},
        {"soil": "loose sand", "E_MPa": 15},
        {"soil": "sand", "E_MPa": 60},
    )
    assert [layer.E_MPa for layer in layers] == [5, None, 40, 60, 5]
    assert (layers[1].Es_MPa, layers[1].poisson) == (3, 0.4)
    assert "layer[4] matches no row of site.layers and is not used." in warnings


def test_an_entry_by_name_corrects_the_soil(read):
    entries = {"name": "weak chalk", "soil": "silt"}, {"soil": "silt", "E_MPa": 30}
    (layer,), _ = read("name,thickness_m\nWeak CHALK,5", *entries)
    assert (layer.soil, layer.E_MPa) == ("silt", 30)


def test_the_table_comes_first(read):
    text = "name,thickness_m,Es_MPa\nclay,2,6\nsand,3,20\nsilt,1,"
    layers, warnings = read(text, {"soil": "clay", "Es_MPa": 9}, {"E_MPa": 1})
    assert [(layer.Es_MPa, layer.E_MPa) for layer in layers] == [(6, None), (20, None), (None, 1)]
    assert any("layer[1].Es_MPa is not used" in warning for warning in warnings)


def test_missing_moduli_show_what_to_add(read):
    with pytest.raises(InputError) as caught:
        read(LOG, {"soil": "fill", "E_MPa": 5}, {"soil": "sand", "poisson": 0.3})
    clay, sand, till = str(caught.value).splitlines()
    assert 'rows 3, 4: no modulus. Add a [[layer]] with soil = "clay" and E_MPa' in clay
    assert "to layer[2]" in sand
    assert 'name = "Till"' in till


@pytest.mark.parametrize(
    ("entry", "message"),
    [({"name": "Til"}, "is named"), ({"thickness_m": 2}, "thicknesses"), ({}, "same rows")],
)
def test_entries_that_cannot_apply(read, entry, message):
    with pytest.raises(InputError, match=message):
        read(LOG, {"E_MPa": 5}, entry)
