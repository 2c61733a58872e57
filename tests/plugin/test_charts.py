from pathlib import Path

import pilebulb
from pilebulb.analytic.catalogue import METHODS
from pilebulb.plugin.charts import merged_charts
from pilebulb.validation.pictures.chart_sheet import chart_figure
from pilebulb.validation.pictures.layers import bands_of


def test_the_six_friction_profiles_share_a_chart_with_depth_downward(cli):
    cli("example", "tianjin")
    calculation = pilebulb.calculate(pilebulb.load_case("tianjin.toml"))
    (chart,) = (c for c in merged_charts(calculation) if c.name == "ultimate_friction")
    axes = chart_figure(chart, bands_of(calculation.case.ground)).axes[0]
    assert len(axes.lines) >= 6 and axes.yaxis_inverted()


def test_calc_draws_its_charts_and_removes_those_of_another_case(cli):
    cli("example", "layered")
    Path("out").mkdir()
    Path("out/chart-load_settlement.png").touch()
    assert cli("calc", "layered.toml", "--charts", "out")[0] == 0
    names = {path.stem for path in Path("out").iterdir()}
    assert names == {"chart-friction", "chart-axial_force", "chart-stress"}


def test_every_method_is_public_and_documented():
    pages = "".join(p.read_text("utf-8") for p in Path(__file__).parents[2].glob("docs/methods/*"))
    for name, function in METHODS.items():
        assert getattr(pilebulb.methods, name) is function
        assert name in pages
