"""`maskline sheet`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from maskline.cli.layout_options import layout_options
from maskline.cli.line_options import LineChoice, line_options
from maskline.cli.model_options import ModelFile, model_options
from maskline.cli.options import NUMBER, up_option
from maskline.cli.output_options import Outputs, output_options
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from devices.paper import Layout


@click.command("sheet")
@model_options
@output_options
@click.option("--title", metavar="TEXT", help="For the title block.  [default: the file's name]")
@click.option(
    "--field",
    "fields",
    multiple=True,
    metavar="NAME=TEXT",
    help="Another cell of the title block; repeat for more.",
)
@click.option(
    "--views",
    multiple=True,
    metavar="NAME,…",
    help="Of front, top, right, left, bottom, back and pictorial.  "
    "[default: front, top, right, pictorial]",
)
@click.option(
    "--dimensions",
    is_flag=True,
    help="Give the overall sizes, and the sizes and positions of holes. Shows hidden lines.",
)
@click.option(
    "--dimension",
    "between",
    nargs=2,
    multiple=True,
    metavar="X,Y,Z X,Y,Z",
    help="Give the distance between two points; repeat for more.",
)
@click.option("--no-centre-lines", is_flag=True, help="Draw no centre lines on holes and bosses.")
@click.option(
    "--projection",
    type=click.Choice(["third", "first"]),
    default="third",
    help="Third angle has the top view above the front, first angle below.  [default: third]",
)
@click.option(
    "--azimuth",
    type=NUMBER,
    metavar="DEGREES",
    help="The pictorial view's azimuth.  [default: isometric]",
)
@click.option("--elevation", type=NUMBER, metavar="DEGREES", help="The pictorial view's elevation.")
@up_option
@line_options
@layout_options
@click.pass_context
def command(
    context: click.Context,
    model: ModelFile,
    outputs: Outputs,
    title: str | None,
    fields: tuple[str, ...],
    views: tuple[str, ...],
    dimensions: bool,
    between: tuple[tuple[str, str], ...],
    no_centre_lines: bool,
    projection: str,
    azimuth: float | None,
    elevation: float | None,
    up: str,
    lines: LineChoice,
    layout: "Layout",
) -> None:
    """Draw front, top, side and a pictorial view on one sheet.

    It has a border and a title block. Without --scale it takes the largest round scale that
    fits, or with --fit the largest of two figures. Each --cut makes one view a section.

    \b
    Example:
      maskline sheet part.stl --hidden dashed -o sheet.svg
      maskline sheet part.step --dimensions --cut y=50% --paper a3 -o part.pdf -o part.dxf
      maskline sheet house.obj --units m --scale 1:100 --paper a3 --projection first -o plan.hpgl
    """
    from devices.paper import Layout
    from maskline.sheets import drawing_sheet
    from plotter.sheets.arrangement import USUAL_VIEWS
    from plotter.view import NAMED_VIEWS

    cells = dict(map(_field, fields))
    pairs = [[_point(text) for text in pair] for pair in between]
    usual = NAMED_VIEWS["isometric"]
    loaded, unit_mm = model.load(), UNITS_MM[context.params["units"]]
    sheet = drawing_sheet(
        loaded,
        Path(model.path).stem if title is None else title,
        layout,
        unit_mm=unit_mm,
        projection=projection,
        pictorial=(
            usual[0] if azimuth is None else azimuth,
            usual[1] if elevation is None else elevation,
        ),
        up=up,
        fields=cells,
        views=",".join(views) if views else USUAL_VIEWS,
        centre_lines=not no_centre_lines,
        dimensions=dimensions,
        between=pairs,
        **lines.settings(),
    )
    facts = {"faces": len(loaded.faces), "bounds": loaded.bounds.tolist(), **sheet.facts}
    outputs.write(sheet, Layout(plotter=layout.plotter), **facts)


def _point(text: str) -> list[float]:
    try:
        x, y, z = map(float, text.strip("() ").split(","))
    except ValueError:
        raise click.UsageError(
            f"--dimension takes two points such as 0,0,12 55,30,12, not {text!r}"
        ) from None
    return [x, y, z]


def _field(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise click.UsageError(f"--field takes such as Material=brass, not {text!r}")
    return name.strip(), value.strip()
