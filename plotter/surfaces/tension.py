"""Nielson's nu-splines: piecewise cubics that a tension at each knot pulls towards their polygon.

At a knot P''(t+) − P''(t−) = ν P'(t). Every row of the system is twice as heavy on its diagonal as
off it, so each sweep of Jacobi's iteration gains a bit. That solves any number of open, closed and
broken curves at once, in whatever order their spans are listed.
"""

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints

FREE = -1  # the end of a span that no other continues
_SWEEPS = 54


def spline(
    points: Floats,
    knots: Floats,
    tensions: ArrayLike = 0.0,
    *,
    corners: ArrayLike = False,
    given: Floats | None = None,
    closed: bool = False,
) -> Floats:
    """(n − 1, 2, …): dP/dt at the start and the end of each span through (n, …) points.

    A corner is a free end for the spans on both sides. `given` has the shape of `points`: each of
    its numbers fixes that part of a tangent, unless it is NaN. A closed curve lists its first
    point again as its last.
    """
    count = len(points)
    knot = np.arange(1, 2 * count - 1) // 2  # of each end of each span
    joined = np.arange(len(knot)) + np.tile([-1, 1], count - 1)
    joined[[0, -1]] = (len(knot) - 1, 0) if closed else FREE
    knot[-1] = 0 if closed else knot[-1]
    joined[np.broadcast_to(corners, count)[knot]] = FREE
    forwards = np.tile([[1.0], [-1.0]], (count - 1, 1))
    found = tangents(
        np.diff(points.reshape(count, -1), axis=0),
        np.diff(knots),
        joined,
        np.broadcast_to(tensions, count)[knot],
        None if given is None else given.reshape(count, -1)[knot] * forwards,
    )
    return (found * forwards).reshape(count - 1, 2, *points.shape[1:])


def tangents(
    chords: Floats,
    steps: Floats,
    joined: Ints,
    tensions: ArrayLike = 0.0,
    given: Floats | None = None,
    *,
    parabolic: bool = False,
) -> Floats:
    """(2 n, k): for both ends of n spans, the tangent that points into the span.

    Span s has the ends 2 s and 2 s + 1, a chord from the one to the other, and a step in t.
    `joined` names the end that continues each. A free end has no curvature; or, if `parabolic`,
    keeps that of its span, which suits points that were sampled from a smooth shape.
    """
    step = np.repeat(steps, 2)[:, None]
    slopes = np.stack([chords, -chords], axis=1).reshape(len(step), -1) / step
    far, free = np.arange(len(step)) ^ 1, np.flatnonzero(joined == FREE)
    weights = 2 / step + np.where(joined[:, None] == FREE, 0, 2 / step[joined])
    weights += np.reshape(tensions, (-1, 1)) / 2
    found, thrice = slopes, 3 * slopes
    pulls = np.zeros((len(step) + 1, slopes.shape[1]))  # FREE picks the last, which stays zero
    for _ in range(_SWEEPS):
        np.divide(thrice + found.take(far, axis=0), step, out=pulls[:-1])
        found = (pulls[:-1] - pulls.take(joined, axis=0)) / weights
        if parabolic:
            found[free] = 2 * slopes[free] + found[far[free]]
        if given is not None:
            found = np.where(np.isnan(given), found, given)
    return found
