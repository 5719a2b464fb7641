"""`maskline aircraft wire` and `three-view`."""

from typing import TYPE_CHECKING

import click

from maskline.cli.aircraft.density import density_options
from maskline.cli.layout_options import layout_options
from maskline.cli.line_options import LineChoice, line_options
from maskline.cli.options import tolerance_option
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.surface_options import SurfaceFile, in_units, surface_options
from maskline.cli.units import note_idle_unit
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline.aircraft.panels import Density


@click.command()
@surface_options
@output_options
@density_options
@click.option("--see-through", is_flag=True, help="Hide nothing: draw every line in full.")
@tolerance_option
@view_options
@line_options
@layout_options
def wire(
    file: SurfaceFile,
    outputs: Outputs,
    density: "Density",
    see_through: bool,
    tolerance: float | None,
    view: ViewChoice,
    lines: LineChoice,
    layout: "Layout",
) -> None:
    """Draw the wire mesh of parameter lines, as smooth curves.

    \b
    Example:
      maskline aircraft wire petrel.loft --azimuth -130 -o wire.svg
      maskline aircraft wire teapot --panels 8 8 --see-through -o teapot.hpgl
    """
    from maskline.aircraft.wire import lines_alone, wire_model

    airframe = file.load()
    note_idle_unit(None, None)
    layout = outputs.fitting(in_units(layout, airframe))
    model = wire_model(airframe, density, tolerance)
    drawing = lines.draw(lines_alone(model) if see_through else model, view.of(model), layout)
    outputs.write(drawing, layout, faces=len(model.faces), bounds=model.bounds.tolist())


@click.command("three-view")
@surface_options
@output_options
@click.option("--title", metavar="TEXT", help="For the title block.  [default: the file's]")
@click.option("--wire", "is_wired", is_flag=True, help="Add the wire mesh to the outlines.")
@density_options
@tolerance_option
@line_options
@layout_options
def three_view(
    file: SurfaceFile,
    outputs: Outputs,
    title: str | None,
    is_wired: bool,
    density: "Density",
    tolerance: float | None,
    lines: LineChoice,
    layout: "Layout",
) -> None:
    """Draw a sheet with plan, front and side views, to scale.

    \b
    Example:
      maskline aircraft three-view petrel.loft --paper a3 -o sheet.svg
      maskline aircraft three-view f16xl.wgs --units in --scale 1:150 --wire -o sheet.hpgl
    """
    from devices.paper import Layout
    from maskline.aircraft.three_view import three_view_sheet
    from maskline.aircraft.wire import wire_model

    airframe = file.load()
    has_wires = is_wired or bool(density)
    model = wire_model(airframe, density, tolerance) if has_wires else airframe.model(tolerance)
    sheet = three_view_sheet(
        airframe, title, in_units(layout, airframe), model=model, **lines.settings()
    )
    facts = {"faces": len(model.faces), "bounds": model.bounds.tolist(), **sheet.facts}
    outputs.write(sheet, Layout(plotter=layout.plotter), **facts)
