import pytest
from pydantic import ValidationError

from pilebulb.model.ground import Layer
from pilebulb.model.soils import describe

NAMES = {
    "fill": "fill|MADE GROUND: soft sandy CLAY|Topsoil|sand fill|杂填土|素填土(黏性土)|耕土",
    "mud": "mud|Fibrous PEAT|muddy silty clay|淤泥|淤泥质土|淤泥质粉质粘土|泥炭",
    "clay": "silty clay|SILTY CLAY|boulder clay|London Clay|粉质黏土|粉质粘土|②1 砂质黏性土|"
    "含砾粉质黏土|黏土夹粉砂|第3层（粉质黏土）|STIFF grey CLAY with bands of SAND|"
    "Stiff gravelly CLAY. Gravel is flint and chalk.|Firm, brown, sandy clay, rare gravel|"
    "Stiff CLAY (weathered MUDSTONE)|花岗岩残积砂质黏性土",
    "silt": "clayey silt|Soft sandy SILT|粉土|砂质粉土|黏质粉土|淤泥质粉土",
    "sand": "silty sand|Loose SAND (possibly made ground)|粉砂|砾砂|细沙|粉砂夹粉土",
    "gravel": "sandy gravel|COBBLES|Dense flint and chalk GRAVEL|卵石|圆砾|砂卵石|碎石土|砂砾石",
    "rock": "Weak white CHALK|sandstone|Weak silty MUDSTONE|强风化泥岩|中风化粉砂岩|砂砾岩|黏土岩|"
    "砂质泥岩",
    None: "|layer 3|SAND and GRAVEL|CLAY/SILT|sandy|黄土|粉土与粉砂互层|glacial till|岩土",
}


@pytest.mark.parametrize(
    ("name", "soil"), [(name, soil) for soil, names in NAMES.items() for name in names.split("|")]
)
def test_principal_soil(name, soil):
    assert describe(name).soil == soil


@pytest.mark.parametrize(
    ("name", "grain", "density"),
    [
        ("Very dense medium to coarse SAND with fine gravel", "coarse", "dense"),
        ("MEDIUM DENSE fine SAND", "fine", "medium_dense"),
        ("medium dense sand", None, "medium_dense"),
        ("Loose to medium dense silty fine to coarse SAND", None, None),
        ("medium to dense sand", None, None),
        ("silty sand", "fine", None),
        ("Loose fine GRAVEL", None, "loose"),
        ("dense clay", None, None),
        ("中密粉细砂", "fine", "medium_dense"),
        ("中粗砂（稍密）", "coarse", "slightly_dense"),
        ("中细砂 稍密～中密", None, None),
    ],
)
def test_grain_and_density_only_where_one_class_is_stated(name, grain, density):
    assert describe(name)[1:] == (grain, density)


def test_a_layer_takes_a_name_for_its_soil_and_its_own_keys_come_first():
    layer = Layer(soil="密实粉砂", density="loose")
    assert (layer.soil, layer.grain, layer.density) == ("sand", "fine", "loose")
    with pytest.raises(ValidationError, match="'gravel' or 'rock'"):
        Layer(soil="sand and gravel")
