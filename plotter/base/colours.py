"""Colours as users write them: by a name of CSS, such as "teal", or such as "#c0ffee"."""

import re
from contextlib import suppress

from plotter.errors import MasklineError

PEN_COLOURS = (
    *("#000000", "#c62828", "#1565c0", "#2e7d32"),
    *("#ef6c00", "#6a1b9a", "#00838f", "#6d4c41"),
)


def rgb_of(colour: str) -> tuple[int, ...]:
    """Red, green and blue, from 0 to 255."""
    if isinstance(colour, str) and re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return tuple(bytes.fromhex(colour[1:]))
    from PIL import ImageColor

    with suppress(ValueError, TypeError, AttributeError):
        return tuple(bytes(ImageColor.getrgb(colour.replace(" ", ""))[:3]))
    raise MasklineError(f"{colour!r} is not a colour such as teal or #c0ffee")


def hex_colour(colour: str) -> str:
    """As #rrggbb."""
    return "#" + bytes(rgb_of(colour)).hex()


def colour_of_pen(number: int) -> str:
    """What a pen draws in when it is given no colour."""
    return PEN_COLOURS[(number - 1) % len(PEN_COLOURS)]
