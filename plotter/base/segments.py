"""Points against straight segments, in any number of dimensions. The arrays broadcast."""

import numpy as np

from plotter.base.arrays import Floats, dots, lengths_of


def share_along(offsets: Floats, chords: Floats) -> Floats:
    """How far along a chord's line, from 0 to 1 within it, is the foot of a point at this offset
    from its start. A chord of no length gives 0."""
    return dots(offsets, chords) / np.maximum(dots(chords, chords), np.finfo(float).tiny)


def distances_from(offsets: Floats, chords: Floats) -> Floats:
    """From points at these offsets from the starts of chords, to the chords."""
    return lengths_of(offsets - share_along(offsets, chords).clip(0, 1)[..., None] * chords)
