"""Depth cueing: the farther a line, the lower its intensity."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from devices.framebuffer.depth import nearness
from devices.refresh import compiler
from devices.refresh import words as vt
from devices.refresh.light_pen import nearest_points
from devices.screen import Viewport
from maskline.viewer.wire_frame import WireFrame
from plotter.base.arrays import Floats, Ints, owners_of, ranges
from plotter.drawing import Drawing
from plotter.model import Model
from plotter.view import View

FARTHEST, NEAREST = 0, 6  # intensities
COARSENESS = 4  # pixels each way to a sample of the surface's depth


def cued_wire_frame(wires: WireFrame, viewport: Viewport) -> Ints:
    def heights(edges: Ints, middles: Floats) -> Floats:
        return wires.heights_at(edges, nearest_points(wires.segments[edges], middles)[1])

    return _cued(wires.segments, viewport, heights)


def cued_drawing(drawing: Drawing, model: Model, view: View, viewport: Viewport) -> Ints:
    """A drawing has no depth, so each line takes that of the surface that it lies on."""
    width, height = (side // COARSENESS for side in viewport.size)
    coarse = Viewport((width, height), viewport.centre, viewport.scale / COARSENESS)
    # The nearest round about, since an outline has the surface on one side only.
    padded = np.pad(nearness(model, view, coarse)[::-1], 1, mode="edge")
    around = sliding_window_view(padded, (3, 3))

    def heights(_: Ints, middles: Floats) -> Floats:
        x, y = np.clip(coarse.to_screen(middles).astype(int), 0, (width - 1, height - 1)).T
        return around[y, x].max(axis=(1, 2))

    return _cued(drawing.segments(), viewport, heights)


def _cued(segments: Floats, viewport: Viewport, heights: Callable[[Ints, Floats], Floats]) -> Ints:
    """Words for the segments, cut into short vectors so that a long one fades along its length."""
    placed, kept = viewport.clipped(segments)
    steps = placed[:, 1] - placed[:, 0]
    counts = (np.abs(steps).max(axis=1) // (vt.LONGEST_SHORT_VECTOR - 1)).astype(np.int64) + 1
    owners = owners_of(counts)
    shares = (ranges(np.zeros_like(counts), counts)[:, None] + (0, 1)) / counts[owners, None]
    pieces = viewport.to_picture(placed[owners, :1] + shares[..., None] * steps[owners, None])
    levels = _intensities(heights(kept[owners], pieces.mean(axis=1)))
    ends, shown = viewport.addresses(pieces)
    return compiler.vector_words(ends, compiler.style(levels[shown]) | vt.LIGHT_PEN)


def _intensities(heights: Floats) -> Ints:
    known = np.isfinite(heights)
    levels = np.full(len(heights), compiler.LINE_INTENSITY)
    if known.any() and np.ptp(heights[known]) > 1e-9 * np.abs(heights[known]).max():
        shares = (heights[known] - heights[known].min()) / np.ptp(heights[known])
        levels[known] = np.rint(FARTHEST + shares * (NEAREST - FARTHEST))
    return levels
