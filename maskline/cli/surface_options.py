"""Options of the commands that read a file of surfaces."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from maskline.cli.options import FILE, NUMBER, format_option, option_group
from maskline.cli.terminal import note
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline.aircraft.airframe import Airframe


@dataclass(frozen=True)
class SurfaceFile:
    path: str
    format: str | None
    corner_degrees: float | None
    mirror: str | None
    only: tuple[str, ...]
    without: tuple[str, ...]

    @property
    def is_plain(self) -> bool:
        return self.corner_degrees is None and not (self.mirror or self.only or self.without)

    def load(self) -> "Airframe":
        from maskline.aircraft.airframe import read_airframe

        airframe = read_airframe(
            self.path, self.format, mirror=self.mirror, only=self.only, without=self.without
        )
        if airframe.wakes:
            note(f"left out {len(airframe.wakes)} wakes; --only '*' keeps them")
        if self.corner_degrees is None:
            return airframe
        return replace(airframe, corner_degrees=self.corner_degrees)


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


def unit_mm(airframe: "Airframe") -> float:
    """By --units if that was given, or else by what the file says."""
    context = click.get_current_context()
    is_default = context.get_parameter_source("units") is ParameterSource.DEFAULT
    return UNITS_MM[(is_default and airframe.definition.units) or context.params["units"]]


def in_units(layout: "Layout", airframe: "Airframe") -> "Layout":
    """With --scale taken in the file's own units."""
    ratio = click.get_current_context().params["scale"]
    return replace(layout, scale=ratio and ratio * unit_mm(airframe))
