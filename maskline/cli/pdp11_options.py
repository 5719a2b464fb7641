"""The options of the 1980 engine."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import NUMBER
from plotter.errors import note

if TYPE_CHECKING:
    from devices.paper import Layout
    from plotter.drawing import Drawing
    from plotter.model import Model
    from plotter.pdp11 import Settings
    from plotter.view import View

VARIANT = click.Choice(["original", "cell-depth", "back-faces", "both"])

variant_option = click.option(
    "--variant",
    type=VARIANT,
    help="pdp11: Griffith's program, or with either or both of Brown's changes.  [default: both]",
)
vertices_per_cell_option = click.option(
    "--vertices-per-cell", type=int, metavar="N", help="pdp11: sizes the grid.  [default: 4]"
)
store_option = click.option(
    "--store",
    "store_size",
    type=int,
    metavar="WORDS",
    help="pdp11: the store's size.  [default: 32767, or 8388607 with wider words]",
)
arithmetic_option = click.option(
    "--arithmetic",
    type=click.Choice(["real", "integer"]),
    help="pdp11: Brown's reals, or Griffith's integers, which overflow.  [default: real]",
)
panel_option = click.option(
    "--panel", is_flag=True, help="pdp11: letter the time taken and words used beside the picture."
)


@dataclass(frozen=True)
class Pdp11Choice:
    keywords: dict[str, Any]  # for Settings: only those that were given
    angles: tuple[float, float, float] | None
    distance: float | None
    panel: bool
    trace: tuple[int, int] | None

    @classmethod
    def of(
        cls,
        angles: tuple[float, float, float] | None,
        distance: float | None,
        panel: bool,
        trace: tuple[int, int] | None,
        **settings: Any,
    ) -> "Pdp11Choice":
        given = click.get_current_context().params
        rivals = ("eye", "view_name", "azimuth", "elevation", "lens", "roll")
        if angles and any(given.get(name) is not None for name in rivals):
            raise click.UsageError("--angles is a whole view: leave out the other view options")
        if angles and given.get("up") == "y":
            note("--up does nothing with --angles, which turn the model's own axes: leave it out")
        if distance is not None and not angles:
            raise click.UsageError("--distance belongs to --angles; or place the eye with --eye")
        keywords = {name: value for name, value in settings.items() if value is not None}
        return cls(keywords, angles, distance, panel, trace)

    @property
    def given(self) -> dict[str, Any]:
        """As keywords of `maskline.draw`."""
        return {"engine": "pdp11", **self.keywords}

    @property
    def settings(self) -> "Settings":
        from plotter.pdp11 import Settings

        return Settings(**self.keywords)

    def draw(self, model: "Model", view: "View", layout: "Layout | None" = None) -> "Drawing":
        return self.run(model, view)[0]

    def run(self, model: "Model", view: "View") -> tuple["Drawing", dict[str, Any]]:
        """The drawing, and what the report says of its run."""
        from plotter import pdp11
        from plotter.pdp11.trace import trace_edge

        if self.angles:
            distance = math.inf if self.distance is None else self.distance
            view = pdp11.view_by_angles(*self.angles, distance).within(view.window)
        story = trace_edge(model, view, self.settings, self.trace) if self.trace else ()
        run = pdp11.run(model, view, self.settings)
        for line in story:
            click.echo(line, err=output_is_taken())
        facts = {
            "words_used": run.words_used,
            "pdp11_seconds": run.pdp11_seconds,
            "overflows": run.overflows,
        }
        return pdp11.with_panel(run.drawing) if self.panel else run.drawing, facts


def output_is_taken() -> bool:
    """Whether standard output is for a report or a file, and for nothing else."""
    from devices.targets import is_standard_output

    given = click.get_current_context().params
    return bool(given.get("as_json")) or any(map(is_standard_output, given.get("paths", ())))


PDP11_FLAGS = (
    click.option(
        "--bits", type=int, metavar="N", help="pdp11: bits of resolution, up to 13.  [default: 10]"
    ),
    variant_option,
    vertices_per_cell_option,
    click.option(
        "--word-size", type=int, metavar="16|24|32", help="pdp11: bits in a word.  [default: 16]"
    ),
    store_option,
    arithmetic_option,
    click.option(
        "--on-overflow",
        type=click.Choice(["count", "trap"]),
        help="pdp11: wrap and count, or refuse the drawing.  [default: count]",
    ),
    click.option(
        "--rounding",
        type=click.Choice(["truncate", "nearest"]),
        help="pdp11: into the integer world; Brown truncates.  [default: truncate]",
    ),
    click.option(
        "--angles",
        type=NUMBER,
        nargs=3,
        metavar="X Y Z",
        help="pdp11: Griffith's view. Turn the model about x, y and z, and look down the z axis.",
    ),
    click.option(
        "--distance",
        type=NUMBER,
        metavar="LENGTH",
        help="pdp11: with --angles, from the origin to the eye.  [default: infinite]",
    ),
    panel_option,
    click.option(
        "--trace",
        type=int,
        nargs=2,
        metavar="V V",
        help="pdp11: show each step for the edge between two vertices, counted from 1.",
    ),
)
