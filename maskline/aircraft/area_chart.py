"""The distribution of area along the body, as a table and as a chart."""

import io
from collections.abc import Callable
from functools import partial

from devices.tables import csv_bytes
from maskline.aircraft.airframe import Airframe
from maskline.aircraft.measures import Measures


def _table(measures: Measures, airframe: Airframe) -> bytes:
    return csv_bytes(("x", "area"), zip(measures.stations, measures.areas, strict=True))


def _chart(measures: Measures, airframe: Airframe, kind: str) -> bytes:
    from matplotlib.figure import Figure

    units = airframe.definition.units
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.fill_between(measures.stations, measures.areas, color="#7fa8d4", alpha=0.4, linewidth=0)
    axes.plot(measures.stations, measures.areas, color="#27517f")
    axes.set_title(
        "".join(filter(str.isprintable, airframe.title[:80])), loc="left", parse_math=False
    )
    axes.set_xlabel(f"x ({units})" if units else "x")
    axes.set_ylabel(f"cross-section ({units}²)" if units else "cross-section")
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=110, metadata={"Date": None} if kind == "svg" else None)
    return file.getvalue()


AREA_WRITERS: dict[str, Callable[[Measures, Airframe], bytes]] = {
    ".csv": _table,
    ".png": partial(_chart, kind="png"),
    ".svg": partial(_chart, kind="svg"),
}
