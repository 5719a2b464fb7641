"""Where a line through given points has a corner, and where it runs straight.

Spans are known by their ends: span s has the ends 2 s and 2 s + 1, so `end ^ 1` is the far end.
`joined` names the end that continues each. A judgement is made at a knot, from its neighbours.
"""

import math

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, lengths_of, unit
from plotter.surfaces.tension import FREE

SLIGHT = math.radians(0.5)  # a turn that rounding may have made
_FLAT_SHARE = 0.1  # of a knot's turn and curvature: a neighbour with less lies on a straight run


def is_in_keeping(turn: Floats, beside: Floats) -> Flags:
    """Whether a curve that turns by `beside` at its last knot could turn by so much at this one."""
    return turn <= 2.5 * beside + SLIGHT


def is_regular(turn: Floats, before: Floats, after: Floats, corner: float) -> Flags:
    """A ring with a point at every corner angle, which rounding has made uneven."""
    before, after = (
        np.where(np.isinf(before), after, before),
        np.where(np.isinf(after), before, after),
    )
    is_even = np.abs(np.array([turn, before, after]) - corner).max(axis=0) <= 0.2 * corner
    return is_even & (before + 2 * turn + after <= 4.1 * corner)


def straight_runs(chords: Floats, joined: Ints) -> tuple[Flags, Flags]:
    """For each end of a span: whether it ends a straight run, and whether it is at a crank."""
    ends = np.arange(len(joined))
    has_knot, far = joined != FREE, ends ^ 1
    headings = unit(chords)[ends // 2] * (1 - ends % 2 * 2)[:, None]
    bends = np.where(has_knot[:, None], headings + headings[joined], 0)
    turns = 2 * np.arcsin(np.minimum(lengths_of(bends) / 2, 1))
    sizes = lengths_of(chords)[ends // 2]
    curvatures = turns / np.maximum(sizes + sizes[joined], np.finfo(float).tiny)
    is_straight = has_knot & has_knot[far] & (turns[far] <= SLIGHT)
    is_straight &= (turns[far] < _FLAT_SHARE * turns) & (curvatures[far] < _FLAT_SHARE * curvatures)
    # Three points in line may also be the middle of an S, which bends more on both sides.
    beyond, behind = joined[far] ^ 1, joined ^ 1
    is_reversed = (bends * bends[beyond]).sum(axis=1) < -_FLAT_SHARE * turns**2
    is_straight &= ~(is_reversed & (turns[behind] > turns / 2) & (turns[joined[beyond] ^ 1] > 0))
    ends_a_run = is_straight | (has_knot & is_straight[joined])
    curving = np.where(ends_a_run[behind], 0, turns[behind])
    is_crank = is_straight & ~is_in_keeping(turns, curving)
    return is_straight, is_crank | (has_knot & is_crank[joined])
