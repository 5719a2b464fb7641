"""The hull commands that read points off the surface."""

import math
from typing import TYPE_CHECKING, Any

import click

from devices.tables import CsvTable
from maskline.cli.files import Files, file_options
from maskline.cli.hull.options import (
    HullFile,
    hull_options,
    stations_option,
    waterlines_option,
)
from maskline.cli.options import (
    FILE,
    NUMBER,
)
from maskline.cli.repeats import Once
from maskline.cli.terminal import print_table

if TYPE_CHECKING:
    from maskline.hull.hull import Hull
    from maskline.hull.tabulation import OffsetTable
    from plotter.surfaces import Surface

Levels = tuple[float, ...] | None


@click.command()
@hull_options
@stations_option
@waterlines_option
@click.option("--normals", is_flag=True, help="List each point with its outward normal.")
@click.option("--eighths", is_flag=True, help="Write lengths in feet, inches and eighths.")
@file_options("Without --normals, a plain table, which can be fitted again", "table")
def offsets(
    file: HullFile,
    stations: Levels,
    waterlines: Levels,
    normals: bool,
    eighths: bool,
    files: Files,
) -> None:
    """List half-breadths at any stations and waterlines.

    \b
    Example:
      maskline hull offsets ship.hull --stations 0:60:0.6 --waterlines 0:5:0.5 -o frames.csv
    """
    from maskline.hull.tabulation import offset_table

    hull = file.load()
    table = offset_table(hull, stations, waterlines)
    headings, *rows = _offset_rows(hull, table, normals, eighths)
    files.targets.write(table=CsvTable(headings, rows))
    if not files.targets and not files.as_json:
        print_table(headings, rows)
    listed = {key: _listed(own.tolist()) for key, own in vars(table).items()}
    files.tell({"units": hull.units} | listed)


def _listed(item: Any) -> Any:
    return (
        list(map(_listed, item)) if isinstance(item, list) else None if math.isnan(item) else item
    )


def _offset_rows(
    hull: "Hull", table: "OffsetTable", normals: bool, eighths: bool
) -> list[list[str]]:
    from maskline.hull.tabulation import in_eighths

    decimals = max(0, 7 - math.ceil(math.log10(hull.diagonal)))

    def length(value: float) -> str:
        if math.isnan(value):
            return "x"
        if eighths:
            return in_eighths(value * hull.unit_mm / 25.4)
        return f"{round(value, decimals) + 0.0:.12g}"

    if not normals:
        corner = "station / waterline" + ("" if eighths else f" ({hull.units})")
        body = zip(table.stations.tolist(), table.half_breadths.tolist(), strict=True)
        return [
            [corner, *map(length, table.waterlines.tolist())],
            *([length(x), *map(length, row)] for x, row in body),
        ]
    rows = [["x", "y", "z", "nx", "ny", "nz"]]
    for x, breadths, vectors in zip(
        table.stations, table.half_breadths, table.normals, strict=True
    ):
        for z, y, normal in zip(table.waterlines, breadths, vectors, strict=True):
            if not math.isnan(y):
                rows.append(
                    [*map(length, (x, y, z)), *(f"{round(n, 6) + 0.0:.6f}" for n in normal)]
                )
    return rows


@click.command()
@hull_options
@click.option(
    "--with", "other", cls=Once, type=FILE, metavar="FILE", help="A .hull, or any file of patches."
)
@click.option(
    "--move", cls=Once, type=NUMBER, nargs=3, metavar="DX DY DZ", help="Move that surface first."
)
@click.option(
    "--plane", cls=Once, type=NUMBER, nargs=4, metavar="A B C D", help="The plane Ax + By + Cz = D."
)
@file_options("The points of each curve", "table")
def intersect(
    file: HullFile,
    other: str | None,
    move: tuple[float, float, float] | None,
    plane: tuple[float, float, float, float] | None,
    files: Files,
) -> None:
    """Find where a surface or a plane meets the hull.

    \b
    Example:
      maskline hull intersect ship.hull --with tunnel.bpt --move 52 0 1.5 -o opening.csv
      maskline hull intersect ship.hull --plane 0 0.26 0.97 3 -o heeled.csv
    """
    import numpy as np

    if (other is None) == (plane is None) or (move and plane):
        raise click.UsageError("give either --with FILE, and perhaps --move, or --plane")
    hull = file.load()
    if plane:
        (curves,) = hull.whole_sections(plane[:3], [plane[3] / (math.hypot(*plane[:3]) or 1)])
    else:
        shift = np.eye(4)
        shift[:3, 3] = move or 0
        curves = hull.intersection(_surface_in(str(other)).transformed(shift))
    points = [
        [number, *point] for number, curve in enumerate(curves, 1) for point in curve.tolist()
    ]
    files.targets.write(table=CsvTable(["curve", "x", "y", "z"], points))
    lengths = [float(np.linalg.norm(np.diff(curve, axis=0), axis=1).sum()) for curve in curves]
    report = {"lengths": lengths, "curves": [curve.tolist() for curve in curves]}
    summary = f"{len(curves)} curve{'s' * (len(curves) != 1)}, {sum(lengths):.6g} {hull.units} long"
    files.tell(report, [summary if curves else "they do not meet"])


def _surface_in(path: str) -> "Surface":
    from maskline.loading import read
    from plotter.errors import InputError
    from plotter.surfaces import Surface

    content = read(path)
    if not isinstance(content, Surface):
        raise InputError(path, None, "holds no curved surface: give a .hull or a file of patches")
    return content


COMMANDS = (offsets, intersect)
