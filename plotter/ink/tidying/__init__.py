"""Making exact ink fit for a pen: fair outlines, and no line inside another."""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.ink.tidying.crowding import thinned

__all__ = ["tidied"]


def tidied(
    segments: Floats,
    layers: Ints,
    is_smooth: Flags,
    is_hidden: Flags,
    widths: Floats,
    contours: Floats,
    tolerance: float,
) -> tuple[Floats, Ints]:
    """(n, 2, 2) segments and their layers. `is_hidden` and the pens' `widths` go by layer.

    Only smooth lines are moved, or dropped for being short. One that is seen, but lies along none
    of the `contours`, may be only a wrinkle.
    """
    for hidden in (False, True):
        own = is_smooth & (is_hidden[layers] == hidden)
        if own.any():
            from plotter.ink.tidying.outlines import clean_outlines

            others = ~own & (is_hidden[layers] <= hidden)
            strokes, groups = clean_outlines(
                segments[own],
                layers[own],
                segments[others],
                None if hidden else contours,
                tolerance,
            )
            segments = np.concatenate([segments[~own], strokes.segments()])
            layers = np.r_[layers[~own], np.repeat(groups, np.diff(strokes.offsets) - 1)]
            is_smooth = np.r_[is_smooth[~own], np.ones(len(layers) - (~own).sum(), bool)]
    if left := thinned(segments, widths[layers], is_smooth, is_hidden[layers], layers):
        segments, layers, is_smooth = left[0], layers[left[1]], is_smooth[left[1]]
    if not is_smooth.any():
        return segments, layers
    from plotter.ink.tidying.stubs import are_specks

    is_kept = ~are_specks(segments, is_smooth, tolerance)
    return segments[is_kept], layers[is_kept]
