import numpy as np
import pytest
from numpy.testing import assert_allclose

from pilebulb.model.errors import InputError
from pilebulb.model.tables import read_table

ezdxf = pytest.importorskip("ezdxf")


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


@pytest.fixture
def read(drawing, tmp_path):
    def saved(**keys):
        drawing.saveas(tmp_path / "plan.dxf")
        return read_table({"file": tmp_path / "plan.dxf", **keys}, "layout", "group.layout")

    return saved


def piles(table):
    return np.column_stack([table.numbers[name] for name in ("x", "y", "diameter")])


def test_survey_coordinates_in_millimetres(drawing, read):
    drawing.modelspace().add_circle((512345678.0, 3456789012.0), 300)
    drawing.layout().add_circle((0, 0), 300)
    assert_allclose(piles(read()), [[512345.678, 3456789.012, 0.6]], rtol=1e-14)
    assert "diameter" not in read(columns={"diameter": ""}).numbers


def test_mirrored_nested_and_arrayed_blocks(drawing, read):
    drawing.blocks.new("pile", base_point=(100, 0)).add_circle((1100, 0), 300)
    drawing.blocks.new("cap").add_blockref("pile", (0, 2000))
    space, on = drawing.modelspace(), {"layer": "Piles"}
    space.add_circle((7000, 1000), 400, {**on, "extrusion": (0, 0, -1)})
    space.add_blockref("pile", (5000, 0), {**on, "xscale": -1})
    space.add_blockref("cap", (20000, 0), {**on, "rotation": 90, "xscale": 2, "yscale": 2})
    space.add_blockref("pile", (0, 9000), on).grid(size=(1, 2), spacing=(0, 3000))
    space.add_blockref("pile", (0, 30000), {**on, "xscale": 2})
    space.add_circle((0, 50000), 300, {**on, "invisible": 1})
    table = read()
    expected = [[-7, 1, 0.8], [4, 0, 0.6], [16, 2, 1.2], [1, 9, 0.6], [4, 9, 0.6]]
    assert_allclose(piles(table), expected, atol=1e-9)
    assert any("stretched or tilted circle: 1" in warning for warning in table.warnings)


def test_bells_and_duplicates_are_one_pile(drawing, read):
    for x, radius in [(0, 900), (0, 400), (1, 400), (5000, 400)]:
        drawing.modelspace().add_circle((x, 0), radius)
    table = read()
    assert_allclose(piles(table), [[0, 0, 0.8], [5, 0, 0.8]])
    assert table.left_out == ((1, "it surrounds circle 2"), (3, "it repeats circle 2"))
    assert any("1.8 m" in warning and "[pile.bell]" in warning for warning in table.warnings)


def test_a_choice_of_layer(drawing, read):
    drawing.modelspace().add_circle((0, 0), 400, {"layer": "Grid"})
    drawing.modelspace().add_circle((3000, 0), 300, {"layer": "桩位"})
    with pytest.raises(InputError, match=r'GRID \(1\).*layer = "桩位"'):
        read()
    assert_allclose(piles(read(layer="桩位")), [[3, 0, 0.6]])
    assert_allclose(piles(read(layer="grid")), [[0, 0, 0.8]])


@pytest.mark.parametrize("code", [0, 1, 6])
def test_a_missing_or_absurd_unit_is_asked_for(drawing, read, code):
    drawing.units = code
    drawing.modelspace().add_circle((3000, 1000), 300)
    with pytest.raises(InputError, match=r'units = \{ x = "mm" \}'):
        read()
    assert_allclose(piles(read(units={"x": "mm"})), [[3, 1, 0.6]])


def test_names_from_text_and_attributes(drawing, read):
    space = drawing.modelspace()
    drawing.blocks.new("pile").add_circle((0, 0), 300)
    space.add_blockref("pile", (0, 0)).add_attrib("NO", "P1", (400, 0))
    space.add_circle((3000, 0), 300)
    space.add_text("P2").set_placement((3400, 0))
    assert read().texts["name"] == ["P1", "P2"]
    space.add_circle((4500, 0), 300)
    assert not any(read().texts.get("name", []))


def test_empty_and_cut_off_drawings(drawing, read, tmp_path):
    with pytest.raises(InputError, match="no circles"):
        read()
    for x in range(5):
        drawing.modelspace().add_circle((3000 * x, 0), 300)
    assert len(read()) == 5
    data = (tmp_path / "plan.dxf").read_bytes()
    (tmp_path / "marked.dxf").write_text(data.decode(), "utf-8-sig")
    assert len(read_table(tmp_path / "marked.dxf", "layout")) == 5
    for size in (0, 9, 500, data.rindex(b"\nCIRCLE"), len(data) - 8):
        (tmp_path / "cut.dxf").write_bytes(data[:size])
        with pytest.raises(InputError, match=r"cut\.dxf"):
            read_table(tmp_path / "cut.dxf", "layout")
