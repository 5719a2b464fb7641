"""The hull commands that draw."""

from typing import TYPE_CHECKING, Any

import click

from maskline.cli.hull import options
from maskline.cli.hull.options import (
    HullFile,
    hull_options,
    kind_option,
    numbers_option,
    stations_option,
    waterlines_option,
)
from maskline.cli.options import FILE, NUMBER, paper_option, plotter_option, scale_option
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.repeats import Once
from maskline.cli.terminal import print_json
from maskline.cli.view_options import ViewChoice, view_options

if TYPE_CHECKING:
    from plotter.drawing import Drawing

Levels = tuple[float, ...] | None


@click.command()
@hull_options
@stations_option
@waterlines_option
@numbers_option("--buttocks", help="The buttocks' half-breadths.  [default: at round figures]")
@click.option(
    "--diagonal",
    "diagonals",
    type=NUMBER,
    nargs=2,
    multiple=True,
    metavar="Z Y",
    help="From this height on the centre line to this half-breadth on the base line; repeatable.",
)
@click.option("--title", help="For the title block.  [default: the hull's name]")
@paper_option
@scale_option
@plotter_option
@output_options
def lines(
    file: HullFile,
    diagonals: tuple[tuple[float, float], ...],
    plotter: str | None,
    outputs: Outputs,
    **settings: Any,
) -> None:
    """Draw the lines plan.

    It has the profile, the half-breadth plan, the diagonals and the body plan.

    \b
    Example:
      maskline hull lines offsets.csv --paper a1 -o lines.svg
    """
    from devices.paper import Layout
    from maskline.hull.plan import lines_plan

    hull = file.load()
    sheet = lines_plan(hull, diagonals=diagonals or None, **settings)
    facts: dict[str, Any] = {}
    if outputs.as_json:
        facts["largest_miss"] = float(hull.misses.max()) if hull.is_fitted else 0.0
    outputs.write(sheet, Layout(plotter=plotter), **sheet.facts, **facts)


@click.command()
@hull_options
@stations_option
@waterlines_option
@paper_option
@plotter_option
@output_options
def templates(
    file: HullFile,
    stations: Levels,
    waterlines: Levels,
    paper: str | None,
    plotter: str | None,
    outputs: Outputs,
) -> None:
    """Draw stations at full size.

    They go on one sheet as large as they need; or, with --paper, on pages to tape together, whose
    files are named by row and column. A PDF holds all the pages.

    \b
    Example:
      maskline hull templates offsets.csv --stations 48 --paper a3 -o frame.svg
    """
    from devices.paper import Layout
    from maskline.hull import full_size

    sheet = full_size.templates(file.load(), stations, waterlines)
    if paper is None:
        outputs.write(sheet, Layout(plotter=plotter))
    else:
        _write_pages(full_size.pages(sheet, paper), outputs, plotter)


def _write_pages(pages: "dict[str, Drawing]", outputs: Outputs, plotter: str | None) -> None:
    from devices.paper import Layout
    from maskline.saving import write_sheets
    from plotter.ink.pen_order import order

    ordered = {name: order(page, outputs.order or "short") for name, page in pages.items()}
    _, files = write_sheets(ordered, outputs.targets, Layout(plotter=plotter), outputs.show_pen_up)
    if outputs.as_json:
        print_json({"pages": len(pages), "files": files})
    else:
        span = " to ".join(dict.fromkeys(files[:1] + files[-1:]))
        written = f"wrote {span}" if files else "add -o FILE to save them"
        click.echo(f"{len(pages)} page{'s' * (len(pages) != 1)}\n{written}")


@click.command()
@hull_options
@kind_option
@numbers_option("--levels", help="Of the contours.  [default: by powers of ten]")
@click.option(
    "--colour", cls=Once, type=FILE, metavar="FILE.png", help="Paint it in bands of colour too."
)
@view_options
@paper_option
@plotter_option
@output_options
def curvature(
    file: HullFile,
    kind: str,
    levels: Levels,
    colour: str | None,
    view: ViewChoice,
    paper: str | None,
    plotter: str | None,
    outputs: Outputs,
) -> None:
    """Draw contours of curvature on the hull and on its body plan.

    Unless told, the hull is seen from below the bow.

    \b
    Example:
      maskline hull curvature offsets.csv --kind mean -o mean.svg --colour mean.png
    """
    from devices.files import written_together
    from devices.paper import Layout
    from devices.targets import Targets
    from maskline.cli.files import Files
    from maskline.hull.curvature_plots import curvature_picture, curvature_sheet, usual_view

    painted = Targets.checked([colour] if colour else [], "picture")
    if painted.is_piped and (outputs.paths or outputs.as_json):
        raise click.UsageError("--colour needs standard output for itself: write to a file")
    hull, report = file.load(), None
    chosen = options.chosen_view(view, hull, usual_view(hull))
    with written_together():
        if outputs.paths or outputs.as_json or not painted:
            sheet = curvature_sheet(hull, kind, levels=levels, view=chosen, paper=paper)
            report = dict(sheet.facts) | outputs.save(sheet, Layout(plotter=plotter))
        painted.write(picture=lambda: curvature_picture(hull, kind, view=chosen))
    if report:
        outputs.tell(report)
    if not outputs.as_json and not outputs.targets.is_piped:
        Files(painted, False).tell({})


@click.command()
@hull_options
@click.option(
    "--depth",
    type=click.IntRange(0, 4),
    default=0,
    help="How many times to halve every span, by the Oslo algorithm.  [default: 0]",
)
@view_options
@paper_option
@plotter_option
@output_options
def net(
    file: HullFile,
    depth: int,
    view: ViewChoice,
    paper: str | None,
    plotter: str | None,
    outputs: Outputs,
) -> None:
    """Draw the control net, refined until it hugs the surface. Unless told, it is isometric.

    \b
    Example:
      maskline hull net offsets.csv --depth 1 -o net.svg
    """
    from devices.paper import Layout
    from maskline.hull.net import net_drawing
    from plotter.view import View

    layout, hull = Layout(paper=paper, plotter=plotter), file.load()
    chosen = options.chosen_view(view, hull, View.named("isometric"))
    outputs.write(net_drawing(hull, depth, chosen), layout)


COMMANDS = (lines, templates, curvature, net)
