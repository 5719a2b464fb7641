"""Which views a part's sheet has, where each lies, and which of them are sections."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.errors import MasklineError
from plotter.linework.style import Plane
from plotter.sheets.centre_lines import SQUARE
from plotter.view import NAMED_VIEWS, UPRIGHT, View

USUAL_VIEWS = ("front", "top", "right", "pictorial")
# Column and row in third angle, where a view lies on the side that it is seen from.
_CELLS = {
    "front": (0, 0), "top": (0, 1), "right": (1, 0), "left": (-1, 0), "bottom": (0, -1),
    "back": (2, 0),
}  # fmt: skip
_OTHER_NAMES = {"side": "right", "isometric": "pictorial", "iso": "pictorial", "rear": "back"}
_TONES = ("shading", "shadows")  # for the pictorial view alone
_CAPTIONS = {"right": "RIGHT SIDE", "left": "LEFT SIDE"}


@dataclass(frozen=True, eq=False)
class SheetView:
    view: View
    caption: str = ""
    aligned: bool = True  # with its neighbours, as a pictorial view is not
    without: tuple[str, ...] = ()  # the settings that custom leaves out of this view
    name: str = ""
    cut: Plane | None = None  # of a section, in place of those in the settings
    letter: str = ""

    @property
    def is_pictorial(self) -> bool:
        return self.name == "pictorial"


def arranged_views(
    names: Iterable[str] | str,
    projection: str,
    pictorial: tuple[float, float],
    up: str,
    cuts: Sequence[Plane],
) -> list[list[SheetView | None]]:
    """Rows, from the top down. Each of the `cuts`, which are placed, makes one section."""
    if projection not in ("third", "first"):
        raise MasklineError(f"the projection is first or third angle, not {projection!r}")
    names, sign = _checked(names), 1 if projection == "third" else -1
    cells = {
        _CELLS[name]: SheetView(
            View.named(name, up=up),
            _CAPTIONS.get(name, name.upper()),
            True,
            (*_TONES, "cut"),
            name,
        )
        for name in names
        if name in _CELLS
    }
    if len(cuts) > len(ascii_uppercase):
        raise MasklineError(f"a sheet has at most {len(ascii_uppercase)} sections")
    for letter, cut in zip(ascii_uppercase, cuts, strict=False):
        _add_section(cells, letter, cut, up)
    if "pictorial" in names:
        caption = "ISOMETRIC" if tuple(pictorial) == NAMED_VIEWS["isometric"] else "PICTORIAL"
        view = View.parallel(*pictorial, up=up)
        cells[_spare_cell(cells)] = SheetView(view, caption, False, ("hidden", "cut"), "pictorial")
    columns, rows = (sorted({cell[axis] for cell in cells})[::sign] for axis in (0, 1))
    return [[cells.get((column, row)) for column in columns] for row in reversed(rows)]


def _checked(names: Iterable[str] | str) -> list[str]:
    words = (
        str(name).strip().lower()
        for name in (names.split(",") if isinstance(names, str) else names)
    )
    checked = list(dict.fromkeys(_OTHER_NAMES.get(word, word) for word in words if word))
    known = [*_CELLS, "pictorial"]
    for name in checked or [""]:
        if name not in known:
            raise MasklineError(f"a sheet's views are of {', '.join(known)}, not {name!r}")
    return checked


def _add_section(cells: dict[tuple[int, int], SheetView], letter: str, cut: Plane, up: str) -> None:
    """In place of the view that looks along its normal, if another is left to show its line."""
    normal = unit(np.array(cut.normal, np.float64))
    whole = {cell: one for cell, one in cells.items() if one.cut is None}
    facing = {cell: float(one.view.axes[2] @ normal) for cell, one in whole.items()}
    along = [cell for cell in whole if abs(facing[cell]) > 1 - SQUARE**2]
    section = SheetView(
        _facing(normal, up),
        f"SECTION {letter}–{letter}",
        False,
        (*_TONES, "hidden"),
        f"section {letter}",
        cut,
        letter,
    )
    if not along or (len(whole) == 1 and len(cells) > 1):
        cells[_spare_cell(cells)] = section
        return
    cell = max(along, key=facing.__getitem__)
    if facing[cell] < 0:  # the half that is in the way goes, as the arrows will show
        x, y, z = (-part + 0.0 for part in cut.normal)
        section = replace(section, cut=Plane((x, y, z), -cut.offset))
    cells[cell] = replace(section, view=whole[cell].view, aligned=True)


def _facing(normal: Floats, up: str) -> View:
    x, y, z = (UPRIGHT[up] @ normal).tolist()
    azimuth = math.degrees(math.atan2(y, x)) if x or y else -90.0
    return View.parallel(azimuth, math.degrees(math.atan2(z, math.hypot(x, y))), up=up)


def _spare_cell(cells: dict[tuple[int, int], SheetView]) -> tuple[int, int]:
    """An empty corner, or else a new row or column, whichever keeps the sheet squarer."""
    columns, rows = (sorted({cell[axis] for cell in cells} or {0})[::-1] for axis in (0, 1))
    new = (columns[0], rows[0] + 1) if len(columns) > len(rows) else (columns[0] + 1, rows[0])
    tried = [*((column, row) for column in columns for row in rows), new]
    return next(cell for cell in tried if cell not in cells)
