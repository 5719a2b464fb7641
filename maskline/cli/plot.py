"""`maskline plot`."""

from typing import TYPE_CHECKING, Any

import click

from maskline.cli.line_options import LineChoice, line_options
from maskline.cli.link_options import POSITIVE, line_settings_options, page_option, timeout_option
from maskline.cli.options import (
    FILE,
    ViewChoice,
    files_option,
    format_option,
    json_option,
    layout_options,
    order_option,
    tolerance_option,
    view_options,
)

if TYPE_CHECKING:
    from devices.link.port import LineSettings
    from devices.paper import Layout
    from maskline.plotting.artwork import Artwork


@click.command("plot")
@click.argument("path", metavar="FILE", type=FILE)
@click.option(
    "--port",
    metavar="PORT",
    envvar="MASKLINE_PORT",
    help="Such as /dev/ttyUSB0, COM3, rfc2217://host:2217, socket://host:9100, or virtual.",
)
@line_settings_options
@click.option(
    "--handshake",
    type=click.Choice(["poll", "xonxoff", "enqack", "hardwire"]),
    help="[default: poll, or xonxoff for a mute device]",
)
@click.option("--mute", is_flag=True, help="Expect no replies, and ask nothing.")
@timeout_option
@click.option("--speed", type=POSITIVE, metavar="CM/S", help="Of the pen on the paper.")
@click.option("--dry-run", is_flag=True, help="Check the job and report on it, but draw nothing.")
@click.option("--outline", is_flag=True, help="Only trace the drawing's box, with no pen.")
@click.option("--resume", is_flag=True, help="Go on from what the plotter last confirmed.")
@click.option("--start-at", metavar="STEP", help="Begin at this step, or at a share such as 40%.")
@click.option("--journal", type=FILE, metavar="FILE", help="Keep the plot's progress here.")
@click.option("--no-prompts", is_flag=True, help="Do not stop for pens: let them share the stalls.")
@click.option("--clip", is_flag=True, help="Draw the part of an HP-GL file that is within reach.")
@page_option
@files_option("Save the sheet as .svg, .png or .json, or what is sent as .hpgl; repeat for more.")
@order_option
@json_option
@layout_options
@view_options
@line_options
@format_option
@tolerance_option
def command(
    port: str | None,
    settings: "LineSettings",
    handshake: str | None,
    mute: bool,
    timeout: float,
    layout: "Layout",
    **options: Any,
) -> None:
    """Plot a model, a drawing or an HP-GL file.

    The plotter is asked for its model, paper and buffer; --plotter names the model instead.
    Ctrl-C lifts the pen and stops, and the same command with --resume goes on.

    \b
    Example:
      maskline plot part.hpgl --port virtual -o sheet.png
      maskline plot part.stl --port /dev/ttyUSB0 --hidden dashed --speed 15
      maskline plot part.stl --port /dev/ttyUSB0 --hidden dashed --resume
      maskline plot sign.plt --port COM3 --plotter generic --handshake hardwire
    """
    from maskline.cli.plot_run import PlotRun
    from maskline.plotting.session import Link

    link = Link(port or "", settings, layout.plotter, handshake, mute, timeout)
    run = PlotRun(link, **{name: options.pop(name) for name in PlotRun.option_names()})
    run.carry_out(_artwork(run.path, layout, **options))


def _artwork(
    path: str,
    layout: "Layout",
    view: ViewChoice,
    lines: LineChoice,
    format: str | None,
    tolerance: float | None,
    order: str | None,
    speed: float | None,
    page: int | None,
    clip: bool,
) -> "Artwork":
    """The file is read before the port is opened, so that a bad one disturbs no plotter."""
    from legacy_inputs.hpgl import read_plot
    from legacy_inputs.source import Source
    from maskline import loading
    from maskline.plotting.artwork import DrawingArtwork, HpglArtwork
    from plotter.drawing import Drawing

    source = Source.open(path)
    chosen = loading.format_of(source, format)
    if chosen.name != "hpgl" and (page or clip):
        raise click.UsageError("--page and --clip are for HP-GL files")
    if chosen not in loading.DRAWING_FORMATS:
        model = loading.load(source, chosen.name, tolerance)
        seen = view.of(model)
        return DrawingArtwork(lambda on: lines.draw(model, seen, on), layout, order, speed)
    if lines.given or view != ViewChoice(None, None, None, None, None, None, None, "z"):
        raise click.UsageError(f"{source.name} is already drawn: a view and lines are for models")
    if chosen.name == "hpgl":
        read_plot(source).page(page or 1)
        return HpglArtwork(source, layout, order, speed, page, clip)
    drawing = loading.read(source, chosen.name)
    assert isinstance(drawing, Drawing)
    return DrawingArtwork(lambda _: drawing, layout, order, speed, drawing.paper_mm)
