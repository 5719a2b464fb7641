"""The Bézier spans between stations, (n_bays, 4, n_vertices, 3): their slopes, noses and steps."""

from itertools import pairwise

import numpy as np

from maskline.hull.endings import Ending
from plotter.base.arrays import Flags, Floats
from plotter.splines.shape import bezier_spans

_WALL = 1e-5  # of the length: the thickness of a step in the deck


def vertex_slopes(v: Floats, points: Floats, knuckles: Flags, slopes: Floats) -> Floats:
    """(n_rows - 1, 4, n_bays, 2, 2): for the Bézier points between the rows too."""
    found = np.empty((len(v) - 1, 4, len(slopes), 2, 2))
    for bay, end in np.ndindex(len(slopes), 2):
        own, station = slopes[bay, end], bay + end
        secants = np.diff(own, axis=0) / np.diff(v)[:, None]
        before, after = secants[:-1], secants[1:]
        agree = before * after > 0
        smooth = np.where(agree, 2 * before * after / np.where(agree, before + after, 1), 0)
        moves = np.diff(points[station], axis=0).any(axis=1)
        is_sharp = (knuckles[station, 1:-1] | ~(moves[:-1] & moves[1:]))[:, None]
        twists = np.stack(
            [
                np.r_[secants[:1], np.where(is_sharp, after, smooth)],
                np.r_[np.where(is_sharp, before, smooth), secants[-1:]],
            ],
            axis=1,
        )
        found[:, :, bay, end] = bezier_spans(v, own, twists)
    return found


def bounded(polygons: Floats, slopes: Floats, corners: Flags, limits: Floats) -> Floats:
    """Slopes whose handles keep within the limits, and leave no hull where there is none."""
    thirds = np.maximum(np.diff(polygons[..., :1], axis=0) / 3, 1e-300)
    starts, ends = polygons[:-1, :, 1:], polygons[1:, :, 1:]
    low, high = (np.broadcast_to(own, starts.shape).copy() for own in limits.T)
    high[..., 0][(starts[..., 0] == 0) & (ends[..., 0] == 0)] = 0
    low, high = (
        np.minimum(low, np.minimum(starts, ends)),
        np.maximum(high, np.maximum(starts, ends)),
    )
    with np.errstate(over="ignore"):
        leaving = np.clip(slopes[:, 0], (low - starts) / thirds, (high - starts) / thirds)
        arriving = np.clip(slopes[:, 1], (ends - high) / thirds, (ends - low) / thirds)
    is_smooth = ~corners[1:-1, :, None] & (slopes[1:, 0] == slopes[:-1, 1])
    gentler = np.where(np.abs(leaving[1:]) < np.abs(arriving[:-1]), leaving[1:], arriving[:-1])
    leaving[1:], arriving[:-1] = (
        np.where(is_smooth, gentler, own) for own in (leaving[1:], arriving[:-1])
    )
    return np.stack([leaving, arriving], axis=1)


def round_off(spans: Floats, ending: Ending, vertices: slice) -> None:
    """The rows of a nose meet the centre plane squarely."""
    own = spans[min(ending.station, ending.next), :: ending.next - ending.station, vertices]
    own[2] = own[3]
    own[2, :, 0] -= 0.05 * (own[3, :, 0] - own[0, :, 0])
    own[2, :, 1] = 0.55 * np.minimum(own[1, :, 1], own[0, :, 1])


def keep_closed(spans: Floats) -> None:
    """A strake that has no width at either end of a bay has none between."""
    for bay in spans:
        is_new = np.r_[True, np.diff(bay[::3], axis=1).any(axis=(0, 2))]
        leader = np.maximum.accumulate(np.where(is_new, np.arange(len(is_new)), 0))
        leader[leader == 0] = (leader == 0).sum() - 1
        bay[:] = bay[:, leader]


def unsmooth(spans: Floats, x: Floats) -> Flags:
    """The stations whose vertices do not follow from the handles on either side."""
    steps = np.diff(x)[:, None, None]
    before, after = spans[:-1, 2], spans[1:, 1]
    implied = before + (after - before) * steps[:-1] / (steps[:-1] + steps[1:])
    gaps = np.abs(implied - spans[1:, 0]).max(axis=(1, 2))
    return np.r_[False, gaps > 1e-12 * np.abs(spans).max(), False]


def stepped(
    spans: Floats, x: Floats, is_triple: Flags, ending: Ending, first: int
) -> tuple[Floats, Floats, Flags]:
    """With the vertices above `first` cut off upright in the middle of the bay."""
    bay, falls = min(ending.station, ending.next), ending.next > ending.station
    wall = min(_WALL * np.ptp(x) / (x[bay + 1] - x[bay]), 0.1)
    cuts = np.array([0, 0.5 - wall / 2, 0.5 + wall / 2, 1])
    parts = np.array([_part_of_span(spans[bay], *ends) for ends in pairwise(cuts)])
    high = spans[bay, 0 if falls else 3]
    shares = np.r_[np.ones(4), np.linspace(1, 0, 4), np.zeros(4)].reshape(3, 4, 1, 1)
    rise = (shares if falls else 1 - shares) * (high[first:] - high[first])
    parts[:, :, first:] = parts[:, :, first : first + 1] + rise
    spans = np.concatenate([spans[:bay], parts, spans[bay + 1 :]])
    inner = x[bay] + cuts[1:3] * (x[bay + 1] - x[bay])
    return spans, np.insert(x, bay + 1, inner), np.insert(is_triple, bay + 1, [True, True])


def _part_of_span(span: Floats, start: float, stop: float) -> Floats:
    """The Bézier points between two parameters, by blossoming."""
    found = []
    for at in ((start,) * (3 - k) + (stop,) * k for k in range(4)):
        points = span
        for t in at:
            points = points[:-1] + t * np.diff(points, axis=0)
        found.append(points[0])
    return np.array(found)
