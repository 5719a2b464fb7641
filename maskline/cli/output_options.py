"""The files that a drawing is written to, and the report on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from devices.targets import Targets
from devices.writers import DRAWN
from maskline.cli.options import (
    checked_targets,
    json_option,
    option_group,
    output_option,
)
from maskline.cli.terminal import duration, note, print_json

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.drawing import Drawing


@dataclass(frozen=True)
class Outputs:
    """Where a drawing goes. A bad suffix or an unwritable file is refused before any work."""

    paths: tuple[str, ...]
    order: str | None = None
    show_pen_up: bool = False
    as_json: bool = False
    targets: Targets = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "targets", checked_targets(self.paths, self.as_json, *DRAWN))
        if self.show_pen_up and "png" not in self.targets.formats:
            note("--show-pen-up has no effect without a PNG; add such as -o preview.png")

    def fitting(self, layout: "Layout") -> "Layout":
        """With the plotter named if one will draw it, since its reach can change the scale."""
        from devices.machines.dialects import usual_plotters

        usual = usual_plotters(self.targets.formats)
        return layout if layout.plotter or len(usual) != 1 else replace(layout, plotter=usual[0])

    def write(self, drawing: "Drawing", layout: "Layout", **facts: Any) -> None:
        """Order the drawing, write the files, and print the report with `facts` added."""
        self.tell(facts | self.save(drawing, layout))

    def save(self, drawing: "Drawing", layout: "Layout") -> dict[str, Any]:
        """`write`, but the report is given back, for commands that have more files to write."""
        from maskline.saving import write_drawing, write_split

        if self.order:
            from plotter.ink.pen_order import order

            drawing = order(drawing, self.order)
        if not any(len(layer.strokes) for layer in drawing.layers):
            note("the drawing is empty: nothing of the kinds asked for is in view")
        if layout.split:
            jobs, files = write_split(drawing, self.targets, layout, self.show_pen_up)
            reports = [job.report() for job in jobs]
            totals = {key: sum(report[key] for report in reports) for key in reports[0]}
            return totals | {"scale": layout.scale or 1.0, "sheets": len(jobs), "files": files}
        return write_drawing(drawing, self.targets, layout, self.show_pen_up).report()

    def tell(self, report: dict[str, Any]) -> None:
        """Print the report on files that have been written."""
        _warn_of_long_display_files(self.paths)
        if self.as_json:
            print_json(report)
            return
        is_piped = self.targets.is_piped
        click.echo(_summary(report), err=is_piped)
        if not is_piped:
            files = report.get("files", self.paths)
            click.echo(f"wrote {', '.join(files)}" if files else "add -o FILE to save it")


def _warn_of_long_display_files(paths: tuple[str, ...]) -> None:
    for path in map(Path, paths):
        if path.suffix.lower() == ".vt11" and path.is_file():
            from devices.refresh.words import memory_warning

            if warning := memory_warning(path.stat().st_size // 2):
                note(f"{path}: {warning}")


def _summary(report: Mapping[str, Any]) -> str:
    faces = f"{report['faces']:,} faces, " if "faces" in report else ""
    summary = (
        f"{faces}{report['strokes']:,} strokes, pen down {report['pen_down_mm']:,.0f} mm, "
        f"pen up {report['pen_up_mm']:,.0f} mm, about {duration(report['plot_seconds'])} to plot"
    )
    if "sheets" in report:
        summary += f", on {report['sheets']} sheet{'s' * (report['sheets'] > 1)}"
    if "bounds" in report:
        spans = zip("xyz", *report["bounds"], strict=True)
        ranges = (f"{axis} {low + 0:.7g} to {high + 0:.7g}" for axis, low, high in spans)
        summary += f"\nthe model spans {', '.join(ranges)}"
    if "words_used" in report:
        summary += f"\n{report['words_used']:,} words of store, "
        summary += f"{report['pdp11_seconds']:,.1f} s on a PDP-11/34"
    return summary


order_option = click.option(
    "--order",
    type=click.Choice(["short", "thesis", "none"]),
    help="Pen order: the least travel, the thesis's, or as found.",
)
output_options = option_group(
    "outputs",
    Outputs,
    output_option,
    order_option,
    click.option("--show-pen-up", is_flag=True, help="Show the moves between strokes in a PNG."),
    json_option,
)
