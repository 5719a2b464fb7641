"""Clamped knot vectors, their basis, and the Oslo algorithm. An order is a degree plus one."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline

from plotter.base.arrays import Floats, frozen
from plotter.errors import MasklineError

DEEPEST = 10


def checked(knots: ArrayLike, count: int) -> Floats:
    """A read-only copy of knots that suit `count` vertices. Their number gives the order."""
    vector = np.array(knots, dtype=np.float64)
    order = vector.size - count
    if vector.ndim != 1 or not 2 <= order <= count:
        raise MasklineError(f"{count} vertices need from {count + 2} to {2 * count} knots")
    if not np.isfinite(vector).all() or (np.diff(vector) < 0).any():
        raise MasklineError("knots must be finite, and must not decrease")
    repeats = np.unique(vector, return_counts=True)[1]
    if repeats[0] != order or repeats[-1] != order or (repeats[1:-1] >= order).any():
        raise MasklineError(f"the end knots must come {order} times, and the others fewer")
    return frozen(vector)


def uniform(count: int, order: int = 4) -> Floats:
    """Evenly spaced from 0 to 1."""
    if not 2 <= order <= count:
        raise MasklineError(f"the order must be from 2 to the number of vertices, not {order}")
    return np.pad(np.linspace(0, 1, count - order + 2), order - 1, mode="edge")


def order_of(knots: Floats) -> int:
    return int(np.count_nonzero(knots == knots[0]))


def basis(knots: Floats, at: ArrayLike, derivative: int = 0) -> Floats:
    """(…, n_vertices): each vertex's weight. At a knot, that of the span which begins there."""
    order = order_of(knots)
    return BSpline(knots, np.eye(len(knots) - order), order - 1)(at, derivative)


def greville(knots: Floats) -> Floats:
    """The parameter at which each vertex pulls hardest, near enough."""
    windows = np.lib.stride_tricks.sliding_window_view(knots[1:-1], order_of(knots) - 1)
    return windows.mean(axis=1)


def creases(knots: Floats) -> Floats:
    """The inner knots that are repeated often enough to allow a corner."""
    values, repeats = np.unique(knots, return_counts=True)
    return values[repeats == order_of(knots) - 1]


def within_spans(knots: Floats, shares: ArrayLike) -> Floats:
    """The parameters at these shares of every span that is not empty, in order."""
    ends = np.unique(knots)
    return (ends[:-1, None] + np.diff(ends)[:, None] * np.asarray(shares)).ravel()


def halved(knots: Floats, depth: int) -> Floats:
    """With every span cut in two, `depth` times over."""
    if not 0 <= depth <= DEEPEST:
        raise MasklineError(f"the depth of refinement must be from 0 to {DEEPEST}, not {depth}")
    return np.sort(np.r_[knots, within_spans(knots, np.arange(1, 2**depth) / 2**depth)])


def for_bezier(knots: Floats) -> Floats:
    """With every inner knot repeated until the vertices are the spans' Bézier points."""
    return np.r_[knots[0], np.repeat(np.unique(knots), order_of(knots) - 1), knots[-1]]


def oslo(knots: Floats, finer: Floats) -> Floats:
    """(n_new, n_old): the matrix that gives the same spline's vertices on `finer` knots."""
    order = order_of(knots)
    values, repeats = np.unique(knots, return_counts=True)
    kept = np.searchsorted(finer, values, "right") - np.searchsorted(finer, values, "left")
    if (kept < repeats).any() or (finer[0], finer[-1]) != (knots[0], knots[-1]):
        raise MasklineError("the new knots must include the old ones, and have the same ends")
    rows = np.arange(len(finer) - order)[:, None]
    span = np.searchsorted(knots, finer[rows], "right") - 1
    weights = np.ones((len(rows), 1))
    for level in range(1, order):
        first = span + np.arange(1 - level, 1)
        share = (finer[rows + level] - knots[first]) / (knots[first + level] - knots[first])
        stays, moves = weights * (1 - share), weights * share
        weights = np.pad(stays, ((0, 0), (0, 1))) + np.pad(moves, ((0, 0), (1, 0)))
    matrix = np.zeros((len(rows), len(knots) - order))
    matrix[rows, span + np.arange(1 - order, 1)] = weights
    return matrix
