"""The hull commands that make or change the surface."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from devices.targets import Targets
from devices.writers import DRAWN
from maskline.cli.files import Files, file_options
from maskline.cli.hull.options import HullFile, hull_options, kind_option
from maskline.cli.options import (
    FILE,
    NUMBER,
    paper_option,
    plotter_option,
)
from maskline.cli.repeats import note_idle

if TYPE_CHECKING:
    from maskline.hull.hull import Hull


def _fit_report(hull: "Hull") -> dict[str, Any]:
    worst, stray = int(hull.misses.argmax()), next(iter(hull.strays), None)
    return {
        "name": hull.name,
        "units": hull.units,
        "stations": len(hull.stations),
        "offsets": len(hull.offsets),
        "net": list(hull.surface.net.shape[:2]),
        "largest_miss": float(hull.misses[worst]),
        "largest_miss_at": hull.offsets[worst].tolist(),
        "largest_stray": stray and stray.distance,
        "largest_stray_at": stray and stray.at,
        "outliers": [asdict(outlier) for outlier in hull.outliers],
    }


def _between(hull: "Hull") -> dict[str, Any]:
    import numpy as np

    if (misses := hull.misses_between) is None:
        return dict.fromkeys(
            ("usual_miss_between", "largest_miss_between", "largest_miss_between_at")
        )
    return {
        "usual_miss_between": float(np.nanmedian(misses)),
        "largest_miss_between": float(np.nanmax(misses)),
        "largest_miss_between_at": hull.offsets[np.nanargmax(misses)].tolist(),
    }


def _told_between(report: dict[str, Any]) -> list[str]:
    def length(key: str) -> str:
        if report[key] < 1e-9 * max(map(abs, report[f"{key}_at"])):
            return "0"
        return f"{report[key]:.2g} {report['units']}, at " + "{:.5g} {:.5g} {:.5g}".format(
            *report[f"{key}_at"]
        )

    told = []
    if report["largest_stray"] is not None:
        told.append(f"largest stray from the sections, between stations: {length('largest_stray')}")
    if report["largest_miss_between"] is not None:
        told.append(
            "fitted without every other station, it misses those by "
            f"{round(report['usual_miss_between'], 9):.2g} as a rule, "
            f"and at most by {length('largest_miss_between')}"
        )
    return told


def _miss(hull: "Hull") -> str:
    miss, at = float(hull.misses.max()), hull.offsets[hull.misses.argmax()]
    if miss < 1e-12 * hull.diagonal:
        return "largest miss at the offsets: 0"
    return f"largest miss at the offsets: {miss:.3g} {hull.units}, at " + "{:g} {:g} {:g}".format(
        *at
    )


@click.command()
@hull_options
@file_options("The surface, which draw, shade, display and mesh take", "hull")
def fit(file: HullFile, files: Files) -> None:
    """Fit a B-spline surface to offsets, and say how good it is.

    \b
    Example:
      maskline hull fit offsets.csv -o ship.hull
    """
    hull = file.load().fitted
    report = _fit_report(hull) | _between(hull)
    files.targets.write(hull=hull.file_bytes)
    summary = "{offsets:,} offsets at {stations} stations, {net[0]} × {net[1]} control vertices"
    files.tell(report, [summary.format(**report), _miss(hull), *_told_between(report)])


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
@file_options("A drawing of before and after, or the faired hull", *DRAWN, "hull")
def fair(
    file: HullFile,
    within: float | None,
    kind: str,
    paper: str | None,
    plotter: str | None,
    files: Files,
) -> None:
    """Smooth the curvature, within a tolerance.

    \b
    Example:
      maskline hull fair offsets.csv --within 0.02 -o fair.hull -o fair.svg
    """
    from devices.files import written_together
    from devices.paper import Layout
    from maskline.hull.fairing import greatest_move
    from maskline.saving import write_drawing
    from plotter.splines.fairing import roughness

    if not files.targets.taking(*DRAWN):
        note_idle("a drawing, such as -o fair.svg", "kind", "paper", "plotter")
    layout = Layout(paper=paper, plotter=plotter)
    before = file.load().fitted
    after = before.faired(within)
    with written_together():
        if sheets := files.targets.taking(*DRAWN):
            from maskline.hull.curvature_plots import curvature_sheet

            write_drawing(curvature_sheet(before, kind, after=after, paper=paper), sheets, layout)
        files.targets.taking("hull").write(hull=after.file_bytes)
    rough, smooth = roughness(before.surface), roughness(after.surface)
    move = greatest_move(before.surface, after.surface)
    figures = {"greatest_move": move, "roughness_before": rough, "roughness_after": smooth}
    gain = f"fell by {1 - smooth / rough:.0%}" if smooth < rough else "could not be lessened"
    summary = f"the variation of curvature {gain}; the greatest move is {move:.3g} {after.units}"
    files.tell(_fit_report(after) | figures, [summary, _miss(after)])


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
    hull = file.load()
    (target,) = Targets.checked([output or beside], "hull").writers
    editor = HullEditor(hull, target)
    editor.announce = click.echo
    open_window(editor, "move vertices from Python, with Hull.moved")


COMMANDS = (fit, fair, edit)
