"""The methods' charts, merged by name, as pictures."""

from dataclasses import replace
from pathlib import Path

from pilebulb.analytic.calculation import Calculation
from pilebulb.analytic.results import Chart
from pilebulb.model.ground import Ground
from pilebulb.model.merging import as_drawn
from pilebulb.plugin.locale import current_translator
from pilebulb.validation.pictures.layers import bands_of
from pilebulb.validation.pictures.studio import Studio

_DRAWER = "pilebulb.validation.pictures.chart_sheet:draw"
_NAME = "chart-{name}.png"


def merged_charts(calculation: Calculation) -> list[Chart]:
    """One chart for each name, holding the curves of every method."""
    charts: dict[str, Chart] = {}
    for result in calculation.shown.values():
        for chart in result.charts:
            before = charts[chart.name].series if chart.name in charts else ()
            charts[chart.name] = replace(chart, series=before + chart.series)
    return list(charts.values())


def order_chart(studio: Studio, name: str, chart: Chart, ground: Ground) -> None:
    studio.order(name, _DRAWER, chart, bands_of(ground), current_translator())


def order_charts(studio: Studio, calculation: Calculation) -> None:
    for chart in merged_charts(calculation):
        order_chart(studio, _NAME.format(name=chart.name), chart, as_drawn(calculation.case))


def save_charts(calculation: Calculation, folder: Path) -> None:
    """The same pictures, drawn in this process."""
    from pilebulb.validation.pictures.chart_sheet import draw

    layers = bands_of(as_drawn(calculation.case))
    for chart in merged_charts(calculation):
        picture = draw(chart, layers, current_translator())
        (folder / _NAME.format(name=chart.name)).write_bytes(picture)
