"""Sheets of paper, by name or by size."""

import re
from contextlib import suppress

from plotter.base.units import UNITS_MM, unit_named
from plotter.errors import MasklineError

PAPERS_MM = {  # long side, short side
    "a6": (148.0, 105.0),
    "a5": (210.0, 148.0),
    "a4": (297.0, 210.0),
    "a3": (420.0, 297.0),
    "a2": (594.0, 420.0),
    "a1": (841.0, 594.0),
    "a0": (1189.0, 841.0),
    "letter": (279.4, 215.9),
    "legal": (355.6, 215.9),
    "tabloid": (431.8, 279.4),
    "ansi-c": (558.8, 431.8),
    "ansi-d": (863.6, 558.8),
    "ansi-e": (1117.6, 863.6),
}
LONGEST_SIDE_MM = 50_000

_OTHER_NAMES = {
    "ansia": "letter", "ansib": "tabloid", "ledger": "tabloid",
    "b5": "176x250", "b4": "250x353", "b3": "353x500", "b2": "500x707", "b1": "707x1000",
    "b0": "1000x1414", "archa": "9x12in", "archb": "12x18in", "archc": "18x24in",
    "archd": "24x36in", "arche": "36x48in",
} | {name.replace("-", ""): name for name in PAPERS_MM}  # fmt: skip
_SIDE = r"(\d+[.,]?\d*|\.\d+)\s*([a-wyz\"'″′]*)"
_SIZE = re.compile(rf"{_SIDE}\s*[x×*]\s*{_SIDE}")


def paper_size_mm(paper: str) -> tuple[float, float]:
    """The long and the short side of such as "A4", "ANSI C", "500x350" or "11x17in"."""
    text = str(paper).strip().lower()
    text = _OTHER_NAMES.get(re.sub(r"^(us|iso|din)|[\s_-]", "", text), text)
    if text in PAPERS_MM:
        return PAPERS_MM[text]
    if match := _SIZE.fullmatch(text):
        first, first_unit, second, unit = match.groups()
        with suppress(MasklineError):
            sides = _side_mm(first, first_unit or unit), _side_mm(second, unit or first_unit)
            if min(sides) > 0 and max(sides) <= LONGEST_SIDE_MM:
                return max(sides), min(sides)
    raise MasklineError(
        f"no paper is named {paper!r}; give {', '.join(PAPERS_MM)}, "
        f"or a size such as 500x350 (millimetres, up to {LONGEST_SIDE_MM}), 30x40cm or 11x17in"
    )


def paper_name(size_mm: tuple[float, float]) -> str:
    long, short = max(size_mm), min(size_mm)
    for name, size in PAPERS_MM.items():
        if abs(size[0] - long) < 0.5 and abs(size[1] - short) < 0.5:
            return name
    return f"{long:g}x{short:g}"


def unit_hint(size_mm: tuple[float, float]) -> str:
    """For the refusal of a sheet so small that its size was probably not meant in millimetres."""
    if max(size_mm) > 60:
        return ""
    return f": a size is in millimetres, unless written such as {paper_name(size_mm)}in"


def _side_mm(number: str, unit: str) -> float:
    if re.search(r",\d{3}$", number):  # a thousand to some, and one to others
        return 0.0
    return round(float(number.replace(",", ".")) * UNITS_MM[unit_named(unit or "mm")], 6)
