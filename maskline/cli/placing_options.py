"""The options that say where on its sheet a drawing goes, and with which pens."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.layout_options import LAYOUT_OPTIONS, layout_of
from maskline.cli.options import NUMBER, option_group

if TYPE_CHECKING:
    from devices.paper import Layout


def _layout(**given: Any) -> "Layout":
    names = ("turn_degrees", "copies", "corner", "offset_mm", "only_pens", "pen_map", "split")
    placing = {name: value for name in names if (value := given.pop(name))}
    return replace(layout_of(**given), **placing)


def _pen_map(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Any:
    pens: dict[int, int] = {}
    for text in texts:
        try:
            old, new = map(int, text.split("="))
        except ValueError:
            raise click.BadParameter(f"{text!r} is not such as 2=1") from None
        if pens.setdefault(old, new) != new:
            raise click.BadParameter(f"pen {old} is mapped twice")
    return pens


placed_layout_options = option_group(
    "layout",
    _layout,
    *LAYOUT_OPTIONS,
    click.option(
        "--turn",
        "turn_degrees",
        type=NUMBER,
        metavar="DEGREES",
        help="Turn it anticlockwise on the sheet.",
    ),
    click.option(
        "--corner",
        type=click.Choice(["bottom-left", "bottom-right", "top-left", "top-right"]),
        help="Put the drawing in this corner of the margins, and not in the middle.",
    ),
    click.option(
        "--offset",
        "offset_mm",
        type=NUMBER,
        nargs=2,
        metavar="X Y",
        help="Move it to the right and up, in millimetres on the paper.",
    ),
    click.option(
        "--copies", type=int, nargs=2, metavar="ACROSS UP", help="Repeat the drawing on one sheet."
    ),
    click.option(
        "--split",
        is_flag=True,
        help="Spread a large drawing over sheets, with crosses to join them.",
    ),
    click.option(
        "--only-pen",
        "only_pens",
        type=int,
        multiple=True,
        metavar="N",
        help="Only this pen's lines, where they lie in the whole; repeat for more.",
    ),
    click.option(
        "--map-pen",
        "pen_map",
        multiple=True,
        callback=_pen_map,
        metavar="OLD=NEW",
        help="Draw one pen's lines with another; repeat for more.",
    ),
)
