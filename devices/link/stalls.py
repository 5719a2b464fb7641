"""Where each pen goes, on a plotter that may have fewer stalls than the drawing has pens."""

from collections.abc import Iterable
from itertools import chain, cycle

from plotter.errors import note


def stalls_for(pens: Iterable[int], count: int) -> dict[int, int]:
    """A pen has the stall of its number. Those beyond take the empty stalls, then each in turn."""
    pens, stalls = sorted(set(pens)), range(1, count + 1)
    offered = chain((stall for stall in stalls if stall not in pens), cycle(stalls))
    return {pen: pen if pen <= count else next(offered) for pen in pens}


def note_lacking_pens(pens: Iterable[int], count: int, title: str, advice: str) -> None:
    """For a plot that does not stop to have pens changed."""
    stalls = stalls_for(pens, count)
    moved = [(pen, stall) for pen, stall in stalls.items() if pen != stall]
    if not moved or len(stalls) == count == 1:
        return
    listed = ", ".join(f"{pen} with pen {stall}" for pen, stall in moved[:4])
    more = f", and {len(moved) - 4} more likewise" * (len(moved) > 4)
    has = "one pen" if count == 1 else f"{count} pens"
    note(f"the {title} has {has}, so it draws pen {listed}{more}; {advice}")
