"""Figures 13 to 25: the two charts, and the lattices with their panels."""

from collections.abc import Sequence

from devices import charts
from devices.paper import lay_out
from devices.preview import write_png
from devices.svg import write_svg
from maskline.studies.thesis.experiments import ExperimentRow, select
from plotter import pdp11
from plotter.base import progress

_CHARTS = {13: ("VII", "cubes"), 19: ("VIII", "cubes and long boxes")}


def figure_files(rows: Sequence[ExperimentRow]) -> dict[str, bytes]:
    """The content of each file, by its name."""
    files = {f"figure-{number}.png": _chart(rows, *chart) for number, chart in _CHARTS.items()}
    drawings = {row.figure: row.run.drawing for row in rows if row.figure and row.run}
    for number, drawing in progress.track("Drawing figures", drawings.items(), len(drawings)):
        page = lay_out(pdp11.with_panel(drawing))
        files[f"figure-{number}.svg"] = write_svg(page)
        files[f"figure-{number}.png"] = write_png(page)
    return files


def _chart(rows: Sequence[ExperimentRow], table: str, solids: str) -> bytes:
    figure = charts.new_figure(7, 4.5)
    axes = figure.subplots()
    for number, variant in enumerate(pdp11.VARIANTS):
        column, colour = select(rows, table, variant=variant), f"C{number}"
        ours = [(row.solids, row.pdp11_seconds) for row in column if row.run]
        browns = [(row.solids, row.thesis_seconds) for row in column if row.thesis_seconds]
        line, marker = ("--", "x") if number % 2 else ("-", "o")
        axes.plot(*zip(*ours, strict=True), line, color=colour)
        axes.plot(*zip(*browns, strict=True), marker, color=colour, fillstyle="none")
        label = variant + " (fitted)" * column[0].fitted
        axes.plot([], [], line + marker, color=colour, fillstyle="none", label=label)
    axes.set(xlabel=solids, ylabel="seconds on a PDP-11/34", xlim=0, ylim=0)
    axes.set_title(f"Table {table}: marks are Brown's times, and lines are ours", loc="left")
    axes.legend(frameon=False)
    return charts.write_png(figure)
