"""Cross-fairing. Waterlines say little of a flat bottom on any one station, but much along it.

So each buttock is faired through the places where the waterlines cross it, and gives the sections
points of its own wherever their offsets are far apart.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from maskline.hull.battens import Crossing, batten, run_lengths
from maskline.hull.girths import Girth
from maskline.hull.outlines import Outline
from plotter.base.arrays import Floats

_BUTTOCKS = 20
_RUN = 3  # stations to a waterline: with fewer, the bottom is known no better along than across
_FLAT, _SLIGHT = 1.0, 0.04  # run for rise; and of the step between waterlines, a move not worth it


def cross_faired(girths: Sequence[Girth], step: float) -> list[Outline]:
    """`step` is the usual one between waterlines."""
    bottoms = [_bottom(girth) for girth in girths]
    lowest = np.array([own[1, 1] for own in bottoms if len(own) > 1])
    if (run_lengths(lowest)[np.flatnonzero(np.diff(lowest))] >= _RUN).sum() < 2:
        return [girth.outline for girth in girths]
    spacing = max(girth.outline.points[:, 0].max() for girth in girths) / _BUTTOCKS
    extra: list[list[tuple[float, float]]] = [[] for _ in girths]
    greatest_move = 0.0
    for y in spacing * np.arange(1, _BUTTOCKS):
        is_cut = np.array([len(own) > 1 and own[-1, 0] > y for own in bottoms])
        for start, stop in np.flatnonzero(np.diff(np.r_[0, is_cut, 0])).reshape(-1, 2):
            heights, moves = _buttock(girths[start:stop], bottoms[start:stop], y, step)
            for n, z, move in zip(range(start, stop), heights, moves, strict=True):
                if np.abs(bottoms[n][:, 0] - y).min() > 0.9 * spacing and _span(bottoms[n], y)[1]:
                    extra[n].append((y, z))
                    greatest_move = max(greatest_move, abs(move))
    if greatest_move < _SLIGHT * step:
        return [girth.outline for girth in girths]
    return [
        _with(g.outline, own, points) for g, own, points in zip(girths, bottoms, extra, strict=True)
    ]


def _bottom(girth: Girth) -> Floats:
    """The outline's points, for as long as they go outboard."""
    points = girth.outline.points
    return points[: 1 + int(np.cumprod(np.diff(points[:, 0]) > 0).sum())]


def _span(bottom: Floats, y: float) -> tuple[Floats, bool]:
    """The (2, 2) offsets on either side of a buttock, and whether the bottom is flat there."""
    n = int(np.searchsorted(bottom[:, 0], y, "right"))
    run, rise = bottom[n] - bottom[n - 1]
    return bottom[n - 1 : n + 1], bool(run > _FLAT * rise)


def _buttock(
    girths: Sequence[Girth], bottoms: Sequence[Floats], y: float, step: float
) -> tuple[Floats, Floats]:
    """Its height at each station, and how far that is from the section's own curve."""
    spans = np.array([_span(own, y)[0] for own in bottoms])
    guesses = np.array(
        [
            np.interp(y, np.maximum.accumulate(points[:, 0]), points[:, 1])
            for points in (girth.fine_points for girth in girths)
        ]
    )
    (inner, low), (outer, high) = spans.transpose(1, 2, 0)
    inside = (y - inner) * (outer - y) / (outer - inner) ** 2
    flatness = np.clip((outer - inner) / step / _FLAT - 0.5, 0, 2)
    doubts = step * (0.005 + 0.6 * inside * flatness)
    crossings = []
    for bay, (one, other) in enumerate(pairwise(bottoms)):
        _, here, there = np.intersect1d(one[1:, 1], other[1:, 1], return_indices=True)
        for (a, z), (b, _) in zip(one[1:][here], other[1:][there], strict=True):
            if (a < y) != (b < y):
                crossings.append(Crossing(bay, (y - a) / (b - a), z, 0.04 * step))
    x = np.array([girth.x for girth in girths])
    heights = batten(x, guesses, doubts, (low, high), crossings, step)
    return heights, heights - guesses


def _with(outline: Outline, bottom: Floats, extra: list[tuple[float, float]]) -> Outline:
    if not extra:
        return outline
    points = np.array(extra)
    points[:, 1] = np.sort(points[:, 1])
    places = np.searchsorted(bottom[:, 0], points[:, 0])
    return replace(
        outline,
        points=np.insert(outline.points, places, points, axis=0),
        knuckles=np.insert(outline.knuckles, places, False),
        marked=np.insert(outline.marked, places, False),
    )
