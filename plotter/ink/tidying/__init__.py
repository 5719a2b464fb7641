"""Making exact ink fit for a pen: fair outlines, and no line inside another."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.tidying.crowding import thinned

__all__ = ["Group", "tidied"]

# In widths of the pen: how far a line must run inside another, for that part to be left out.
LONG_RUN = 14.0  # a shorter one is a tip where two lines meet, or a small edge
SHORT_RUN = 3.0  # for a hidden line
CLEAR_RUN = 1.5  # in clearances


class Group(NamedTuple):
    """Lines that are treated alike. Sizes are in the drawing's units."""

    width: float  # of the pen
    is_smooth: bool = False  # only these are moved, or dropped for being short
    is_hidden: bool = False
    clearance: float = 0.0  # it gives way to any line that runs this near


def tidied(
    segments: Floats,
    owners: Ints,
    groups: list[Group],
    contours: Floats,
    meant: Floats,
    tolerance: float,
) -> tuple[Floats, Ints]:
    """(n, 2, 2) segments, and the group of each.

    A smooth line that is seen, but lies along none of the `contours`, may be only a wrinkle. One
    that lies along the `meant` segments is no whisker.
    """
    widths, is_smooth, is_hidden, clearances = map(np.array, zip(*groups, strict=True))
    for hidden in (False, True):
        own = (is_smooth & (is_hidden == hidden))[owners]
        if own.any():
            from plotter.ink.tidying.outlines import clean_outlines

            others = segments.compress(~own & (is_hidden <= hidden)[owners], axis=0)
            firm = None if hidden else contours
            strokes, kept = clean_outlines(
                segments.compress(own, axis=0), owners[own], others, firm, meant, tolerance
            )
            segments = np.concatenate([segments.compress(~own, axis=0), strokes.segments()])
            owners = np.r_[owners[~own], np.repeat(kept, np.diff(strokes.offsets) - 1)]

    def thin(widths: Floats, runs: Floats, gives_way: Flags) -> tuple[Floats, Ints]:
        shortest = (
            np.column_stack([runs, np.where(is_smooth | gives_way, 0, runs)]) * widths[:, None]
        )
        shortest[np.isinf(runs)] = np.inf
        shortest = shortest.take(owners, axis=0)
        left = thinned(segments, widths[owners], shortest, gives_way[owners], owners)
        return (segments, owners) if left is None else (left[0], owners[left[1]])

    if clearances[owners].any():
        runs = np.where(clearances > 0, CLEAR_RUN, np.inf)
        segments, owners = thin(np.where(is_hidden, widths, clearances.max()), runs, clearances > 0)
    segments, owners = thin(widths, np.where(is_hidden, SHORT_RUN, LONG_RUN), is_hidden)
    if not is_smooth[owners].any():
        return segments, owners
    from plotter.ink.tidying.stubs import are_specks

    is_kept = ~are_specks(segments, is_smooth[owners], tolerance)
    return segments.compress(is_kept, axis=0), owners[is_kept]
