"""Slopes for cubics that pass through points and keep their shape.

They are those of the smooth spline wherever that behaves. Where it would ring, they are limited:
flats and straight runs stay as they are, and nothing overshoots beside them.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_banded

from plotter.base.arrays import Flags, Floats

_ROUNDING = 1e-9
_EVEN_BENDING = 3.5  # the most that bending may vary about a crest that lies between two points
_LONG_FLAT = 1.5  # equal values this much farther apart than their neighbours are a flat


def graph_slopes(at: Floats, values: Floats, corners: Flags, limits: Floats) -> Floats:
    """(n - 1, 2): the slope at the start and end of each span. Values keep within two `limits`."""

    def limited(t: Floats, y: Floats, slopes: Floats) -> Floats:
        steady = _without_new_bends(slopes[:, 0], np.diff(y[:, 0]) / np.diff(t))
        return _without_overshoot(steady, t, y[:, 0], limits)[:, None]

    return _slopes(at, values[:, None], corners, limited)[..., 0]


def curve_slopes(at: Floats, points: Floats, corners: Flags, limits: Floats) -> Floats:
    """(n - 1, 2, 2): the same for a plane curve. A point that is repeated must be a corner."""

    def limited(t: Floats, path: Floats, slopes: Floats) -> Floats:
        smooth, chords = slopes @ np.array([1, 1j]), np.diff(path, axis=0) @ np.array([1, 1j])
        headings = np.unwrap(np.angle(chords))
        off_chord = np.angle(smooth * np.r_[chords, chords[-1]].conj())
        angles = _without_new_bends(np.r_[headings, headings[-1]] + off_chord, headings)
        speeds = _near_chord_speeds(np.abs(smooth), np.abs(chords) / np.diff(t))
        wanted = speeds[:, None] * np.c_[np.cos(angles), np.sin(angles)]
        allowed = [_without_overshoot(wanted[:, k], t, path[:, k], limits[k]) for k in (0, 1)]
        return _shortened(wanted, np.array(allowed).T)

    return _slopes(at, points, corners, limited)


def bezier_spans(at: Floats, values: Floats, slopes: Floats) -> Floats:
    """(n - 1, 4, …): the Bézier points of the cubics with these values and slopes."""
    handles = (slopes.T * np.diff(at) / 3).T
    starts, ends = values[:-1], values[1:]
    return np.stack([starts, starts + handles[:, 0], ends - handles[:, 1], ends], axis=1)


def kinks(at: Floats, values: Floats) -> Flags:
    """The points at which two straight runs meet, each of three points or more."""
    secants = np.diff(values) / np.diff(at)
    turns = np.abs(np.diff(secants))
    found = np.zeros(len(at), bool)
    sharp = turns[1:-1] > 50 * np.maximum(turns[:-2], turns[2:])
    found[2:-2] = sharp & (turns[1:-1] > 0.02)
    return found


def _slopes(
    at: Floats, values: Floats, corners: Flags, limited: Callable[[Floats, Floats, Floats], Floats]
) -> Floats:
    found = []
    for first, last in pairwise([0, *(np.flatnonzero(corners[1:-1]) + 1).tolist(), len(at) - 1]):
        t, y = at[first : last + 1], values[first : last + 1]
        slopes = np.repeat((y[1:2] - y[:1]) / (t[1] - t[0]), 2, axis=0)
        if len(t) > 2:
            free = _spline_slopes(t, y, np.zeros(len(t), bool), np.zeros_like(y))
            slopes = limited(t, y, free)
            # Ringing spreads from where it is worst: hold those slopes, and find the rest again.
            change = np.abs(slopes - free).max(axis=1)
            beside = np.pad(change, 1)
            held = (change > _ROUNDING * np.abs(free).max()) & (change >= beside[:-2] / 2)
            held &= change >= beside[2:] / 2
            if held.any() and len(t) > 3:
                slopes = limited(t, y, _spline_slopes(t, y, held, slopes))
        found.append(np.stack([slopes[:-1], slopes[1:]], axis=1))
    return np.concatenate(found)


def _spline_slopes(at: Floats, values: Floats, held: Flags, given: Floats) -> Floats:
    """With curvature continuous wherever the slope is not held, and not-a-knot ends."""
    h = np.diff(at)
    secants = np.diff(values, axis=0) / h[:, None]
    rows, sides = np.zeros((len(at), 3)), np.empty_like(values)
    rows[1:-1] = np.c_[h[1:], 2 * (h[:-1] + h[1:]), h[:-1]]
    sides[1:-1] = 3 * (h[1:, None] * secants[:-1] + h[:-1, None] * secants[1:])
    for end, inner, way in ((0, 1, 1), (-1, -2, -1)):
        near, far = h[end], h[inner]
        if len(at) == 3 or held[inner]:  # the end span is a parabola
            rows[end], sides[end] = (0, 1, 1)[::way], 2 * secants[end]
        else:
            rows[end] = (0, far, near + far)[::way]
            weighted = (3 * near + 2 * far) * far * secants[end] + near**2 * secants[inner]
            sides[end] = weighted / (near + far)
    rows[held], sides[held] = (0, 1, 0), given[held]
    bands = np.array([np.roll(rows[:, 2], 1), rows[:, 1], np.roll(rows[:, 0], -1)])
    return solve_banded((1, 1), bands, sides)


def _near_chord_speeds(speeds: Floats, chord_speeds: Floats) -> Floats:
    """Parameters that suit a curve badly must not make it loop or stall."""
    slower = np.minimum(np.r_[chord_speeds[0], chord_speeds], np.r_[chord_speeds, chord_speeds[-1]])
    return np.clip(speeds, 0.2 * slower, 2.2 * slower)


def _without_new_bends(slopes: Floats, secants: Floats) -> Floats:
    """Slopes, or headings, that bend only as the chords do. A straight run stays straight."""
    turns = np.diff(secants)
    turns[np.abs(turns) <= _ROUNDING * np.abs(secants).max()] = 0
    # A span's far end turns little either because the curve is straight, or because it inflects.
    padded = np.pad(turns, 2, constant_values=np.nan)
    far_back, back, ahead, far_ahead = padded[:-4], padded[1:-3], padded[3:-1], padded[4:]

    def reach(near: Floats, far: Floats) -> Floats:
        inflects = (far * turns < 0) & (near != 0) & (np.abs(far) > 0.2 * np.abs(turns))
        return np.where(inflects | np.isnan(near), np.inf, 2 * np.abs(near))

    before, after = reach(back, far_back), reach(ahead, far_ahead)
    spare = np.where(back * ahead < 0, np.minimum(np.abs(back), np.abs(ahead)) / 4, 0)
    spare = np.where(turns == 0, 0, spare)
    low, high = np.minimum(secants[:-1], secants[1:]), np.maximum(secants[:-1], secants[1:])
    inner = np.clip(slopes[1:-1], low - spare, high + spare)
    from_back = np.clip(inner, secants[:-1] - before, secants[:-1] + before)
    from_ahead = np.clip(inner, secants[1:] - after, secants[1:] + after)
    # Where both spans are nearly straight they cannot both be obeyed: the straighter one leads.
    torn = before + after < np.abs(turns)
    shared = secants[:-1] + turns * _ratio(before, np.where(torn, before + after, np.inf))
    inner = np.where(torn, shared, np.where(from_back != inner, from_back, from_ahead))
    first = _clipped(slopes[0], secants[0], secants[0] - 2 * turns[0])
    last = _clipped(slopes[-1], secants[-1], secants[-1] + 2 * turns[-1])
    return np.r_[first, inner, last]


def _ratio(part: Floats, whole: Floats) -> Floats:
    usable = np.isfinite(whole) & (whole > 0)
    return np.divide(part, whole, out=np.full(len(part), 0.5), where=usable)


def _clipped(value: float, one: float, other: float) -> float:
    return min(max(value, min(one, other)), max(one, other))


def _without_overshoot(slopes: Floats, at: Floats, values: Floats, limits: Floats) -> Floats:
    """Slopes that keep each span's Bézier points between its ends, but for a true crest."""
    thirds, crest = np.diff(at) / 3, _crests(at, values)
    least = np.minimum(values[:-1], values[1:])
    floor = np.minimum(least, limits[0])  # a point that only gives a heading may be past the limit
    low = np.maximum(least + np.minimum(crest, 0), floor)
    high = np.minimum(np.maximum(values[:-1], values[1:]) + np.maximum(crest, 0), limits[1])
    slopes = slopes.copy()
    slopes[:-1] = np.clip(slopes[:-1], (low - values[:-1]) / thirds, (high - values[:-1]) / thirds)
    slopes[1:] = np.clip(slopes[1:], (values[1:] - high) / thirds, (values[1:] - low) / thirds)
    return slopes


def _crests(at: Floats, values: Floats) -> Floats:
    """How far each span may swell beyond its ends: only where its neighbours all bend alike."""
    steps = np.diff(at)
    if len(at) < 5:
        return np.zeros(len(steps))
    bends = np.diff(np.diff(values) / steps) / (steps[:-1] + steps[1:])
    around = np.lib.stride_tricks.sliding_window_view(np.pad(bends, 2, mode="reflect"), 4)
    least, most = np.abs(around).min(axis=1), np.abs(around).max(axis=1)
    even = (np.abs(np.sign(around).sum(axis=1)) == 4) & (most <= _EVEN_BENDING * least)
    beside = np.pad(steps, 1, mode="edge")
    flat = (np.diff(values) == 0) & (steps > _LONG_FLAT * np.minimum(beside[:-2], beside[2:]))
    flat[[0, -1]] |= np.diff(values)[[0, -1]] == 0
    return np.where(even & ~flat, -np.sign(around[:, 0]) * most * steps**2 / 2, 0)


def _shortened(wanted: Floats, allowed: Floats) -> Floats:
    """Vectors within what is allowed: shortened, so as to keep their heading, unless by much."""
    matters = np.abs(wanted) > _ROUNDING * np.abs(wanted).max(axis=1, keepdims=True)
    shares = np.divide(allowed, wanted, out=np.ones_like(wanted), where=matters)
    share = np.maximum(shares.min(axis=1, keepdims=True), 0.6)
    kept = np.where(shares.min(axis=1, keepdims=True) > 0, wanted * share, wanted)
    return np.where(np.abs(kept) < np.abs(allowed), kept, allowed)
