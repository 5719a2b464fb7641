"""The options that lay a drawing out on paper."""

from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import (
    NUMBER,
    option_group,
    paper_option,
    plotter_option,
    scale_option,
    units_option,
)
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from devices.paper import Layout


def layout_of(scale: float | None, units: str, margin: float, **rest: Any) -> "Layout":
    from devices.paper import Layout

    return Layout(scale=scale and scale * UNITS_MM[units], margin_mm=margin, **rest)


LAYOUT_OPTIONS = (
    paper_option,
    click.option(
        "--margin", type=NUMBER, default=15.0, metavar="MM", help="Blank border.  [default: 15]"
    ),
    click.option(
        "--orientation",
        type=click.Choice(["auto", "landscape", "portrait"]),
        default="auto",
        help="By default, whichever suits the picture.",
    ),
    scale_option,
    units_option,
    click.option("--fit", is_flag=True, help="Fill the paper, even where the true size is known."),
    plotter_option,
)
layout_options = option_group("layout", layout_of, *LAYOUT_OPTIONS)
