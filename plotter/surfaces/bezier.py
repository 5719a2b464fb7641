"""Bicubic patches in Bézier form: (n, 4, 4, 3) control points, along u and then along w."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, lengths_of, unit

# The Bézier points of a span, from its Hermite form [P0, P1, P0', P1'].
FROM_HERMITE = np.array([[1, 0, 0, 0], [1, 0, 1 / 3, 0], [0, 1, 0, -1 / 3], [0, 1, 0, 0]])
# The Bézier points of a span's two halves, which share the middle one.
HALVES = (
    np.array([[8, 0, 0, 0], [4, 4, 0, 0], [2, 4, 2, 0], [1, 3, 3, 1],
              [0, 2, 4, 2], [0, 0, 4, 4], [0, 0, 0, 8]]) / 8
)  # fmt: skip
_BATCH = 4096  # patches gathered at once, so that they stay in the cache


def from_hermite(boundary: ArrayLike) -> Floats:
    """From (…, 4, 4, 3) boundary matrices [[P, Pw], [Pu, Puw]], each block 2 × 2 corners."""
    return in_w(FROM_HERMITE, in_u(FROM_HERMITE, np.asarray(boundary, dtype=np.float64)))


def in_u(matrix: Floats, patches: Floats) -> Floats:
    """The rows of control points, combined by a matrix."""
    *batch, rows, columns, size = patches.shape
    combined = matrix @ patches.reshape(*batch, rows, columns * size)
    return combined.reshape(*batch, len(matrix), columns, size)


def in_w(matrix: Floats, patches: Floats) -> Floats:
    """The columns of control points, combined by a matrix."""
    return matrix @ patches


def bernstein(t: ArrayLike, degree: int = 3) -> Floats:
    """(…, degree + 1): the weights of a span's control points."""
    after = np.asarray(t, dtype=np.float64)
    weights = [comb(degree, k) * after**k * (1 - after) ** (degree - k) for k in range(degree + 1)]
    return np.stack(weights, axis=-1)


def evaluate(
    patches: Floats, chosen: Ints, u: Floats, w: Floats, order: tuple[int, int] = (0, 0)
) -> Floats:
    """(m, 3): the point, or the derivative of this order, of each chosen patch at its (u, w)."""
    net = np.diff(np.diff(patches, order[0], axis=1), order[1], axis=2)
    factor = (1, 3, 6, 6)[order[0]] * (1, 3, 6, 6)[order[1]]
    net = factor * net.reshape(len(net), -1, 3)
    values = np.empty((len(chosen), 3))
    for start in range(0, len(chosen), _BATCH):
        part = slice(start, start + _BATCH)
        along_u, along_w = bernstein(u[part], 3 - order[0]), bernstein(w[part], 3 - order[1])
        weights = (along_u[:, :, None] * along_w[:, None, :]).reshape(len(along_u), 1, -1)
        values[part] = (weights @ net[chosen[part]])[:, 0]
    return values


def normals(patches: Floats, chosen: Ints, u: Floats, w: Floats) -> Floats:
    """(m, 3): unit Pu × Pw. Where that vanishes, as on a collapsed edge, its limit from inside."""
    typical = np.prod(side_lengths(patches), axis=0)
    found = np.zeros((len(chosen), 3))
    open_ = np.arange(len(chosen))
    for inset in (0.0, 1e-7, 1e-4, 1e-2):
        at = chosen[open_], u[open_] + inset * (0.5 - u[open_]), w[open_] + inset * (0.5 - w[open_])
        crossed = np.cross(evaluate(patches, *at, (1, 0)), evaluate(patches, *at, (0, 1)))
        found[open_] = crossed
        open_ = open_[lengths_of(crossed) <= 1e-9 * typical[at[0]]]
        if not len(open_):
            break
    return unit(found)


def side_lengths(patches: Floats) -> Floats:
    """(2, n): the mean length of the control polygons along u, and of those along w."""
    return np.array([lengths_of(np.diff(patches, axis=k)).sum(axis=(1, 2)) / 4 for k in (1, 2)])
