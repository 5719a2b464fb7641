"""Points as tuples, for kernels."""

import numpy as np

from plotter.base.arrays import Floats
from plotter.base.compiled import inlined

Point = tuple[float, float, float]
X, Y, Z = 0, 1, 2


@inlined
def point_at(points: Floats, row: int) -> Point:
    unsigned = np.uintp(row)  # which spares numba its test for an index from the end
    return points[unsigned, X], points[unsigned, Y], points[unsigned, Z]


@inlined
def minus(p: Point, q: Point) -> Point:
    return (p[X] - q[X], p[Y] - q[Y], p[Z] - q[Z])


@inlined
def dot(p: Point, q: Point) -> float:
    return p[X] * q[X] + p[Y] * q[Y] + p[Z] * q[Z]


@inlined
def cross(p: Point, q: Point) -> Point:
    return (p[Y] * q[Z] - p[Z] * q[Y], p[Z] * q[X] - p[X] * q[Z], p[X] * q[Y] - p[Y] * q[X])


@inlined
def between(p: Point, q: Point, share: float) -> Point:
    return (
        p[X] + share * (q[X] - p[X]),
        p[Y] + share * (q[Y] - p[Y]),
        p[Z] + share * (q[Z] - p[Z]),
    )


@inlined
def snapped(value: float, tolerance: float) -> float:
    return value if abs(value) > tolerance else 0.0


@inlined
def sampled(start: int, stop: int, number: int) -> int:
    """Golden-ratio steps spread evenly, and do not fall in with the rows of a regular mesh."""
    return start + int((number * 0.6180339887 % 1) * (stop - start))
