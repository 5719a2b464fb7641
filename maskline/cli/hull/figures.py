"""The hull commands that give numbers."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from devices.tables import Table
from devices.writers import DRAWN
from maskline.cli.files import Files, file_options
from maskline.cli.hull.options import (
    HullFile,
    hull_options,
    numbers_option,
    stations_option,
    waterlines_option,
)
from maskline.cli.options import (
    FILE,
    NUMBER,
    paper_option,
    plotter_option,
)
from maskline.cli.repeats import Once, note_idle
from maskline.cli.terminal import print_table

if TYPE_CHECKING:
    from maskline.hull.hull import Hull
    from maskline.hull.tabulation import OffsetTable
    from plotter.surfaces import Surface

Levels = tuple[float, ...] | None
# For each figure: its name, its heading in a table of many draughts, and its unit.
_FIGURES = {
    "draft": ("draught", "draught", "{}"),
    "volume": ("volume", "volume", "{}³"),
    "displacement_tonnes": ("displacement", "tonnes", "t"),
    "wetted_area": ("wetted area", "wetted", "{}²"),
    "waterplane_area": ("waterplane area", "", "{}²"),
    "midship_area": ("midship area", "", "{}²"),
    "length": ("length, for the coefficients", "", "{}"),
    "breadth": ("breadth", "", "{}"),
    "block_coefficient": ("block coefficient", "Cb", ""),
    "prismatic_coefficient": ("prismatic coefficient", "", ""),
    "midship_coefficient": ("midship coefficient", "", ""),
    "waterplane_coefficient": ("waterplane coefficient", "", ""),
    "lcb": ("centre of buoyancy, x", "LCB", "{}"),
    "lcf": ("centre of flotation, x", "", "{}"),
    "kb": ("centre of buoyancy, KB", "KB", "{}"),
    "bm_transverse": ("transverse BM", "", "{}"),
    "bm_longitudinal": ("longitudinal BM", "", "{}"),
    "km_transverse": ("transverse KM", "KMt", "{}"),
    "km_longitudinal": ("longitudinal KM", "", "{}"),
    "gm_transverse": ("transverse GM", "GMt", "{}"),
    "gm_longitudinal": ("longitudinal GM", "", "{}"),
    "tonnes_per_cm": ("to sink a centimetre", "", "t"),
}


@click.command()
@hull_options
@numbers_option(
    "--draft",
    "drafts",
    metavar="T",
    help="Above the base line; or several, as 2,3 or FROM:TO:STEP.  [default: up to the sheer]",
)
@click.option(
    "--density", type=NUMBER, default=1.025, help="Of the water, in t/m³.  [default: 1.025]"
)
@click.option("--kg", type=NUMBER, metavar="HEIGHT", help="Of the centre of gravity, for GM.")
@paper_option
@plotter_option
@file_options("A drawing of the curves, or the table", *DRAWN, "table")
def hydrostatics(
    file: HullFile,
    drafts: Levels,
    paper: str | None,
    plotter: str | None,
    files: Files,
    **water: Any,
) -> None:
    """Volume, displacement, coefficients, centres and metacentres, upright and level.

    \b
    Example:
      maskline hull hydrostatics offsets.csv --draft 3.5 --kg 4
      maskline hull hydrostatics offsets.csv -o curves.svg -o curves.csv
    """
    from devices.files import written_together
    from devices.paper import Layout
    from maskline.hull.curves_sheet import curves_sheet, usual_drafts
    from maskline.saving import write_drawing

    if not files.targets.taking(*DRAWN):
        note_idle("a drawing, such as -o curves.svg", "paper", "plotter")
    hull = file.load()
    wanted = drafts or usual_drafts(hull)
    results = [hull.hydrostatics(draft, **water) for draft in wanted]
    rows = [
        {key: value for key, value in asdict(one).items() if value is not None} for one in results
    ]
    with written_together():
        if sheets := files.targets.taking(*DRAWN):
            usual = (hull.hydrostatics(draft, **water) for draft in usual_drafts(hull))
            curves = results if len(results) > 1 else list(usual)
            write_drawing(curves_sheet(hull, curves), sheets, Layout(paper=paper, plotter=plotter))
        table = Table(list(rows[0]), [list(row.values()) for row in rows])
        files.targets.taking("table").write(table=table)
    if not files.takes_standard_output:
        _print_hydrostatics(hull, rows)
    files.tell({"units": hull.units} | (rows[0] if len(rows) == 1 else {"rows": rows}))


def _print_hydrostatics(hull: "Hull", rows: list[dict[str, float]]) -> None:
    noise = 1e-9 * hull.half.diagonal

    def shown(value: float) -> str:
        return (
            "0" if abs(value) < noise else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.5g}"
        )

    present = {key: words for key, words in _FIGURES.items() if key in rows[0]}
    if len(rows) == 1:
        lines = [
            (f"{name}{', ' * bool(unit)}{unit.format(hull.units)}", shown(rows[0][key]))
            for key, (name, _, unit) in present.items()
        ]
        print_table(lines[0], lines[1:])
    else:
        columns = {key: heading for key, (_, heading, _) in present.items() if heading}
        table = [[shown(row[key]) for key in columns] for row in rows]
        print_table(list(columns.values()), table, f"lengths in {hull.units}")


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
    """Read half-breadths and normals off the surface, at any stations and waterlines.

    \b
    Example:
      maskline hull offsets ship.hull --stations 0:60:0.6 --waterlines 0:5:0.5 -o frames.csv
    """
    from maskline.hull.tabulation import offset_table

    hull = file.load()
    table = offset_table(hull, stations, waterlines)
    headings, *rows = _offset_rows(hull, table, normals, eighths)
    files.targets.write(table=Table(headings, rows))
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

    decimals = max(0, 7 - math.ceil(math.log10(hull.half.diagonal)))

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
    """Find the curves in which a surface or a plane meets the hull.

    \b
    Example:
      maskline hull intersect ship.hull --with tunnel.bpt --move 52 0 1.5 -o opening.csv
      maskline hull intersect ship.hull --plane 0 0.26 0.97 3 -o heeled.csv
    """
    import numpy as np

    from plotter.splines.plane_sections import plane_sections

    if (other is None) == (plane is None) or (move and plane):
        raise click.UsageError("give either --with FILE, and perhaps --move, or --plane")
    hull = file.load()
    if plane:
        (curves,) = plane_sections(
            hull.sides, plane[:3], [plane[3] / (math.hypot(*plane[:3]) or 1)]
        )
    else:
        shift = np.eye(4)
        shift[:3, 3] = move or 0
        curves = hull.intersection(_surface_in(str(other)).transformed(shift))
    points = [
        [number, *point] for number, curve in enumerate(curves, 1) for point in curve.tolist()
    ]
    files.targets.write(table=Table(["curve", "x", "y", "z"], points))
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


COMMANDS = (hydrostatics, offsets, intersect)
