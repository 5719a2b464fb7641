"""The `maskline` command of vpype. vpype loads it on every run, so it imports little until used."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from typing import TYPE_CHECKING, Any

import click
import numpy as np
import vpype
import vpype_cli

from maskline.cli.layout_options import layout_options
from maskline.cli.line_options import LineChoice, drawing_options
from maskline.cli.model_options import ModelFile, PartsChoice, parts_options
from maskline.cli.options import NUMBER, Command, format_option, tolerance_option
from maskline.cli.output_options import order_option
from maskline.cli.pdp11_options import Pdp11Choice
from maskline.cli.terminal import showing_notes, showing_progress
from maskline.cli.view_options import ViewChoice, view_options
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from devices.paper import Layout, Page

PIXELS_PER_MM = 96 / 25.4  # vpype's unit is the pixel of CSS


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        with showing_progress(), showing_notes():
            yield
    except MasklineError as error:
        raise click.UsageError(str(error)) from None


def _in_own_context(make_step: Command) -> Command:
    """vpype runs its steps after it has parsed them all, and our options look at one another."""

    @wraps(make_step)
    def make_scoped(**values: Any) -> Command:
        context, step = click.get_current_context(), make_step(**values)
        return wraps(step)(lambda state: _run_in(context, step, state))

    return make_scoped


def _run_in(context: click.Context, step: Command, state: Any) -> Any:
    with context.scope(cleanup=False):
        return step(state)


def _with_expressions(command: click.Command) -> click.Command:
    """Let numbers and text hold vpype's expressions, such as %_i*30%."""
    for parameter in command.params:
        if parameter.type.name == NUMBER.name:
            parameter.type = vpype_cli.FloatType()
        elif parameter.type is click.STRING:
            parameter.type = vpype_cli.TextType()
    return command


@_with_expressions
@click.command("maskline")
@click.argument("path", metavar="MODEL", type=vpype_cli.PathType(allow_dash=True, readable=False))
@format_option
@tolerance_option
@click.option(
    "-l",
    "--layer",
    type=vpype_cli.LayerType(accept_new=True),
    default="1",
    help="The layer for pen 1, or 'new'; other pens follow it.  [default: 1]",
)
@order_option
@_in_own_context
@vpype_cli.global_processor
@_reporting()
@parts_options
@view_options
@drawing_options
@layout_options
def maskline(
    document: vpype.Document,
    path: str,
    format: str | None,
    tolerance: float | None,
    layer: Any,
    order: str | None,
    parts: PartsChoice,
    view: ViewChoice,
    lines: LineChoice | Pdp11Choice,
    layout: "Layout",
) -> vpype.Document:
    """Draw a 3D model with its hidden lines removed.

    The drawing is fitted to the page, or to --paper, or to A4. Each pen is a layer. As everywhere
    in vpype, options come before MODEL.

    \b
    Example:
      vpype maskline --view isometric --hidden dashed part.stl write part.svg
    """
    from maskline.saving import Job
    from plotter.ink import pen_order

    layout = _on_page(layout, document)
    model = ModelFile(path, format, tolerance, parts=parts).load()
    drawing = lines.draw(model, view.of(model), layout)
    page = Job(pen_order.order(drawing, order or "short"), layout).page
    _add(page, document, vpype_cli.single_to_layer_id(layer, document))
    if path != "-":
        document.add_to_sources(path)
    return document


maskline.help_group = "Plugins"  # type: ignore[attr-defined]


def _on_page(layout: "Layout", document: vpype.Document) -> "Layout":
    if layout.paper is not None or document.page_size is None:
        return layout
    width, height = (side / PIXELS_PER_MM for side in document.page_size)
    orientation = "portrait" if height > width else "landscape"
    return replace(layout, paper=f"{width:.3f}x{height:.3f}", orientation=orientation)


def _add(page: "Page", document: vpype.Document, first_layer: int) -> None:
    """A layer that is there already keeps its name and its pen."""
    from devices.svg import layer_label

    width, height = (side * PIXELS_PER_MM for side in page.size_mm)
    document.extend_page_size((width, height))
    for layer in page.drawing.layers:
        if not len(layer.strokes):
            continue
        number = first_layer + layer.pen - 1
        if not document.exists(number):
            pen = {
                vpype.METADATA_FIELD_NAME: layer_label(number, layer.name),
                vpype.METADATA_FIELD_COLOR: vpype.Color(layer.colour),
                vpype.METADATA_FIELD_PEN_WIDTH: (layer.width_mm or 0) * PIXELS_PER_MM,
            }
            document.add(vpype.LineCollection(metadata=pen), number, with_metadata=True)
        x, y = layer.strokes.points.T * PIXELS_PER_MM
        lines = np.split(x + 1j * (height - y), layer.strokes.offsets[1:-1])
        document.add(lines, number)
