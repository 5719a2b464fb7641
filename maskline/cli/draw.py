"""`maskline draw`."""

import re
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.line_options import LineChoice, drawing_options
from maskline.cli.model_options import ModelFile, model_options
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.pdp11_options import Pdp11Choice
from maskline.cli.placing_options import placed_layout_options
from maskline.cli.units import note_idle_unit
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from devices.paper import Layout


class _Bytes(click.ParamType):
    name = "size"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        match = re.fullmatch(r"(\d{1,15}\.?\d*) ?(?:([kmgt])(i?))?b?", str(value).lower())
        base = 1024 if match and match[3] else 1000
        size = float(match[1]) * base ** " kmgt".index(match[2] or " ") if match else 0
        if size < 100_000:
            self.fail(f"{value!r} is not a size such as 500MB or 2GB", param, ctx)
        return int(size)


@click.command("draw")
@model_options
@output_options
@view_options
@drawing_options
@placed_layout_options
@click.option(
    "--memory",
    type=_Bytes(),
    metavar="SIZE",
    help="Work in tiles, within such as 1GB. A binary STL file then stays on disk.",
)
def command(
    model: ModelFile,
    outputs: Outputs,
    view: ViewChoice,
    lines: LineChoice | Pdp11Choice,
    layout: "Layout",
    memory: int | None,
) -> None:
    """Draw a model with its hidden lines removed.

    \b
    Example:
      maskline draw part.stl -o part.svg -o part.hpgl
      maskline draw part.stl --view front --hidden dashed --scale 1:2 -o front.svg
      maskline draw house.obj --eye 12 -16 4 --shading cross -o house.png
      maskline draw lattice.obj --engine pdp11 --bits 7 -o coarse.svg
    """
    layout = outputs.fitting(layout)
    note_idle_unit(model.path, model.format)
    if memory is not None:
        from maskline.drafting import draw
        from maskline.large_models import face_source_of, is_stl_on_disk
        from plotter.exact.tiles import ModelFaces

        if isinstance(lines, Pdp11Choice):
            raise click.UsageError("the pdp11 engine has its own store: leave out --memory")
        if model.is_as_stored and is_stl_on_disk(model.path, model.format):
            faces = face_source_of(model.path, model.format, model.tolerance)
        else:
            faces = ModelFaces(model.load())
        drawing = draw(faces, view.of(faces), layout=layout, memory=memory, **lines.settings())
        outputs.write(drawing, layout, faces=faces.face_count, bounds=faces.bounds.tolist())
        return
    loaded = model.load()
    facts: dict[str, Any] = {}
    if isinstance(lines, Pdp11Choice):
        drawing, facts = lines.run(loaded, view.of(loaded))
    else:
        drawing = lines.draw(loaded, view.of(loaded), layout)
    outputs.write(drawing, layout, faces=len(loaded.faces), bounds=loaded.bounds.tolist(), **facts)
