"""`maskline display`: the vector refresh display, in a window or on film."""

from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from devices.writers import DRAWN, Kind
from maskline.cli.line_options import LineChoice, line_options
from maskline.cli.model_options import ModelFile, model_options
from maskline.cli.options import checked_targets, json_option, option_group, paths_option
from maskline.cli.terminal import note, print_json
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from maskline.viewer import Rendering, Viewer

USUAL_FRAMES = 48
_OUTPUTS: tuple[Kind, ...] = ("picture", "film", *DRAWN)
WITHOUT_A_WINDOW = "add --frames 1 -o FILE.png (or --frames 48 -o FILE.gif) to write a picture"


@dataclass(frozen=True)
class RenderingChoice:
    mode: str
    engine: str | None
    bits: int | None
    depth_cue: bool

    def of(self, lines: LineChoice) -> "Rendering":
        from maskline.viewer import Rendering

        if self.engine == "exact" and self.bits is not None:
            raise click.UsageError("--bits belongs to --engine pdp11")
        engine = self.engine or ("exact" if self.bits is None else "pdp11")
        if lines.given and (self.mode, engine) != ("hidden", "exact"):
            flags = " and ".join(words[0] for words in lines.words.values())
            note(f"{flags} will show only with --mode hidden and --engine exact (keys H and E)")
        settings, words = dict(lines.given), dict(lines.words)
        words.pop("lines", None)  # a key changes them
        return Rendering(
            mode=self.mode,
            engine=engine,
            lines=settings.pop("lines", None),
            settings=settings,
            words=tuple(chain(*words.values())),
            bits=10 if self.bits is None else self.bits,
            depth_cue=self.depth_cue,
        )


_rendering_options = option_group(
    "shown",
    RenderingChoice,
    click.option(
        "--mode",
        type=click.Choice(["wire", "hidden", "shaded"]),
        default="hidden",
        help="Wire frame, hidden lines or shaded.  [default: hidden]",
    ),
    click.option("--engine", type=click.Choice(["exact", "pdp11"]), help="[default: exact]"),
    click.option(
        "--bits", type=int, metavar="N", help="pdp11: bits of resolution, up to 13.  [default: 10]"
    ),
    click.option("--depth-cue", is_flag=True, help="Make far lines dimmer."),
)


def _address(context: Any, parameter: Any, text: str | None) -> int | None:
    if text is None:
        return None
    if not text or text.strip("01234567") or int(text, 8) % 2 or int(text, 8) > 0o177776:
        raise click.BadParameter(f"{text!r} is not an even octal address, from 0 to 177776")
    return int(text, 8)


@click.command()
@model_options
@view_options
@_rendering_options
@line_options
@click.option(
    "--origin",
    default="0",
    callback=_address,
    metavar="OCTAL",
    help="The address at which a display file was meant to be loaded.  [default: 0]",
)
@click.option(
    "--start",
    callback=_address,
    metavar="OCTAL",
    help="The address at which the display begins to obey it.  [default: the origin]",
)
@paths_option("In place of a window, the tube or its lines", *_OUTPUTS)
@click.option(
    "--frames",
    type=click.IntRange(min=1),
    metavar="N",
    help="Frames of a GIF, in which a model makes one turn. A PNG is one time exposure.  "
    f"[default: {USUAL_FRAMES}]",
)
@click.option("--captions", is_flag=True, help="Keep the window's text in a PNG or GIF.")
@json_option
def command(
    model: ModelFile,
    view: ViewChoice,
    shown: RenderingChoice,
    lines: LineChoice,
    origin: int,
    start: int | None,
    paths: tuple[str, ...],
    frames: int | None,
    captions: bool,
    as_json: bool,
) -> None:
    """Show a model or a drawing on a VT11 refresh display.

    It also runs .vt11 display files.
    Drag to orbit, turn the wheel to zoom, and click to pick. The keys are listed on the screen.

    \b
    Example:
      maskline display part.stl
      maskline display part.stl --mode wire --depth-cue --frames 48 -o turntable.gif
      maskline display plot.hpgl --frames 1 -o tube.png
    """
    from devices.refresh.words import memory_warning
    from maskline.viewer import film, open_window

    if frames and not paths:
        raise click.UsageError("--frames needs somewhere to go: add -o FILE.png or -o FILE.gif")
    targets = checked_targets(paths, as_json, *_OUTPUTS)
    if shown.mode == "shaded" and "vt11" in targets.formats:
        raise click.UsageError("a display file holds only lines: use --mode hidden or wire")
    viewer = _viewer(model, view, shown, lines, origin, start)
    if not paths and not as_json:
        viewer.announce = click.echo
        viewer.trace()  # what cannot be shown at all is refused here, and not in a dark window
        open_window(viewer, WITHOUT_A_WINDOW)
        return

    viewer.shows_captions = captions
    trace = viewer.trace()
    film.write_outputs(viewer, targets, frames or USUAL_FRAMES)
    warning = memory_warning(trace.word_count, origin)
    for line in filter(None, (viewer.message, warning)):
        note(line)
    if as_json:
        print_json(
            {
                "words": trace.word_count,
                "vectors": len(trace.strokes),
                "beam_seconds": trace.beam_seconds,
                "refresh_hz": round(trace.refresh_hz, 6),
                "fits_memory": warning is None,
            }
        )
        return
    if shown.mode != "shaded":
        beam = f"beam time {1000 * trace.beam_seconds:,.1f} ms, refresh {trace.refresh_hz:,.1f} Hz"
        click.echo(f"{trace.word_count:,} words, {beam}", err=targets.is_piped)
    if not targets.is_piped:
        click.echo(f"wrote {', '.join(paths)}")


def _viewer(
    file: ModelFile,
    view: ViewChoice,
    shown: RenderingChoice,
    lines: LineChoice,
    origin: int,
    start: int | None,
) -> "Viewer":
    from devices.refresh.words import DisplayFile
    from legacy_inputs.formats import format_of
    from legacy_inputs.inputs import remember_format
    from legacy_inputs.source import Source
    from maskline import loading
    from maskline.viewer import ModelViewer
    from maskline.viewer.file_viewers import DisplayFileViewer, DrawingViewer

    source = Source.open(file.path)
    title = Path(source.name).name
    arguments = [file.path, *file.more, *file.parts.words()]
    for name, value in (("--format", file.format), ("--tolerance", file.tolerance)):
        arguments += [] if value is None else [name, str(value)]
    is_display_file = (file.format or source.suffix).lower().lstrip(".") == "vt11"
    is_drawn = is_display_file or format_of(source, file.format).holds == "drawing"
    if is_drawn and not file.is_as_stored:
        raise click.UsageError(
            f"{source.name} is already drawn: it has no parts, and is shown alone"
        )
    if is_drawn and (lines.given or not view.is_usual or file.tolerance):
        note(f"{source.name} is already drawn, so the options for a model do nothing: omit them")
    if is_display_file:
        remember_format(source.name, "vt11")
        arguments += ["--origin", f"{origin:o}"] if origin else []
        arguments += [] if start is None else ["--start", f"{start:o}"]
        return DisplayFileViewer(title, DisplayFile.read(source, origin, start), arguments)
    if origin or start is not None:
        raise click.UsageError("--origin and --start belong to a .vt11 display file")
    if is_drawn:
        return DrawingViewer(title, loading.load_drawing(source, file.format), arguments)
    model = (
        file.load()
        if file.more
        else file.parts.of(loading.load(source, file.format, file.tolerance))
    )
    return ModelViewer(
        title, model, view.of(model), shown.of(lines), up=view.up, arguments=arguments
    )
