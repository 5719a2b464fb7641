"""`maskline aircraft machine`."""

from typing import Any

import click

from maskline.cli.files import Files, file_options
from maskline.cli.options import FILE, NUMBER, SCALE, Decorator, units_option
from maskline.cli.repeats import Once, note_idle
from maskline.cli.surface_options import SurfaceFile, surface_options
from maskline.cli.terminal import duration
from maskline.cli.view_options import ViewChoice, view_options


def _number(name: str, default: float, metavar: str, meaning: str) -> Decorator:
    return click.option(
        name,
        name[2:] + "_mm" * (metavar == "MM"),
        type=NUMBER,
        default=default,
        metavar=metavar,
        help=f"{meaning}  [default: {default:g}]",
    )


@click.command()
@surface_options
@file_options("G-code", "toolpath", required=True)
@click.option(
    "--preview", type=FILE, multiple=True, metavar="FILE", help="Draw the path, as .png or .svg."
)
@click.option("--scale", type=SCALE, default="1:1", metavar="1:N", help="Of the part to be made.")
@units_option
@_number("--cutter", 6, "MM", "The ball end's diameter.")
@_number("--scallop", 0.05, "MM", "The height of the ridges between passes.")
@_number("--allowance", 0.02, "MM", "The most that is left on, so that nothing is gouged.")
@click.option(
    "--side",
    cls=Once,
    type=click.Choice(["top", "bottom"]),
    default="top",
    help="For the bottom, the part is turned over about x.",
)
@click.option(
    "--floor",
    "floor_mm",
    type=NUMBER,
    metavar="MM",
    help="The tip's lowest z.  [default: the part's]",
)
@_number("--feed", 800, "MM/MIN", "A plunge goes at half of it.")
@_number("--spindle", 10_000, "RPM", "The spindle's speed.")
@view_options
def machine(
    file: SurfaceFile, files: Files, preview: tuple[str, ...], view: ViewChoice, **given: Any
) -> None:
    """Write a three-axis, ball-end finishing path as G-code.

    Coordinates are the model's own, scaled to millimetres, and are those of the cutter's tip. The
    part must have been roughed out already.

    \b
    Example:
      maskline aircraft machine petrel.loft --scale 1:72 --cutter 6 -o top.nc --preview top.png
    """
    from devices.files import written_together
    from devices.targets import Targets
    from maskline import aircraft
    from maskline.saving import write_drawing
    from plotter.model import Model

    previews = Targets.checked(preview, "page")
    if previews.is_piped:
        raise click.UsageError("--preview needs a file's name")
    if not previews:
        note_idle("--preview", *vars(view))
    del given["units"]  # the airframe has them
    job = aircraft.machine(file.load(), **given)
    with written_together():
        if previews:
            write_drawing(job.drawing(view.of(Model(job.part.bounds, lines=[[0, 1]]))), previews)
        files.targets.write(toolpath=job.gcode)
    report: dict[str, Any] = job.report()
    summary = (
        f"part {' × '.join(f'{side:.1f}' for side in report['size_mm'])} mm, "
        f"{report['cuts']:,} cuts, {report['path_mm']:,.0f} mm of path, "
        f"about {duration(report['seconds'])} to cut"
    )
    files.tell(report, [summary])
