"""Many cubics at once, each as four Bézier coefficients on the last axis: values and roots."""

import numpy as np

from plotter.base.arrays import Floats

_HALVINGS = 48


def value(cubics: Floats, t: Floats) -> Floats:
    """Exact in sign wherever the coefficients agree in theirs."""
    a, b, c, d = np.moveaxis(cubics, -1, 0)
    s = 1 - t
    return s * s * (a * s + 3 * b * t) + t * t * (3 * c * s + d * t)


def root_between(cubics: Floats, low: Floats, high: Floats) -> Floats:
    """For (n, 4) cubics that are monotone there; without a root, the end that is nearer to one."""
    at_low, at_high = value(cubics, low), value(cubics, high)
    a, b, c, d = (cubics * np.where(at_high >= at_low, 1.0, -1.0)[:, None]).T
    linear, square, cube = 3 * (b - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)
    t, step = (low + high) / 2, (high - low) / 4
    for _ in range(_HALVINGS):
        t = t - np.copysign(step, ((cube * t + square) * t + linear) * t + a)
        step = step / 2
    nearer = np.where(np.abs(at_low) <= np.abs(at_high), low, high)
    return np.where(np.sign(at_low) * np.sign(at_high) < 0, t, nearer)


def roots(cubics: Floats) -> Floats:
    """(n, 3): where (n, 4) cubics change sign between 0 and 1, with 1 for each root they lack."""
    ends = np.c_[np.zeros(len(cubics)), turning_points(cubics), np.ones(len(cubics))]
    signs = np.sign(value(cubics[:, None], ends))
    crossing = (signs[:, :-1] * signs[:, 1:] < 0) | ((signs[:, 1:] == 0) & (ends[:, 1:] < 1))
    row, part = np.nonzero(crossing)
    found = np.ones((len(cubics), 3))
    found[row, part] = root_between(cubics[row], ends[row, part], ends[row, part + 1])
    return np.sort(found, axis=1)


def turning_points(cubics: Floats) -> Floats:
    """(n, 2), in order, with 1 for those that are not between 0 and 1."""
    p, q, r = np.diff(cubics, axis=1).T
    a, half_b = p - 2 * q + r, q - p
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        larger = -(half_b + np.copysign(np.sqrt(half_b**2 - a * p), half_b))
        found = np.c_[larger / a, p / larger]
    return np.sort(np.where((found > 0) & (found < 1), found, 1.0), axis=1)
