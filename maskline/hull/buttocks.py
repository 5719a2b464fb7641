"""Cross-fairing. Waterlines say little of a flat bottom on any one station, but much along it.

So each buttock is faired through the places where the waterlines cross it, and gives the sections
points of its own wherever their offsets are far apart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from maskline.hull.battens import Crossing, batten, run_lengths
from maskline.hull.girths import Girth
from maskline.hull.outlines import Outline
from plotter.base.arrays import Floats

_BUTTOCKS = 20
_RUN = 3  # stations to a waterline: with fewer, the bottom is known no better along than across
_REACH = 5  # stations
_SLIGHT = 0.04  # of the step between waterlines: a move that is not worth making


def cross_faired(girths: Sequence[Girth], step: float) -> list[Outline]:
    """`step` is the usual one between waterlines."""
    bottoms = [_bottom(girth) for girth in girths]
    lowest = np.array([own[min(1, len(own) - 1), 1] for own in bottoms])
    runs = run_lengths(lowest)
    rises = np.flatnonzero((np.diff(lowest) != 0) & (np.minimum(runs[1:], runs[:-1]) >= _RUN))
    if not len(rises):
        return [girth.outline for girth in girths]
    spacing = max(girth.outline.points[:, 0].max() for girth in girths) / _BUTTOCKS
    ys = spacing * np.arange(1, _BUTTOCKS)
    guesses = np.array([_heights(girth, ys) for girth in girths])
    moves = np.zeros_like(guesses)
    for k, y in enumerate(ys.tolist()):
        is_cut = np.array([len(own) > 1 and own[-1, 0] > y for own in bottoms])
        for start, stop in np.flatnonzero(np.diff(np.r_[0, is_cut, 0])).reshape(-1, 2):
            x = np.array([girth.x for girth in girths[start:stop]])
            moves[start:stop, k] = _moves(x, bottoms[start:stop], guesses[start:stop, k], y, step)
    # Far from where the keel crosses a waterline, the sections are all alike in what they lack.
    apart = np.abs(np.arange(len(girths))[:, None] - rises - 0.5).min(axis=1)
    moves *= np.clip(2 - apart / _REACH, 0, 1)[:, None]
    if np.abs(moves).max() < _SLIGHT * step:
        return [girth.outline for girth in girths]
    return [
        _with(girth.outline, bottom, ys, own, move)
        for girth, bottom, own, move in zip(girths, bottoms, guesses, moves, strict=True)
    ]


def _heights(girth: Girth, ys: Floats) -> Floats:
    return np.interp(ys, np.maximum.accumulate(girth.fine_points[:, 0]), girth.fine_points[:, 1])


def _bottom(girth: Girth) -> Floats:
    """The outline's points, for as long as they go outboard."""
    points = girth.outline.points
    return points[: 1 + int(np.cumprod(np.diff(points[:, 0]) > 0).sum())]


def _moves(x: Floats, bottoms: Sequence[Floats], guesses: Floats, y: float, step: float) -> Floats:
    """How far a fair buttock lies above each section's own curve."""
    spans = np.array([own[np.searchsorted(own[:, 0], y, "right") - 1 :][:2] for own in bottoms])
    (inner, low), (outer, high) = spans.transpose(1, 2, 0)
    inside = (y - inner) * (outer - y) / (outer - inner) ** 2
    doubts = step * (0.005 + 0.6 * inside * np.clip((outer - inner) / step - 0.5, 0, 2))
    crossings = [
        Crossing(bay, share, z, 0.04 * step)
        for bay, (one, other) in enumerate(pairwise(bottoms))
        for share, z in _crossings(one, other, y)
    ]
    if not crossings:
        return np.zeros(len(x))
    return batten(x, guesses, doubts, (low, high), crossings, step) - guesses


def _crossings(one: Floats, other: Floats, y: float) -> Iterator[tuple[float, float]]:
    """The share of the bay, and the height, at which each waterline has this half-breadth."""
    _, here, there = np.intersect1d(one[1:, 1], other[1:, 1], return_indices=True)
    for (a, z), (b, _) in zip(one[1:][here], other[1:][there], strict=True):
        if (a < y) != (b < y):
            yield (y - a) / (b - a), z
    for deep, shallow in ((one, other), (other, one)):
        for a, z in deep[1:][(deep[1:, 0] > y) & (deep[1:, 1] < shallow[0, 1])]:
            share = (z - deep[0, 1]) / (shallow[0, 1] - deep[0, 1]) * (1 - (y / a) ** 2)
            yield (share if deep is one else 1 - share), z


def _with(outline: Outline, bottom: Floats, ys: Floats, guesses: Floats, moves: Floats) -> Outline:
    """With points in each wide span, moved by a smooth swell that is nothing at its offsets."""
    extra: list[tuple[float, float]] = []
    for (inner, low), (outer, high) in pairwise(bottom):
        inside = (inner + ys[0] / 2 < ys) & (ys < outer - ys[0] / 2)
        if inside.sum() < 2 or outer - inner < high - low:
            continue
        t = (ys[inside] - inner) / (outer - inner)
        swells = np.c_[t * (1 - t), t**2 * (1 - t), t**4 * (1 - t)][:, : len(t) // 2]
        swell = swells @ np.linalg.lstsq(swells, moves[inside])[0]
        extra += zip(ys[inside], np.sort(np.clip(guesses[inside] + swell, low, high)), strict=True)
    points = np.reshape(extra, (-1, 2))
    places = np.searchsorted(bottom[:, 0], points[:, 0])
    return replace(
        outline,
        points=np.insert(outline.points, places, points, axis=0),
        knuckles=np.insert(outline.knuckles, places, False),
        marked=np.insert(outline.marked, places, False),
    )
