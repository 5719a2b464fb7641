"""Options that several commands share, so that one idea has one name everywhere.

Each decorator adds a group of options, and hands the command one keyword argument for the group.
"""

import functools
import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

from devices.targets import Targets
from devices.writers import DRAWN, Kind, listed_suffixes, writers_by_suffix
from plotter.base.units import UNITS_MM
from plotter.linework.options import LARGEST_NUMBER

if TYPE_CHECKING:
    pass

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def option_group(name: str, build: Callable[..., Any], *options: Decorator) -> Decorator:
    """Add `options`, and pass the command `name=build(**their values)` in their place."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def grouped(*arguments: Any, **values: Any) -> Any:
            own = {key: values.pop(key) for key in keys}
            return command(*arguments, **values, **{name: build(**own)})

        earlier = list(getattr(command, "__click_params__", []))
        parameters: list[click.Parameter] = []
        vars(grouped)["__click_params__"] = parameters
        for option in reversed(options):
            option(grouped)
        keys = [str(parameter.name) for parameter in parameters]
        parameters[:0] = earlier
        return grouped

    return decorate


class _Finite(click.ParamType):
    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number", param, ctx)
        if abs(number) > LARGEST_NUMBER:
            self.fail(f"{value} is too large: the limit is {LARGEST_NUMBER:g}", param, ctx)
        return number


class _Share(_Finite):
    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = super().convert(value, param, ctx)
        if number <= 0:
            self.fail(f"{value} is not a share above 0, such as 0.001", param, ctx)
        return number


class _Scale(click.ParamType):
    name = "scale"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        paper, _, real = str(value).replace("/", ":").partition(":")
        try:
            ratio = float(paper) / float(real or 1)
        except (ValueError, ZeroDivisionError):
            ratio = math.nan
        if not 1 / LARGEST_NUMBER <= ratio <= LARGEST_NUMBER:
            self.fail(f"{value!r} is not a scale such as 1:10 or 2:1", param, ctx)
        return ratio


NUMBER, SCALE = _Finite(), _Scale()
FILE = click.Path(allow_dash=True, readable=False)  # for completion: the library names the faults


def files_option(meaning: str, required: bool = False) -> Decorator:
    return click.option(
        "-o",
        "--output",
        "paths",
        type=FILE,
        multiple=True,
        required=required,
        metavar="FILE",
        help=meaning,
    )


def paths_option(about: str, *kinds: Kind, required: bool = False) -> Decorator:
    """An -o whose help is made from the table of writers."""
    meaning = f"{about}: {listed_suffixes(*kinds)}; repeat for more. Standard output is -"
    suffixes = [
        suffix for suffix, one in writers_by_suffix(*kinds).items() if one.suffixes[0] == suffix
    ]
    which = f" for {suffixes[0]}, or such as -{suffixes[1]}" if suffixes[1:] else ""
    return files_option(f"{meaning}{which}.", required)


def checked_targets(paths: Iterable[str], as_json: bool, *kinds: Kind) -> Targets:
    targets = Targets.checked(paths, *kinds)
    if targets.is_piped and as_json:
        raise click.UsageError("--json needs standard output for itself: write to a file")
    return targets


def light_option(name: str) -> Decorator:
    meaning = "The direction to a lamp, as the viewer sees it; repeat for more."
    return click.option(
        "--light", name, type=NUMBER, nargs=3, multiple=True, metavar="RIGHT UP FRONT", help=meaning
    )


json_option = click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
format_option = click.option(
    "--format", metavar="NAME", help="The input's format, where neither suffix nor content tells."
)
tolerance_option = click.option(
    "--tolerance",
    type=_Share(),
    metavar="SHARE",
    help="How closely facets follow a curved surface, as a share of its diagonal.",
)
up_option = click.option(
    "--up", type=click.Choice(["z", "y"]), default="z", help="The model's up axis.  [default: z]"
)
paper_option = click.option(
    "--paper", metavar="NAME", help="Such as a3, letter, 500x350 (mm) or 11x17in."
)
plotter_option = click.option(
    "--plotter",
    metavar="NAME",
    help="A profile from `maskline ports --plotters`, or your own file.  [default: hp7475a]",
)
scale_option = click.option(
    "--scale", type=SCALE, metavar="1:N", help="Keep this scale, and refuse what does not fit."
)
units_option = click.option(
    "--units",
    type=click.Choice(list(UNITS_MM)),
    default="mm",
    help="The model's unit of length, for --scale.  [default: mm]",
)
output_option = paths_option("The drawing", *DRAWN)
