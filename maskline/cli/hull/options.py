"""Options that the hull commands share."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import FILE, NUMBER, Decorator, option_group
from maskline.cli.repeats import Once
from maskline.cli.view_options import ViewChoice
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from maskline.hull.hull import Hull
    from plotter.view import View

_MOST_NUMBERS = 500


class _Numbers(click.ParamType):
    name = "list"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[float, ...]:
        numbers: list[float] = []
        for word in str(value).split(","):
            parts = [NUMBER.convert(part, param, ctx) for part in word.split(":")]
            if len(parts) == 1:
                numbers += parts
                continue
            if len(parts) != 3 or not (parts[2] > 0 and parts[1] >= parts[0]):
                self.fail(f"{word!r} is not a range FROM:TO:STEP, such as 0:10:2.5", param, ctx)
            steps = (parts[1] - parts[0]) / parts[2]
            if not len(numbers) + steps < _MOST_NUMBERS:
                self.fail(f"there can be at most {_MOST_NUMBERS} numbers", param, ctx)
            count = math.floor(steps + 1e-9) + 1
            numbers += [float(f"{parts[0] + n * parts[2]:.12g}") for n in range(count)]
        return tuple(numbers)


def numbers_option(*names: str, help: str, metavar: str | None = None) -> Decorator:
    """A list of numbers, or None. If it is given again, the lists are joined."""

    def joined(context: Any, option: Any, lists: Any) -> tuple[float, ...] | None:
        return tuple(number for given in lists for number in given) or None

    return click.option(
        *names, type=_Numbers(), multiple=True, callback=joined, help=help, metavar=metavar
    )


@dataclass(frozen=True)
class HullFile:
    path: str
    settings: dict[str, Any]

    def load(self) -> "Hull":
        from maskline.hull.loading import load_hull

        return load_hull(self.path, **self.settings)


def _hull_file(path: str, knuckles: tuple[float, ...] | None, **settings: Any) -> HullFile:
    return HullFile(path, settings | {"knuckles": knuckles or ()})


hull_options = option_group(
    "file",
    _hull_file,
    click.argument("path", metavar="HULL", type=FILE),
    click.option(
        "--format",
        metavar="NAME",
        help="offsets, boat, series60, mgf, ghs, hull or a mesh's, if the content does not tell.",
    ),
    click.option(
        "--units",
        type=click.Choice(list(UNITS_MM)),
        help="A table's unit of length; a file that has its own is converted.  [default: m]",
    ),
    click.option(
        "--bow",
        type=click.Choice(["low", "high"]),
        help="Whether the bow is at low or high x.  [default: the finer end]",
    ),
    click.option(
        "--stations-in",
        type=click.Choice(["rows", "columns"]),
        help="Which way round a plain table is.  [default: the longer side has the stations]",
    ),
    click.option(
        "--station-spacing", type=NUMBER, metavar="LENGTH", help="For a table of station numbers."
    ),
    click.option(
        "--waterline-spacing", type=NUMBER, metavar="LENGTH", help="For one of waterline numbers."
    ),
    click.option(
        "--upward",
        type=click.Choice(["x", "-x", "y", "-y", "z", "-z"]),
        help="The file's axis that points up; -z for depths.  [default: told from the shape]",
    ),
    click.option(
        "--rake",
        type=NUMBER,
        nargs=2,
        metavar="BOW STERN",
        help="The degrees by which the end stations overhang, as a raked transom does.",
    ),
    click.option(
        "--profile",
        cls=Once,
        type=FILE,
        metavar="FILE",
        help="A table of x and z along the stem, keel and stern.  [default: inferred]",
    ),
    click.option("--sheet", cls=Once, metavar="NAME", help="The sheet of a workbook."),
    click.option(
        "--size",
        type=NUMBER,
        nargs=3,
        metavar="L B T",
        help="Length, breadth and draught for a Series 60 table.",
    ),
    numbers_option("--knuckles", help="Waterlines at which the sections turn a corner."),
    click.option("--keep-outliers", is_flag=True, help="Mend no typing errors."),
)
stations_option = numbers_option(
    "--stations", help="The stations' x, as 0,2.5,5 or FROM:TO:STEP.  [default: the table's]"
)
waterlines_option = numbers_option(
    "--waterlines", help="The waterlines' heights.  [default: at round figures]"
)
kind_option = click.option(
    "--kind",
    cls=Once,
    type=click.Choice(["gaussian", "mean"]),
    default="gaussian",
    help="Which curvature. Only mean sees ripples in a parallel body.  [default: gaussian]",
)


def chosen_view(choice: ViewChoice, hull: "Hull", usual: "View") -> "View":
    """Unless the user has said where to look from, it is from where the usual view is."""
    from plotter.model import Model

    if choice.is_usual:
        return usual
    said = (choice.view_name, choice.azimuth, choice.elevation, choice.eye, choice.window)
    if all(value is None for value in said):
        x, y, z = usual.axes[2]
        azimuth, elevation = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
        choice = replace(choice, azimuth=math.degrees(azimuth), elevation=math.degrees(elevation))
    low, high = hull.bounds
    return choice.of(Model([(low[0], -high[1], low[2]), high], lines=[[0, 1]]))
