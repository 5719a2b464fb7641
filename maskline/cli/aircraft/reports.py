"""`maskline aircraft check` and `report`."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from devices.targets import Targets
from maskline.cli.files import Files, file_options, printable
from maskline.cli.options import NUMBER, json_option, tolerance_option
from maskline.cli.surface_options import SurfaceFile, surface_options
from maskline.cli.terminal import print_table

if TYPE_CHECKING:
    from maskline.aircraft.flaws import Flaw


@click.command()
@surface_options
@click.option(
    "--least",
    type=NUMBER,
    default=0.25,
    metavar="DEGREES",
    help="Pass over a point that tilts the skin by less.  [default: 0.25]",
)
@click.option("--strict", is_flag=True, help="Exit with status 1 if there is a flaw or a gap.")
@json_option
def check(file: SurfaceFile, least: float, strict: bool, as_json: bool) -> int:
    """Find points that make wrinkles, and gaps between grids.

    \b
    Example:
      maskline aircraft check petrel-wrinkled.loft
      maskline shade petrel-wrinkled.loft --stripes 12 -o stripes.png
    """
    from maskline.aircraft.flaws import find_flaws
    from maskline.aircraft.gaps import find_gaps

    airframe = file.load()
    flaws, gaps = find_flaws(airframe, least), find_gaps(airframe)
    noun = "contour" if airframe.grids else "section"
    summary = [line for flaw in flaws for line in _described(flaw, noun)]
    summary += [
        f"a gap of up to {gap.width:.2g} between {' and '.join(gap.components)}, "
        f"at {' '.join(f'{value:.5g}' for value in gap.position)}"
        for gap in gaps
    ]
    facts = {"flaws": list(map(asdict, flaws)), "gaps": list(map(asdict, gaps))}
    Files(Targets(), as_json).tell(facts, summary or ["no flaws found"])
    return int(strict and bool(summary))


def _described(flaw: "Flaw", noun: str) -> list[str]:
    first, last = flaw.points[0], flaw.points[-1]
    others = f" (and the rest of points {first} to {last})" if last > first else ""
    given, fair = (
        " ".join(f"{value:.5g}" for value in point) for point in (flaw.position, flaw.fair_position)
    )
    return [
        f"{flaw.component}, {noun} {flaw.section}, point {flaw.point}{others}: "
        f"{flaw.offset:.2g} out of place, which tilts the skin by {flaw.degrees:.1f}°",
        f"  it is at {given}, and would be fair near {fair}",
    ]


@click.command()
@surface_options
@file_options("The areas along x, as a table or a chart", "table", "chart")
@tolerance_option
def report(file: SurfaceFile, files: Files, tolerance: float | None) -> None:
    """Measure wetted area, volume, and the area distribution.

    What one component buries of another is not wet, and is counted once.

    \b
    Example:
      maskline aircraft report petrel.loft -o areas.png -o areas.csv
    """
    from maskline.aircraft.measures import measure

    measures = measure(file.load(), tolerance)
    facts = measures.report()
    if not files.takes_standard_output:
        rows = [
            (printable(one["name"]), f"{one['skin_area']:.5g}", f"{one['wetted_area']:.5g}")
            for one in facts["components"]
        ]
        print_table(("component", "skin area", "wetted area"), rows)
    length, area, volume = (
        f" {facts['units']}{power}" if facts["units"] else "" for power in ("", "²", "³")
    )
    summary = [
        "length {length:.5g}, span {span:.5g}, height {height:.5g}".format(**facts) + length,
        f"wetted area {measures.wetted_area:.5g}{area}, volume {measures.volume:.5g}{volume}",
        f"largest cross-section {facts['largest_area']:.4g}{area}, "
        f"at x = {facts['largest_area_x']:.4g}",
    ]
    measures.write(files.targets)
    files.tell(facts, summary)
