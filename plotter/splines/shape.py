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
    """(n - 1, 2, …): the slope at the start and end of each span, for (n, …) values.

    Each column is a graph of its own, which keeps within the two `limits`.
    """

    def limited(t: Floats, y: Floats, slopes: Floats) -> Floats:
        steady = _without_new_bends(slopes[..., 0], np.diff(y[..., 0], axis=0) / _steps(t))
        return _without_overshoot(steady, t, y[..., 0], limits)[..., None]

    found = _slopes(at, values.reshape(len(at), -1, 1), corners, limited)
    return found.reshape(len(at) - 1, 2, *values.shape[1:])


def curve_slopes(at: Floats, points: Floats, corners: Flags, limits: Floats) -> Floats:
    """(n - 1, 2, 2): the same for a plane curve. A point that is repeated must be a corner."""

    def limited(t: Floats, paths: Floats, slopes: Floats) -> Floats:
        path = paths[:, 0]
        smooth, chords = slopes[:, 0] @ (1, 1j), np.diff(path, axis=0) @ (1, 1j)
        headings = np.unwrap(np.angle(chords))
        off_chord = np.angle(smooth * np.r_[chords, chords[-1]].conj())
        free = np.r_[headings, headings[-1]] + off_chord
        angles = _without_new_bends(free[:, None], headings[:, None])[:, 0]
        speeds = _near_chord_speeds(np.abs(smooth), np.abs(chords) / np.diff(t))
        wanted = speeds[:, None] * np.c_[np.cos(angles), np.sin(angles)]
        return _shortened(wanted, _without_overshoot(wanted, t, path, limits.T))[:, None]

    return _slopes(at, points[:, None], corners, limited)[:, :, 0]


def bezier_spans(at: Floats, values: Floats, slopes: Floats) -> Floats:
    """(n - 1, 4, …): the Bézier points of the cubics with these values and slopes."""
    handles = (slopes.T * np.diff(at) / 3).T
    starts, ends = values[:-1], values[1:]
    return np.stack([starts, starts + handles[:, 0], ends - handles[:, 1], ends], axis=1)


def kinks(at: Floats, values: Floats) -> Flags:
    """Those of (n, k) values at which two straight runs meet, each of three points or more."""
    turns = np.abs(np.diff(np.diff(values, axis=0) / _steps(at), axis=0))
    found = np.zeros(values.shape, bool)
    sharp = turns[1:-1] > 50 * np.maximum(turns[:-2], turns[2:])
    found[2:-2] = sharp & (turns[1:-1] > 0.02)
    return found


def _steps(at: Floats) -> Floats:
    return np.diff(at)[:, None]


def _between(values: Floats, filler: float, count: int = 1) -> Floats:
    """With so many rows of the filler before and after."""
    ends = np.full((count, *values.shape[1:]), filler)
    return np.concatenate([ends, values, ends])


def _slopes(
    at: Floats, values: Floats, corners: Flags, limited: Callable[[Floats, Floats, Floats], Floats]
) -> Floats:
    """For (n, k, dimensions) points of k curves."""
    found = []
    for first, last in pairwise([0, *(np.flatnonzero(corners[1:-1]) + 1).tolist(), len(at) - 1]):
        t, y = at[first : last + 1], values[first : last + 1]
        slopes = np.repeat((y[1:2] - y[:1]) / (t[1] - t[0]), 2, axis=0)
        if len(t) > 2:
            free = _spline_slopes(t, y, np.zeros(y.shape[:2], bool), np.zeros_like(y))
            slopes = limited(t, y, free)
            # Ringing spreads from where it is worst: hold those slopes, and find the rest again.
            change = np.abs(slopes - free).max(axis=2)
            beside = _between(change, 0)
            held = change > _ROUNDING * np.abs(free).max(axis=(0, 2))
            held &= (change >= beside[:-2] / 2) & (change >= beside[2:] / 2)
            if held.any() and len(t) > 3:
                slopes = limited(t, y, _spline_slopes(t, y, held, slopes))
        found.append(np.stack([slopes[:-1], slopes[1:]], axis=1))
    return np.concatenate(found)


def _spline_slopes(at: Floats, values: Floats, held: Flags, given: Floats) -> Floats:
    """With curvature continuous wherever the slope is not held, and not-a-knot ends."""
    h = np.diff(at)[:, None, None]
    secants = np.diff(values, axis=0) / h
    rows, sides = np.zeros((*held.shape, 3)), np.empty_like(values)
    rows[1:-1] = np.concatenate([h[1:], 2 * (h[:-1] + h[1:]), h[:-1]], axis=2)
    sides[1:-1] = 3 * (h[1:] * secants[:-1] + h[:-1] * secants[1:])
    for end, inner, way in ((0, 1, 1), (-1, -2, -1)):
        near, far = h[end].item(), h[inner].item()
        is_parabola = (held[inner] | (len(at) == 3))[:, None]
        weighted = (3 * near + 2 * far) * far * secants[end] + near**2 * secants[inner]
        rows[end] = np.where(is_parabola, (0, 1, 1)[::way], (0, far, near + far)[::way])
        sides[end] = np.where(is_parabola, 2 * secants[end], weighted / (near + far))
    rows[held], sides[held] = (0, 1, 0), given[held]
    # The curves stand end to end in one system, in which nothing links one to the next.
    below, middle, above = rows.T.reshape(3, -1)
    bands = np.array([np.roll(above, 1), middle, np.roll(below, -1)])
    solved = solve_banded((1, 1), bands, sides.swapaxes(0, 1).reshape(len(middle), -1))
    return solved.reshape(-1, len(at), values.shape[2]).swapaxes(0, 1)


def _near_chord_speeds(speeds: Floats, chord_speeds: Floats) -> Floats:
    """Parameters that suit a curve badly must not make it loop or stall."""
    slower = np.minimum(np.r_[chord_speeds[0], chord_speeds], np.r_[chord_speeds, chord_speeds[-1]])
    return np.clip(speeds, 0.2 * slower, 2.2 * slower)


def _without_new_bends(slopes: Floats, secants: Floats) -> Floats:
    """Slopes, or headings, that bend only as the chords do. A straight run stays straight."""
    turns = np.diff(secants, axis=0)
    turns[np.abs(turns) <= _ROUNDING * np.abs(secants).max(axis=0)] = 0
    # A span's far end turns little either because the curve is straight, or because it inflects.
    padded = _between(turns, np.nan, 2)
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
    return np.vstack([first, inner, last])


def _ratio(part: Floats, whole: Floats) -> Floats:
    usable = np.isfinite(whole) & (whole > 0)
    return np.divide(part, whole, out=np.full(part.shape, 0.5), where=usable)


def _clipped(values: Floats, one: Floats, other: Floats) -> Floats:
    return np.clip(values, np.minimum(one, other), np.maximum(one, other))


def _without_overshoot(slopes: Floats, at: Floats, values: Floats, limits: Floats) -> Floats:
    """Slopes that keep each span's Bézier points between its ends, but for a true crest."""
    thirds, crest = _steps(at) / 3, _crests(at, values)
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
    steps, rises = _steps(at), np.diff(values, axis=0)
    if len(at) < 5:
        return np.zeros(rises.shape)
    bends = np.diff(rises / steps, axis=0) / (steps[:-1] + steps[1:])
    mirrored = np.concatenate([bends[2:0:-1], bends, bends[-2:-4:-1]])
    around = np.stack([mirrored[k : k + len(steps)] for k in range(4)])
    least, most = np.abs(around).min(axis=0), np.abs(around).max(axis=0)
    even = (np.abs(np.sign(around).sum(axis=0)) == 4) & (most <= _EVEN_BENDING * least)
    beside = np.concatenate([steps[:1], steps, steps[-1:]])
    flat = (rises == 0) & (steps > _LONG_FLAT * np.minimum(beside[:-2], beside[2:]))
    flat[[0, -1]] |= rises[[0, -1]] == 0
    return np.where(even & ~flat, -np.sign(around[0]) * most * steps**2 / 2, 0)


def _shortened(wanted: Floats, allowed: Floats) -> Floats:
    """Vectors within what is allowed: shortened, so as to keep their heading, unless by much."""
    matters = np.abs(wanted) > _ROUNDING * np.abs(wanted).max(axis=1, keepdims=True)
    shares = np.divide(allowed, wanted, out=np.ones_like(wanted), where=matters)
    share = np.maximum(shares.min(axis=1, keepdims=True), 0.6)
    kept = np.where(shares.min(axis=1, keepdims=True) > 0, wanted * share, wanted)
    return np.where(np.abs(kept) < np.abs(allowed), kept, allowed)
