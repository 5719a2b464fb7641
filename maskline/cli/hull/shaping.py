"""The hull commands that make or change the surface."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.hull import options
from maskline.cli.hull.options import HullFile, hull_options, kind_option
from maskline.cli.options import (
    FILE,
    NUMBER,
    files_option,
    json_option,
    paper_option,
    plotter_option,
)
from maskline.cli.terminal import print_json

if TYPE_CHECKING:
    from maskline.hull.hull import Hull


def _fit_report(hull: "Hull") -> dict[str, Any]:
    worst = int(hull.misses.argmax())
    return {
        "name": hull.name,
        "units": hull.units,
        "stations": len(hull.stations),
        "offsets": len(hull.offsets),
        "net": list(hull.surface.net.shape[:2]),
        "largest_miss": float(hull.misses[worst]),
        "largest_miss_at": hull.offsets[worst].tolist(),
        "outliers": [asdict(outlier) for outlier in hull.outliers],
    }


def _miss(hull: "Hull") -> str:
    miss, at = float(hull.misses.max()), hull.offsets[hull.misses.argmax()]
    if miss < 1e-12 * hull.half.diagonal:
        return "largest miss at the offsets: 0"
    return f"largest miss at the offsets: {miss:.3g} {hull.units}, at " + "{:g} {:g} {:g}".format(
        *at
    )


@click.command()
@hull_options
@files_option("A .hull file, which draw, shade, display and mesh take.")
@json_option
def fit(file: HullFile, paths: tuple[str, ...], as_json: bool) -> None:
    """Fit a B-spline surface to offsets, and report the largest miss.

    \b
    Example:
      maskline hull fit offsets.csv -o ship.hull
    """
    from devices.files import write_files

    targets = options.only_suffix(paths, ".hull", as_json)
    hull = file.load()
    report = _fit_report(hull)
    write_files(dict.fromkeys(targets, hull.file_bytes()))
    if as_json:
        print_json(report)
        return
    summary = "{offsets:,} offsets at {stations} stations, {net[0]} × {net[1]} control vertices"
    click.echo(f"{summary.format(**report)}\n{_miss(hull)}", err="-" in targets)
    options.say_written(targets)


@click.command()
@hull_options
@click.option(
    "--within",
    type=NUMBER,
    metavar="LENGTH",
    help="The farthest that any point may move.  [default: 1/500 of the breadth]",
)
@kind_option
@paper_option
@plotter_option
@files_option("The faired .hull, or a drawing of before and after, such as .svg; repeat for both.")
@json_option
def fair(
    file: HullFile,
    within: float | None,
    kind: str,
    paper: str | None,
    plotter: str | None,
    paths: tuple[str, ...],
    as_json: bool,
) -> None:
    """Smooth the curvature, within a tolerance.

    \b
    Example:
      maskline hull fair offsets.csv --within 0.02 -o fair.hull -o fair.svg
    """
    from devices.files import write_files
    from devices.paper import Layout
    from maskline.hull.fairing import greatest_move, roughness
    from maskline.saving import checked_outputs, save

    targets, sheets = options.with_suffix(paths, ".hull")
    options.check_one_on_standard_output(paths, as_json)
    is_piped = "-" in (*targets, *checked_outputs(sheets))
    layout = Layout(paper=paper, plotter=plotter)
    before = file.load()
    after = before.faired(within)
    if sheets:
        from maskline.hull.curvature_plots import curvature_sheet

        save(curvature_sheet(before, kind, after=after, paper=paper), *sheets, layout=layout)
    write_files(dict.fromkeys(targets, after.file_bytes()))
    rough, smooth = roughness(before.surface), roughness(after.surface)
    move = greatest_move(before.surface, after.surface)
    if as_json:
        print_json(
            _fit_report(after)
            | {"greatest_move": move, "roughness_before": rough, "roughness_after": smooth}
        )
        return
    gain = f"fell by {1 - smooth / rough:.0%}" if smooth < rough else "could not be lessened"
    summary = f"the variation of curvature {gain}; the greatest move is {move:.3g} {after.units}"
    click.echo(f"{summary}\n{_miss(after)}", err=is_piped)
    options.say_written(() if is_piped else paths)


@click.command()
@hull_options
@click.option("-o", "--output", type=FILE, metavar="FILE", help="The .hull file that S saves.")
def edit(file: HullFile, output: str | None) -> None:
    """Move control vertices with the light pen.

    S saves to -o FILE; or else to HULL, if that is a .hull file, or to a new one beside it.

    \b
    Example:
      maskline hull edit ship.hull -o ship-2.hull
    """
    from pathlib import Path

    from maskline.hull.editor import HullEditor
    from maskline.viewer import open_window

    if "-" in (output, output or file.path):
        raise click.UsageError("the editor needs a file to save to: give -o FILE.hull")
    beside = Path(file.path).with_suffix(".hull")
    if Path(file.path).suffix.lower() == ".hull":
        beside = Path(file.path)
    elif output is None and beside.exists():
        raise click.UsageError(f"{beside} exists: edit that, or give -o FILE.hull")
    (target,) = options.only_suffix((output or str(beside),), ".hull")
    editor = HullEditor(file.load(), target)
    editor.announce = click.echo
    open_window(editor, "move vertices from Python, with Hull.moved")


COMMANDS = (fit, fair, edit)
