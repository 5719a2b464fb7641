"""Cutting segments down to a box."""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.view import Box


def clipped(segments: Floats, box: Box) -> tuple[Floats, Ints]:
    """The parts of (n, 2, 2) segments that are in the box, in order, and which they came from."""
    corners = np.reshape(box, (2, 2))
    start, step = segments[:, :1], segments[:, 1:] - segments[:, :1]
    moves = step[:, 0] != 0
    crossings = np.sort((corners - start) / np.where(step == 0, 1.0, step), axis=1)
    enters = np.where(moves, crossings[:, 0], 0.0).max(axis=1, initial=0.0)
    leaves = np.where(moves, crossings[:, 1], 1.0).min(axis=1, initial=1.0)
    between = (corners[0] <= start[:, 0]) & (start[:, 0] <= corners[1])
    kept = np.flatnonzero((enters < leaves) & (moves | between).all(axis=1))
    shares = np.stack([enters[kept], leaves[kept]], axis=1)[..., None]
    ends = np.where(shares == 1, segments[kept], start[kept] + shares * step[kept])
    return np.clip(ends, corners[0], corners[1]), kept
