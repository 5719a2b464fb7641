"""Where lines come from: a module for each source, imported only when its lines are asked for.

Each has a function `lines(stage)` that yields `Lines`, and one row or more in `kinds.KINDS`.
"""

from collections.abc import Iterator
from importlib import import_module

from plotter.linework.kinds import KINDS, Kind
from plotter.linework.stage import Lines, Stage
from plotter.linework.style import Style


def kinds_in(style: Style) -> list[Kind]:
    listed = set(style.lines)
    if style.fuse and any(kind.is_edge and kind.name in listed for kind in KINDS):
        listed.add("intersections")  # where solids overlap, these are corners of the one shape

    def is_asked_for(kind: Kind) -> bool:
        if kind.asked_by == "lines":
            return kind.name in listed
        if kind.choices:
            return getattr(style, kind.asked_by) in kind.choices
        return not kind.asked_by or getattr(style, kind.asked_by) not in (None, False, "none")

    return list(filter(is_asked_for, KINDS))


def lines_of(stage: Stage, kinds: list[Kind]) -> Iterator[Lines]:
    for source in dict.fromkeys(kind.source for kind in kinds):
        yield from import_module(f"{__name__}.{source}").lines(stage)
