"""`maskline plot`."""

import re
from contextlib import closing
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.line_options import LineChoice, drawing_options
from maskline.cli.link_options import (
    POSITIVE,
    line_keywords,
    page_option,
    stopped_by_signals,
    timeout_option,
)
from maskline.cli.model_options import PartsChoice, parts_options
from maskline.cli.options import FILE, files_option, format_option, json_option, tolerance_option
from maskline.cli.output_options import order_option
from maskline.cli.pdp11_options import Pdp11Choice, output_is_taken
from maskline.cli.placing_options import placed_layout_options
from maskline.cli.plot_watcher import TerminalWatcher
from maskline.cli.terminal import duration, print_json, say
from maskline.cli.units import in_told_unit, note_idle_unit
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline.plotting.reports import PlotReport
    from plotter.drawing import Drawing
    from plotter.model import Model


@click.command("plot")
@click.argument("path", metavar="FILE", type=FILE, required=False)
@click.option(
    "--port",
    metavar="PORT",
    envvar="MASKLINE_PORT",
    help="Such as /dev/ttyUSB0, COM3, rfc2217://host:2217, socket://host:9100, or virtual.",
)
@line_keywords
@click.option(
    "--handshake",
    type=click.Choice(["poll", "xonxoff", "enqack", "hardwire"]),
    help="[default: poll, or xonxoff for a mute device]",
)
@click.option("--mute", is_flag=True, help="Expect no replies, and ask nothing.")
@timeout_option
@click.option(
    "--speed", "speed_cm_s", type=POSITIVE, metavar="CM/S", help="The pen's speed on the paper."
)
@click.option(
    "--pen-speed",
    "pen_speeds",
    multiple=True,
    metavar="PEN=CM/S",
    help="One pen's own speed, such as 2=10; repeat for more.",
)
@click.option("--home", is_flag=True, help="GRBL: find the limit switches first.")
@click.option("--pen-at", metavar="X,Y", help="GRBL: the pen stands here on the sheet, in mm.")
@click.option("--test-sheet", is_flag=True, help="Draw rulers and each pen, in place of a file.")
@click.option("--dry-run", is_flag=True, help="Check the job and report on it, but draw nothing.")
@click.option("--outline", is_flag=True, help="Only trace the drawing's box, with no pen.")
@click.option("--resume", is_flag=True, help="Go on from what the plotter last confirmed.")
@click.option("--start-at", metavar="STEP", help="Begin at this step, or at a share such as 40%.")
@click.option("--journal", type=FILE, metavar="FILE", help="Keep the plot's progress here.")
@click.option("--log", type=FILE, metavar="FILE", help="Keep all that is sent and heard.")
@click.option("--no-prompts", is_flag=True, help="Do not stop for pens: let them share the stalls.")
@click.option("--clip", is_flag=True, help="Draw the part of an HP-GL file that is within reach.")
@page_option
@files_option(
    "Save the sheet as .svg, .png or .json, or what is sent as .hpgl or .gcode; repeat for more."
)
@order_option
@json_option
@placed_layout_options
@parts_options
@view_options
@drawing_options
@format_option
@tolerance_option
def command(
    path: str | None,
    port: str | None,
    line: dict[str, Any],
    pen_speeds: tuple[str, ...],
    pen_at: str | None,
    no_prompts: bool,
    paths: tuple[str, ...],
    as_json: bool,
    parts: PartsChoice,
    view: ViewChoice,
    lines: LineChoice | Pdp11Choice,
    **options: Any,
) -> None:
    """Plot a model, an SVG, an HP-GL file or another drawing.

    The plotter is asked for its model, paper and buffer; --plotter names the model instead.
    A G-code machine always needs --plotter.
    Ctrl-C lifts the pen and stops, and the same command with --resume goes on.

    \b
    Example:
      maskline plot part.hpgl --port virtual -o sheet.png
      maskline plot part.stl --port /dev/ttyUSB0 --hidden dashed --speed 15
      maskline plot part.stl --port /dev/ttyUSB0 --hidden dashed --resume
      maskline plot part.stl --port /dev/ttyACM0 --plotter grbl
      maskline plot --test-sheet --port /dev/ttyUSB0 --log plotter.log
      maskline plot sign.plt --port COM3 --plotter generic --handshake hardwire
    """
    from devices.targets import is_standard_output
    from maskline.plotting.course import plot
    from maskline.plotting.intake import IfAModel
    from maskline.plotting.session import VIRTUAL

    if as_json and any(map(is_standard_output, paths)):
        raise click.UsageError("--json needs standard output for itself: write to a file")

    def draw(model: "Model", layout: "Layout") -> "Drawing":
        model = parts.of(in_told_unit(model, str(path), options["format"]))
        return lines.draw(model, view.of(model), layout)

    def start(report: "PlotReport") -> None:
        watcher.stalls = report.stalls
        if not as_json:
            _tell_the_plan(report)

    note_idle_unit(path, options["format"])
    is_told = lines.given or parts.words() or not view.is_usual
    is_real = port != VIRTUAL
    try:
        with closing(TerminalWatcher()) as watcher, stopped_by_signals():
            report = plot(
                path,
                port,
                progress=watcher.show if is_real else None,
                change_pen=watcher.ask_for_pen if is_real and not no_prompts else None,
                on_start=start,
                pen_speeds_cm_s=_speeds(pen_speeds),
                pen_at=None if pen_at is None else _place(pen_at),
                save_as=paths,
                draw=draw if is_told else IfAModel(draw),
                **line,
                **options,
            )
    except KeyboardInterrupt as interrupt:
        for advice in getattr(interrupt, "__notes__", ()):
            say(advice)
        raise
    if as_json:
        print_json({key: value for key, value in asdict(report).items() if value is not None})
        return
    if report.elapsed_seconds is not None:
        clock = "" if is_real else ", by the virtual plotter's clock"
        verb = "finished" if report.confirms else "sent"
        _echo(f"{verb} in {duration(report.elapsed_seconds)}{clock}")
    if files := [path for path in paths if not is_standard_output(path)]:
        _echo(f"wrote {', '.join(files)}")


def _speeds(texts: tuple[str, ...]) -> dict[int, float]:
    speeds: dict[int, float] = {}
    for text in (part for one in texts for part in one.split(",")):
        match = re.fullmatch(r" *(\d{1,3}) *= *(\d{0,6}\.?\d{1,6}) *", text)
        if not match or not float(match[2]):
            raise click.UsageError(f"--pen-speed takes such as 2=10, not {text!r}")
        if speeds.setdefault(int(match[1]), float(match[2])) != float(match[2]):
            raise click.UsageError(f"--pen-speed gives pen {match[1]} two speeds: leave one out")
    return speeds


def _place(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise click.UsageError(f"--pen-at takes such as 0,0 or 12.5,40, not {text!r}") from None


def _tell_the_plan(report: "PlotReport") -> None:
    width, height = report.size_mm
    pens = ", ".join(map(str, report.pens))
    with_pens = f"pen{'s' * (len(report.pens) > 1)} {pens}" if pens else "no pen"
    start = f" from step {report.first_step:,}" if report.first_step > 1 else ""
    _echo(
        f"{report.title}, {report.paper} paper: {width:.0f} × {height:.0f} mm, {with_pens}, "
        f"{report.steps:,} steps, about {duration(report.plot_seconds)}{start}"
    )


def _echo(line: str) -> None:
    click.echo(line, err=output_is_taken())
