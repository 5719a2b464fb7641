"""The distribution of area along the body, as a chart."""

from typing import TYPE_CHECKING

from devices.charts import new_figure
from plotter.base.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def area_chart(stations: Floats, areas: Floats, title: str, units: str | None) -> "Figure":
    figure = new_figure(8, 3.2)
    axes = figure.add_subplot()
    axes.fill_between(stations, areas, color="#7fa8d4", alpha=0.4, linewidth=0)
    axes.plot(stations, areas, color="#27517f")
    axes.set_title("".join(filter(str.isprintable, title[:80])), loc="left", parse_math=False)
    axes.set_xlabel(f"x ({units})" if units else "x")
    axes.set_ylabel(f"cross-section ({units}²)" if units else "cross-section")
    axes.set_ylim(bottom=0)
    return figure
