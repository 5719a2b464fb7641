"""`maskline aircraft machine`."""

from typing import Any

import click

from maskline.cli.files import Files, file_options
from maskline.cli.options import (
    FILE,
    NUMBER,
    SCALE,
    Decorator,
    ViewChoice,
    units_option,
    view_options,
)
from maskline.cli.surface_options import SurfaceFile, surface_options, unit_mm
from maskline.cli.terminal import duration


def _number(name: str, default: float, metavar: str, meaning: str) -> Decorator:
    return click.option(
        name,
        type=NUMBER,
        default=default,
        metavar=metavar,
        help=f"{meaning}  [default: {default:g}]",
    )


@click.command()
@surface_options
@file_options("G-code", "toolpath", required=True)
@click.option("--preview", type=FILE, metavar="FILE", help="Draw the path, as .png or .svg.")
@click.option("--scale", type=SCALE, default="1:1", metavar="1:N", help="Of the part to be made.")
@units_option
@_number("--cutter", 6, "MM", "The ball end's diameter.")
@_number("--scallop", 0.05, "MM", "The height of the ridges between passes.")
@_number("--allowance", 0.02, "MM", "The most that is left on, so that nothing is gouged.")
@click.option(
    "--side",
    type=click.Choice(["top", "bottom"]),
    default="top",
    help="For the bottom, the part is turned over about x.",
)
@click.option(
    "--floor", type=NUMBER, metavar="MM", help="The tip's lowest z.  [default: the part's]"
)
@_number("--feed", 800, "MM/MIN", "A plunge goes at half of it.")
@_number("--spindle", 10_000, "RPM", "The spindle's speed.")
@view_options
def machine(
    file: SurfaceFile, files: Files, preview: str | None, view: ViewChoice, **given: Any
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
    from maskline.aircraft.machining.gcode import Feeds, write_gcode
    from maskline.aircraft.machining.passes import Cutter, finishing_path, mounted
    from maskline.aircraft.machining.preview import draw_toolpath
    from maskline.saving import write_drawing

    previews = Targets.checked([preview] if preview else [], "page")
    if previews.is_piped:
        raise click.UsageError("--preview needs a file's name")
    cutter = Cutter(given["cutter"], given["scallop"], given["allowance"])
    feeds, airframe = Feeds(given["feed"], given["spindle"]), file.load()
    part = mounted(airframe.surface, given["scale"] * unit_mm(airframe), given["side"] == "bottom")
    path = finishing_path(part, cutter, given["floor"])
    with written_together():
        if previews:
            write_drawing(draw_toolpath(part, path, view.of), previews)
        files.targets.write(toolpath=write_gcode(path, feeds, airframe.title))
    size, seconds = (part.bounds[1] - part.bounds[0]).tolist(), feeds.seconds(path)
    report = {
        "size_mm": size,
        "cuts": len(path.cuts),
        "path_mm": path.length_mm,
        "seconds": seconds,
    }
    summary = (
        f"part {' × '.join(f'{side:.1f}' for side in size)} mm, {len(path.cuts):,} cuts, "
        f"{path.length_mm:,.0f} mm of path, about {duration(seconds)} to cut"
    )
    files.tell(report, [summary])
