"""Every edge of a model in a view, whether hidden or not."""

from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing
from plotter.ink.clipping import clipped
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.view import Box, View

NEAR = 1e-4  # edges are cut off at this share of the way from the eye to the target


@dataclass(frozen=True, eq=False)
class WireFrame:
    """The parts of the edges that are in front of the eye."""

    ends: Ints  # (n, 2): vertices of the model
    segments: Floats  # (n, 2, 2)
    heights: Floats  # (n, 2): z in the view's frame, which grows towards the eye
    distance: float  # of the view

    @classmethod
    def of(cls, model: Model, view: View, most: int | None = None) -> "WireFrame":
        """The sides of the faces and the free lines; with `most`, a sample of no more."""
        mesh = mesh_of(model)
        ends = np.concatenate([mesh.edges.ends, mesh.line_ends])
        if most is not None:
            ends = ends[:: len(ends) // most + 1]
        local = view.local(model.vertices)[ends]
        beyond = local[..., 2] - view.distance * (1 - NEAR)
        if (beyond > 0).any():
            kept = beyond.min(axis=1) < 0
            ends, local, beyond = ends[kept], local[kept], beyond[kept]
            edge, end = np.nonzero(beyond > 0)
            share = beyond[edge, end] / (beyond[edge, end] - beyond[edge, 1 - end])
            local[edge, end] += share[:, None] * (local[edge, 1 - end] - local[edge, end])
        segments = local[..., :2] / (1 - local[..., 2:] / view.distance)
        return cls(ends, segments, local[..., 2], view.distance)

    def drawing(self, window: Box | None) -> Drawing:
        segments = clipped(self.segments, window)[0] if window else self.segments
        return replace(Drawing.from_segments(segments), frame=window, needs_ordering=True)

    def heights_at(self, edges: Ints, shares: Floats) -> Floats:
        """The z of points that lie these shares of the way along edges, in the picture."""
        start, end = self.heights[edges].T
        from_start = (1 - shares) / (1 - start / self.distance)
        from_end = shares / (1 - end / self.distance)
        return (from_start * start + from_end * end) / (from_start + from_end)
