"""`maskline aircraft panel`, `pressures` and `isobars`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from maskline.cli.aircraft.density import density_options
from maskline.cli.files import Files, file_options
from maskline.cli.layout_options import layout_options
from maskline.cli.options import FILE, NUMBER, option_group
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.repeats import Once
from maskline.cli.shade import size_option
from maskline.cli.surface_options import SurfaceFile, in_units, surface_options
from maskline.cli.units import note_idle_unit
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline.aircraft.airframe import Airframe
    from maskline.aircraft.panels import Density
    from maskline.aircraft.pressures import Pressures


@click.command()
@surface_options
@file_options(
    "LaWGS or PLOT3D grids, polygons, or a table", "grids", "model", "table", required=True
)
@density_options
def panel(file: SurfaceFile, files: Files, density: "Density") -> None:
    """Write panels for a flow code, at any density.

    \b
    Example:
      maskline aircraft panel petrel.loft --panels 30 12 --spacing cosine -o panels.wgs
      maskline draw panels.obj --lines edges -o panels.svg
    """
    from maskline.aircraft import panels

    found = panels.panel(file.load(), density)
    found.write(files.targets)
    report = {"panels": len(found), "grids": len(found.grids)}
    files.tell(report, ["{panels:,} panels in {grids} grids".format(**report)])


@dataclass(frozen=True)
class _Solution:
    values: str | None
    column: str | None
    range: tuple[float, float]

    def load(self, airframe: "Airframe", density: "Density") -> "Pressures":
        from maskline.aircraft.pressures import load_pressures

        return load_pressures(airframe, self.values, density, self.column)


_solution_options = option_group(
    "solution",
    _Solution,
    click.option(
        "--values",
        cls=Once,
        type=FILE,
        metavar="FILE",
        help="The solver's CSV or agps file, unless SURFACE is itself an agps file.",
    ),
    click.option(
        "--column", cls=Once, metavar="NAME", help="A heading, or a number.  [default: cp]"
    ),
    click.option(
        "--range",
        type=NUMBER,
        nargs=2,
        default=(-0.2, 0.2),
        metavar="LOW HIGH",
        help="From blue to red.  [default: -0.2 0.2]",
    ),
)


@click.command()
@surface_options
@_solution_options
@file_options("The picture", "picture", required=True)
@density_options
@view_options
@size_option
@click.option("--bands", type=int, metavar="N", help="Paint in N flat steps of colour.")
@click.option("--colour-map", default="jet", metavar="NAME", help="Any of matplotlib's.")
def pressures(
    file: SurfaceFile,
    solution: _Solution,
    files: Files,
    density: "Density",
    view: ViewChoice,
    size: tuple[int, int] | None,
    bands: int | None,
    colour_map: str,
) -> None:
    """Paint a solver's pressures on the panels, with a colour bar.

    \b
    Example:
      maskline aircraft pressures panels.wgs --values cp.csv -o cp.png
      maskline aircraft pressures agardb.agps --mirror y --range -0.3 0.3 -o cp.png
    """
    found = solution.load(file.load(), density)
    model = found.model()
    picture = found.picture(
        view.of(model), range=solution.range, colour_map=colour_map, bands=bands, size=size
    )
    report = {"panels": len(model.faces), **found.report(solution.range)}
    summary = "{panels:,} panels, {values:,} values from {least:.4g} to {greatest:.4g}; "
    summary += "{outside_range:,} lie outside the range"
    files.targets.write(picture=picture.image)
    files.tell(report, [summary.format(**report)])


@click.command()
@surface_options
@_solution_options
@click.option("--step", type=NUMBER, help="Between isobars.  [default: for about ten]")
@output_options
@density_options
@view_options
@layout_options
def isobars(
    file: SurfaceFile,
    solution: _Solution,
    step: float | None,
    outputs: Outputs,
    density: "Density",
    view: ViewChoice,
    layout: "Layout",
) -> None:
    """Draw a solver's pressures as isobars, for the pen.

    \b
    Example:
      maskline aircraft isobars panels.wgs --values cp.csv --step 0.05 -o isobars.hpgl
    """
    from maskline.aircraft.isobars import draw_isobars, levels_of

    levels, airframe = levels_of(*solution.range, step), file.load()
    found = solution.load(airframe, density)
    model = found.model()
    note_idle_unit(None, None)
    drawing = draw_isobars(found, view.of(model), levels.tolist())
    outputs.write(
        drawing, in_units(layout, airframe), faces=len(model.faces), levels=levels.tolist()
    )
