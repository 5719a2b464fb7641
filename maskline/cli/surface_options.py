"""Options of the commands that read a file of surfaces."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from maskline.cli.options import FILE, NUMBER, format_option, option_group
from maskline.cli.repeats import Once

if TYPE_CHECKING:
    from devices.paper import Layout
    from legacy_inputs.source import Source
    from maskline.aircraft.airframe import Airframe


@dataclass(frozen=True)
class SurfaceFile:
    path: str
    format: str | None
    corner_degrees: float | None
    mirror: str | None
    only: tuple[str, ...]
    without: tuple[str, ...]

    def load(self, source: "Source | None" = None) -> "Airframe":
        """`source` is the file, if it has been opened already."""
        from maskline.aircraft.airframe import load_airframe

        context = click.get_current_context()
        is_told = context.get_parameter_source("units") not in (None, ParameterSource.DEFAULT)
        return load_airframe(
            source or self.path,
            self.format,
            units=context.params["units"] if is_told else None,
            corner_degrees=self.corner_degrees,
            mirror=self.mirror,
            only=self.only,
            without=self.without,
        )


surface_options = option_group(
    "file",
    SurfaceFile,
    click.argument("path", metavar="SURFACE", type=FILE),
    format_option,
    click.option(
        "--corner-angle",
        "corner_degrees",
        type=NUMBER,
        metavar="DEGREES",
        help="A grid of points stays sharp where it turns by more.  [default: 45]",
    ),
    click.option(
        "--mirror",
        cls=Once,
        type=click.Choice(["x", "y", "z"]),
        help="Complete a half model, across the plane where this is 0.",
    ),
    click.option(
        "--only",
        multiple=True,
        metavar="NAME",
        help="Keep this component; * and ? match. Repeat it.",
    ),
    click.option("--without", multiple=True, metavar="NAME", help="Leave this component out."),
)


def in_units(layout: "Layout", airframe: "Airframe") -> "Layout":
    """With --scale taken in the file's own units."""
    ratio = click.get_current_context().params["scale"]
    return replace(layout, scale=ratio and ratio * airframe.unit_mm)
