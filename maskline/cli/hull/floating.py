"""`maskline hull hydrostatics`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from devices.tables import CsvTable
from devices.writers import DRAWN
from maskline.cli.files import Files, file_options
from maskline.cli.hull.options import HullFile, hull_options, numbers_option
from maskline.cli.options import NUMBER, paper_option, plotter_option
from maskline.cli.repeats import note_idle
from maskline.cli.terminal import note, print_table

if TYPE_CHECKING:
    from maskline.hull.hull import Hull

Numbers = tuple[float, ...] | None
# For each figure: its name, its heading in a table of many draughts, and its unit.
_FIGURES = {
    "draft": ("draught", "draught", "{}"),
    "trim": ("trim by the stern", "trim", "{}"),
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
    "heel": ("heel", "heel", "°"),
    "gz": ("righting arm GZ", "GZ", "{}"),
    "kn": ("righting arm KN", "KN", "{}"),
    "trim_degrees": ("trim", "trim°", "°"),
}


@click.command()
@hull_options
@numbers_option(
    "--draft",
    "drafts",
    metavar="T",
    help="Above the base line; or several, as 2,3 or FROM:TO:STEP.  [default: up to the sheer]",
)
@numbers_option(
    "--weight", "--displacement", "weights", metavar="TONNES", help="Find the draught for this."
)
@click.option("--trim", type=NUMBER, metavar="LENGTH", help="The draught aft, less that forward.")
@click.option("--lcg", type=NUMBER, metavar="X", help="Of the weight, from which to find the trim.")
@numbers_option(
    "--heel",
    "heels",
    metavar="DEGREES",
    help="For the righting arm; or for their curve, as 0:90:5.",
)
@click.option(
    "--density", type=NUMBER, default=1.025, help="Of the water, in t/m³.  [default: 1.025]"
)
@click.option(
    "--kg", type=NUMBER, metavar="HEIGHT", help="Of the centre of gravity, for GM and GZ."
)
@paper_option
@plotter_option
@file_options("A drawing of the curves, or the table", *DRAWN, "table")
def hydrostatics(
    file: HullFile,
    drafts: Numbers,
    weights: Numbers,
    trim: float | None,
    lcg: float | None,
    heels: Numbers,
    density: float,
    kg: float | None,
    paper: str | None,
    plotter: str | None,
    files: Files,
) -> None:
    """Give displacement, centres, coefficients and righting arms.

    \b
    Example:
      maskline hull hydrostatics offsets.csv --draft 3.5 --kg 4
      maskline hull hydrostatics offsets.csv -o curves.svg -o curves.csv
      maskline hull hydrostatics offsets.csv --weight 1500 --lcg 29 --kg 4 --heel 0:90:5 -o gz.svg
    """
    from devices.files import written_together
    from devices.paper import Layout
    from maskline.hull.curves_sheet import curves_sheet, righting_sheet, usual_drafts
    from maskline.saving import write_drawing

    if weights and (drafts or trim is not None):
        raise click.UsageError(
            "give --draft and perhaps --trim, or else --weight and perhaps --lcg"
        )
    if lcg is not None and not weights:
        raise click.UsageError("--lcg is the place of a weight: give --weight too")
    if not (sheets := files.targets.taking(*DRAWN)):
        note_idle("a drawing, such as -o curves.svg", "paper", "plotter")
    if heels and kg is None:
        note("without --kg there is no GZ, but only KN, the arm about the base line")
    hull = file.load()
    if weights:
        results = [hull.floating(weight, density=density, kg=kg, lcg=lcg) for weight in weights]
    else:
        wanted = drafts or usual_drafts(hull, trim)
        results = [hull.hydrostatics(t, density=density, kg=kg, trim=trim) for t in wanted]
    arms = [hull.righting_arms(one.draft, heels, kg=kg, trim=one.trim) for one in results if heels]
    upright = [_given(one) for one in results]
    rows = [
        row | _given(arm) for row, own in zip(upright, arms, strict=False) for arm in own
    ] or upright
    with written_together():
        if sheets and heels:
            if len(heels) < 2:
                arms = [hull.righting_arms(one.draft, kg=kg, trim=one.trim) for one in results]
            sheet = righting_sheet(hull, results, arms)
        elif sheets:
            at = usual_drafts(hull, trim)
            usual = (hull.hydrostatics(t, density=density, kg=kg, trim=trim) for t in at)
            sheet = curves_sheet(hull, results if len(results) > 1 else list(usual))
        if sheets:
            write_drawing(sheet, sheets, Layout(paper=paper, plotter=plotter))
        table = CsvTable(list(rows[0]), [list(row.values()) for row in rows])
        files.targets.taking("table").write(table=table)
    if not files.takes_standard_output:
        if heels and len(rows) > 1:
            _print_hydrostatics(hull, upright)
            some = ("draft", "heel", "gz", "kn", "trim_degrees")
            _print_hydrostatics(hull, [{k: row[k] for k in some if k in row} for row in rows])
        else:
            _print_hydrostatics(hull, rows)
    files.tell({"units": hull.units} | (rows[0] if len(rows) == 1 else {"rows": rows}))


def _given(figures: Any) -> dict[str, float]:
    return {key: value for key, value in asdict(figures).items() if value is not None}


def _print_hydrostatics(hull: "Hull", rows: list[dict[str, float]]) -> None:
    noise = 1e-9 * hull.diagonal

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
