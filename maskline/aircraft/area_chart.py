"""The distribution of area along the body, as a table and as a chart."""

from typing import TYPE_CHECKING

from devices.charts import new_figure
from devices.tables import Table
from maskline.aircraft.airframe import Airframe
from maskline.aircraft.measures import Measures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def area_table(measures: Measures) -> Table:
    return Table(("x", "area"), list(zip(measures.stations, measures.areas, strict=True)))


def area_chart(measures: Measures, airframe: Airframe) -> "Figure":
    units, figure = airframe.definition.units, new_figure(8, 3.2)
    axes = figure.add_subplot()
    axes.fill_between(measures.stations, measures.areas, color="#7fa8d4", alpha=0.4, linewidth=0)
    axes.plot(measures.stations, measures.areas, color="#27517f")
    axes.set_title(
        "".join(filter(str.isprintable, airframe.title[:80])), loc="left", parse_math=False
    )
    axes.set_xlabel(f"x ({units})" if units else "x")
    axes.set_ylabel(f"cross-section ({units}²)" if units else "cross-section")
    axes.set_ylim(bottom=0)
    return figure
