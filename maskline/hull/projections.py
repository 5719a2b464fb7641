"""The three views of a lines plan, with the bow to the right, and what their sheets share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull.hull import Hull
from plotter.base.arrays import Floats
from plotter.drawing import Strokes
from plotter.sheets.composing import Label
from plotter.sheets.paper_sizes import paper_size_mm

DEFAULT_PAPER = "a3"
LABEL_MM = 2.0
_NEGLIGIBLE = 1e-7  # of the drawing's size


@dataclass(frozen=True)
class Projections:
    """Each takes (…, 3) points to (…, 2). In the body plan, the forebody is on the right."""

    forward: float  # +1 or -1: the way along x to the bow
    amidships: float

    @classmethod
    def of(cls, hull: Hull) -> "Projections":
        middle = np.mean(hull.perpendiculars or hull.bounds[:, 0])
        return cls(hull.forward, float(middle))

    def profile(self, points: Floats) -> Floats:
        return points[..., [0, 2]] * (self.forward, 1)

    def half_breadth(self, points: Floats) -> Floats:
        return points[..., [0, 1]] * (self.forward, 1)

    def side_of(self, x: Floats | float) -> Floats:
        return np.where((np.asarray(x) - self.amidships) * self.forward >= 0, 1.0, -1.0)

    def body(self, segments: Floats) -> Floats:
        """Of (n, 2, 3) segments, as each goes whole to one side."""
        sides = self.side_of(segments[..., 0].mean(axis=1))[:, None]
        return np.stack([segments[..., 1] * sides, segments[..., 2]], axis=-1)


def segments_of(curves: Iterable[Floats], dimensions: int = 3) -> Floats:
    pairs = [np.stack([curve[:-1], curve[1:]], axis=1) for curve in curves]
    return np.concatenate([np.empty((0, 2, dimensions)), *pairs])


def inked_once(segments: Floats) -> Strokes:
    """Without the segments that fall on others in this view, as a parallel middle body's do."""
    if not len(segments):
        return Strokes.from_segments(segments)
    grid = np.round(segments / (_NEGLIGIBLE * (np.ptp(segments) or 1))) @ np.array([1, 1j])
    firsts = np.unique(np.sort(grid, axis=1), axis=0, return_index=True)[1]
    return Strokes.from_segments(segments[np.sort(firsts[grid[firsts, 0] != grid[firsts, 1]])])


def rough_scale(hull: Hull, paper: str | None, scale: float | None) -> float:
    """Millimetres to the hull's unit, or a little less, before the sheet has chosen."""
    length = float(np.ptp(hull.bounds[:, 0]))
    room = 0.65 * (paper_size_mm(paper or DEFAULT_PAPER)[0] - 50)
    return scale * hull.unit_mm if scale else max(room, 1) / length


def spaced(labels: Sequence[Label], scale: float, gap_mm: float = 1.4 * LABEL_MM) -> list[Label]:
    """The labels that do not crowd those before them."""
    kept: list[Label] = []
    for label in labels:
        if all(np.hypot(*np.subtract(label.at, other.at)) * scale >= gap_mm for other in kept):
            kept.append(label)
    return kept


def figure(length: float, digits: int = 5) -> str:
    return np.format_float_positional(length + 0.0, digits, fractional=False, trim="-")
