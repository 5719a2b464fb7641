"""Text as pen strokes, in Hershey's single-stroke sans-serif.

Glyphs are held in the font's own units: x from the glyph's left side, y up from the baseline.
"""

import math
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats
from plotter.drawing import Strokes, box_around
from plotter.errors import MasklineError

LINE_PITCH = 1.6  # from one baseline to the next, in heights of a capital

_CAPITAL, _BASELINE = 21.0, 9.0  # Hershey's y runs down, from the middle of the glyph
_ALIGNMENTS = {"left": 0.0, "centre": 0.5, "center": 0.5, "right": 1.0}
_VERTICAL_ALIGNMENTS = {"baseline": 0.0, "middle": 0.5, "top": 1.0, "bottom": 0.0}

_GREEK = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"
_GREEK_KEYS = {letter: chr(ord("A") + place) for place, letter in enumerate(_GREEK)}
_GREEK_KEYS |= {letter.lower(): key.lower() for letter, key in _GREEK_KEYS.items()}

_SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "‐": "-", "‘": "`", "’": "'", "“": '"', "”": '"', "„": '"',
    "′": "'", "″": '"', "⁄": "/", "•": "·", "⌀": "Ø", "∅": "Ø", "∆": "Δ", "ς": "σ", "ß": "ss",
    "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "©": "(c)", "≤": "<=", "≥": ">=", "≈": "~",
    "đ": "d", "Đ": "D", "«": "<<", "»": ">>",
}  # fmt: skip

_Paths = list[list[tuple[float, float]]]
_RING = [(math.cos(step * math.pi / 4), math.sin(step * math.pi / 4)) for step in range(9)]
_DOT = [(-1.0, 1.0), (0.0, 0.0), (1.0, 1.0), (0.0, 2.0), (-1.0, 1.0)]

# What the font lacks: width and paths. Its own hyphen is as long as a dash.
_SYMBOLS: dict[str, tuple[float, _Paths]] = {
    "-": (17, [[(3, 9), (14, 9)]]),
    "°": (13, [[(6.5 + 3.5 * x, 17.5 + 3.5 * y) for x, y in _RING]]),
    "×": (20, [[(4, 3), (16, 15)], [(16, 3), (4, 15)]]),
    "±": (22, [[(11, 18), (11, 4)], [(4, 11), (18, 11)], [(18, 0), (4, 0)]]),
    "·": (10, [[(5 + x, 8 + y) for x, y in _DOT]]),
    "ı": (8, [[(4, 14), (4, 0)]]),
    "∇": (18, [[(9, 0), (1, 21), (17, 21), (9, 0)]]),
}
_UNKNOWN: tuple[float, _Paths] = (18, [[(4, 0), (4, 21), (14, 21), (14, 0), (4, 0)]])
_STRUCK: dict[str, tuple[str, _Paths]] = {
    "Ø": ("O", [[(3, -1), (19, 22)]]),
    "ø": ("o", [[(3, -1), (16, 15)]]),
    "Ł": ("L", [[(1, 8), (10, 14)]]),
    "ł": ("l", [[(1, 9), (7, 13)]]),
}
# Placed from the middle of the letter: above its top, or else from the baseline.
_ACCENTS: dict[str, _Paths] = {
    "\u0300": [[(-3, 4), (1, 0)]],  # grave
    "\u0301": [[(-1, 0), (3, 4)]],  # acute
    "\u0302": [[(-4, 0), (0, 4), (4, 0)]],  # circumflex
    "\u0303": [[(-5, 1), (-3, 3), (-1, 3), (1, 1), (3, 1), (5, 3)]],  # tilde
    "\u0304": [[(-4, 1), (4, 1)]],  # macron
    "\u0306": [[(-4, 3), (-2, 0), (2, 0), (4, 3)]],  # breve
    "\u0307": [_DOT],
    "\u0308": [[(x + side, y) for x, y in _DOT] for side in (-3.5, 3.5)],  # diaeresis
    "\u030a": [[(2 * x, 2 + 2 * y) for x, y in _RING]],
    "\u030b": [[(-3, 0), (0, 4)], [(2, 0), (5, 4)]],  # double acute
    "\u030c": [[(-4, 4), (0, 0), (4, 4)]],  # caron
}
_TAILS: dict[str, _Paths] = {
    "\u0326": [[(1, -2), (-1, -6)]],  # comma below
    "\u0327": [[(0, 0), (-1, -2), (2, -4), (1, -6), (-2, -6)]],  # cedilla
    "\u0328": [[(5, 0), (3, -3), (4, -5), (7, -5)]],  # ogonek
}


def letter(
    text: str,
    at: ArrayLike = (0.0, 0.0),
    height: float = 1.0,
    *,
    align: str = "left",
    angle: float = 0.0,
    vertical: str = "baseline",
) -> Strokes:
    """`text` in capitals `height` tall, turned by `angle` degrees about the point `at`.

    `align` is left, centre or right, for each line. `vertical` is baseline (of the first line), or
    the top, middle or bottom of all the lines. A character that the font lacks is an empty box.
    """
    across = _share(align, _ALIGNMENTS)
    lines = [_set_in_line(line) for line in text.splitlines()]
    pitch = LINE_PITCH * _CAPITAL
    depth = 0.0 if vertical == "baseline" else pitch * (len(lines) - 1)
    rise = depth - _share(vertical, _VERTICAL_ALIGNMENTS) * (depth + _CAPITAL)
    block = Strokes.joined(
        line.moved(-across * line.width, rise - row * pitch) for row, line in enumerate(lines)
    )
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    placing = np.array([[cos, sin], [-sin, cos]]) * (height / _CAPITAL)
    return block.mapped(lambda points: points @ placing + np.asarray(at, dtype=np.float64))


def text_width(text: str, height: float = 1.0) -> float:
    """Of the longest line."""
    widths = [sum(glyph.width for glyph in _glyphs_of(line)) for line in text.splitlines()]
    return max(widths, default=0.0) * height / _CAPITAL


@dataclass(frozen=True, eq=False)
class _Glyph:
    width: float
    strokes: Strokes

    def moved(self, x: float, y: float) -> Strokes:
        return Strokes(self.strokes.points + np.array([x, y]), self.strokes.offsets)

    def marked(self, paths: _Paths, x: float = 0.0, y: float = 0.0) -> "_Glyph":
        mark = _Glyph(0.0, Strokes.from_paths(paths)).moved(x, y)
        return _Glyph(self.width, Strokes.joined([self.strokes, mark]))


def _share(name: str, shares: dict[str, float]) -> float:
    if name not in shares:
        raise MasklineError(f"text cannot be aligned {name!r}; there are {', '.join(shares)}")
    return shares[name]


def _set_in_line(text: str) -> _Glyph:
    return _in_a_row(_glyphs_of(text))


def _in_a_row(glyphs: list[_Glyph]) -> _Glyph:
    parts, x = [], 0.0
    for glyph in glyphs:
        parts.append(glyph.moved(x, 0.0))
        x += glyph.width
    return _Glyph(x, Strokes.joined(parts))


def _glyphs_of(text: str) -> list[_Glyph]:
    return [_glyph(character) for character in unicodedata.normalize("NFC", text)]


@cache
def _glyph(character: str) -> _Glyph:
    if character in _SYMBOLS:
        width, paths = _SYMBOLS[character]
        return _Glyph(width, Strokes.from_paths(paths))
    if " " <= character <= "~":
        return _font("futural")[character]
    if character in _GREEK_KEYS:
        return _font("greeks")[_GREEK_KEYS[character]]
    if character in _STRUCK:
        base, paths = _STRUCK[character]
        return _glyph(base).marked(paths)
    if character in _SPELLINGS:
        return _set_in_line(_SPELLINGS[character])
    if character.isspace():
        return _glyph(" ")
    if unicodedata.category(character) in ("Cc", "Cf", "Mn"):  # controls and stray marks
        return _in_a_row([])
    return _composed(character)


def _composed(character: str) -> _Glyph:
    """From its parts in Unicode: a letter and its accents, a raised digit, a ligature."""
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return _Glyph(_UNKNOWN[0], Strokes.from_paths(_UNKNOWN[1]))
    letters = "".join(part for part in parts if not unicodedata.combining(part))
    if letters == "i" and any(part in _ACCENTS for part in parts):
        letters = "ı"
    glyph = _in_a_row([_glyph(part) for part in letters])
    for mark in parts:
        if mark in _ACCENTS:
            top = box_around(glyph.strokes.points)[3]
            glyph = glyph.marked(_ACCENTS[mark], glyph.width / 2, top + 3)
        elif mark in _TAILS:
            glyph = glyph.marked(_TAILS[mark], glyph.width / 2)
    for tag, rise in (("<super>", 11.0), ("<sub>", -4.0)):
        if unicodedata.decomposition(character).startswith(tag):
            small = glyph.strokes.points * 0.6 + np.array([0.0, rise])
            return _Glyph(glyph.width * 0.6, Strokes(small, glyph.strokes.offsets))
    return glyph


@cache
def _font(name: str) -> dict[str, _Glyph]:
    from HersheyFonts import HersheyFonts

    def upright(path: ArrayLike, left: float) -> Floats:
        return (np.array(path, dtype=np.float64) - (left, _BASELINE)) * (1.0, -1.0)

    return {
        key: _Glyph(
            glyph.char_width,
            Strokes.from_paths(upright(path, glyph.left_offset) for path in glyph.strokes),
        )
        for key, glyph in HersheyFonts(load_default_font=name).all_glyphs.items()
    }
