"""The exact drawing of a view, and the two ways in which a run's ink can differ from it."""

from typing import NamedTuple

import numpy as np

from devices.paper import Layout, lay_out
from maskline.drafting import draw
from maskline.studies.resolution.distortion import TruePicture
from plotter.base.arrays import Floats
from plotter.errors import MasklineError
from plotter.ink.clipping import clipped
from plotter.ink.far_ink import parted
from plotter.ink.nearness import length_of
from plotter.model import Model
from plotter.pdp11 import Run
from plotter.view import View

ON_THE_LINE = 1e-6  # of the picture's size: above the exact engine's rounding, and no more


class JudgedInk(NamedTuple):
    """Each is (n, 2, 2), in model units."""

    near: Floats  # as it was drawn: within the tolerance of the exact drawing
    extra: Floats  # and beyond it
    missing: Floats  # of the exact drawing: beyond the tolerance of what was drawn
    rightly_shown: Floats  # these three lie on the true edges
    wrongly_shown: Floats
    wrongly_hidden: Floats


class Truth:
    def __init__(self, model: Model, view: View, layout: Layout, tolerance: float) -> None:
        drawing = draw(model, view, ["edges"])
        self.view, self.picture = view, TruePicture(model, view)
        self._segments = drawing.segments()
        self._length = float(length_of(self._segments).sum())
        if not self._length:
            raise MasklineError("this view shows nothing of the model, so nothing can be compared")
        left, bottom, right, top = drawing.bounds()
        size = max(right - left, top - bottom)
        self._reach, self._on_the_line = tolerance * size, ON_THE_LINE * size
        self._scale = lay_out(drawing, layout).scale  # millimetres to a unit

    def ink_of(self, run: Run) -> JudgedInk:
        drawn, restored = run.drawing.segments(), self._restored(run)
        # An edge that has shrunk to a point is displaced, and is not hidden.
        edges = self.picture.edges
        shrunk = edges[(run.node_places[edges[:, 0]] == run.node_places[edges[:, 1]]).all(axis=1)]
        accounted_for = np.concatenate([restored, self.picture.places[shrunk]])
        return JudgedInk(
            *parted(drawn, self._segments, self._reach),
            parted(self._segments, drawn, self._reach)[1],
            *parted(restored, self._segments, self._on_the_line),
            parted(self._segments, accounted_for, self._on_the_line)[1],
        )

    def _restored(self, run: Run) -> Floats:
        """Each segment of the run, at the same shares along its true edge."""
        ends = self.picture.places[run.segment_edges]
        segments = ends[:, :1] + run.segment_shares[..., None] * (ends[:, 1:] - ends[:, :1])
        return segments if self.view.window is None else clipped(segments, self.view.window)[0]

    def share(self, segments: Floats) -> float:
        return float(length_of(segments).sum()) / self._length

    def longest_mm(self, segments: Floats) -> float:
        return float(length_of(segments).max(initial=0)) * self._scale

    def displacement_mm(self, run: Run) -> float:
        return self.picture.displacement(run.node_places) * self._scale
