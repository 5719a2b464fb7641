"""Which segments lie near which, and along what part of their length. Segments are (n, 2, 2)."""

import numpy as np

from plotter.base.arrays import Floats, marked, unit
from plotter.ink.near_pairs import pairs_within

_MOST_PAIRS = 2_000_000
_SAMPLE = 200  # segments, from which the number of pairs is judged


def uncrowded(outline: Floats, other_ink: Floats, reach: float) -> tuple[float, Floats]:
    """The reach, and the other ink within it of the outline.

    A reach that takes in too many neighbours is shortened, which only keeps more detail.
    """
    other_ink = np.reshape(other_ink, (-1, 2, 2))
    lines, stride = np.concatenate([outline, other_ink]), len(outline) // _SAMPLE + 1
    for _ in range(20 * (len(outline) * len(lines) > _MOST_PAIRS)):
        found = pairs_within(outline[::stride], lines, reach)[0]
        if len(found) * stride <= max(_MOST_PAIRS, 10 * len(outline)):
            break
        reach /= 2
    return reach, other_ink[marked(len(other_ink), pairs_within(other_ink, outline, reach)[0])]


def feet_on(segments: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Each segment's nearest place to its point: as a share of the way along, and as a point."""
    starts, runs = segments[:, 0], segments[:, 1] - segments[:, 0]
    lengths = np.hypot(*runs.T)
    along = ((points - starts) * unit(runs)).sum(axis=1) / np.where(lengths > 0, lengths, 1.0)
    shares = np.clip(along, 0, 1)
    return shares, starts + shares[:, None] * runs


def spans_within(these: Floats, those: Floats, reach: float) -> tuple[Floats, Floats]:
    """From what share of its length to what share each of `these` is near its one of `those`.

    What is near a segment is a disc at each end and a strip between. Their union is convex, so
    the three spans make one. An empty span runs from inf to −inf.
    """
    start, run = these[:, 0], these[:, 1] - these[:, 0]
    axis = those[:, 1] - those[:, 0]
    along = unit(axis)
    across = along[:, ::-1] * (1, -1)
    offset = start - those[:, 0]
    lengthwise = _span_between(_dot(offset, along), _dot(run, along), 0.0, np.hypot(*axis.T))
    sideways = _span_between(_dot(offset, across), _dot(run, across), -reach, reach)
    strip = np.maximum(lengthwise[0], sideways[0]), np.minimum(lengthwise[1], sideways[1])
    discs = [_span_in_disc(those[:, end] - start, run, reach) for end in (0, 1)]
    lows, highs = np.stack([strip, *discs], axis=1)
    is_real = lows <= highs
    return np.where(is_real, lows, np.inf).min(0), np.where(is_real, highs, -np.inf).max(0)


def length_of(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def _span_between(
    value: Floats, rate: Floats, least: float, most: Floats | float
) -> tuple[Floats, Floats]:
    with np.errstate(all="ignore"):  # a rate of zero gives all of the line, or none
        one, other = (least - value) / rate, (most - value) / rate
    return np.minimum(one, other), np.maximum(one, other)


def _span_in_disc(centre: Floats, run: Floats, radius: float) -> tuple[Floats, Floats]:
    heading, length = unit(run), np.hypot(*run.T)
    middle = _dot(centre, heading)
    with np.errstate(all="ignore"):  # a line that misses gives NaN
        half = np.sqrt(radius**2 - ((centre - middle[:, None] * heading) ** 2).sum(axis=1))
        is_dot_inside = (length == 0) & (half >= 0)
        low, high = (middle - half) / length, (middle + half) / length
    return np.where(is_dot_inside, 0.0, low), np.where(is_dot_inside, 1.0, high)


def _dot(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 0] + one[:, 1] * other[:, 1]
