"""Triangles for a round outline of very many corners."""

import numpy as np

from plotter.base.arrays import Floats, Ints

MANY_CORNERS = 1000


def halves_of(ring: Floats, tolerance: float) -> Ints | None:
    """A convex polygon's triangles, end to end, by cutting off every other corner in turn.

    Clipping its ears would take quadratic time, and make slivers that reach right across it.
    """
    left, found = np.arange(len(ring)), []
    while len(left) > 2:
        tips = np.arange(1, len(left), 2)
        found.append(left[(tips[:, None] + np.arange(-1, 2)) % len(left)])
        left = left[::2]
    triangles = np.concatenate(found)
    side, base = (ring[triangles[:, end]] - ring[triangles[:, 0]] for end in (1, 2))
    areas = side[:, 0] * base[:, 1] - side[:, 1] * base[:, 0]
    is_convex = (areas >= -tolerance * np.hypot(*base.T)).all()
    return triangles[areas > 0].ravel() if is_convex else None
