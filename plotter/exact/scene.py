"""What the engine works on: facets that hide, and lines that may be seen."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints
from plotter.exact.clipping import clip_facets, clip_lines


@dataclass(frozen=True, eq=False)
class LinesAndFacets:
    """In the units of the model's mesh, until a camera turns it into screen space.

    Each line carries two numbers for the caller, which mean nothing to the engine.
    """

    points: Floats  # (n_points, 3)
    facets: Ints  # (n_facets, 4)
    lines: Ints  # (n_lines, 2)
    labels: Ints  # (n_lines,)
    owners: Ints  # (n_lines,)

    @classmethod
    def of(cls, points: Floats, facets: Ints) -> "LinesAndFacets":
        """With no lines."""
        lines = np.empty((0, 2), np.int32)
        return cls(points, facets, lines, np.empty(0, np.int16), np.empty(0, np.int32))

    def with_lines(
        self, ends: Floats | Ints, labels: ArrayLike, owners: ArrayLike
    ) -> "LinesAndFacets":
        """With more lines: (n, 2, 3) segments, or (n, 2) rows of `points`."""
        count, points = len(ends), self.points
        if not count:
            return self
        if ends.ndim == 3:
            points = np.concatenate([points, ends.reshape(-1, 3)])
            ends = len(self.points) + np.arange(2 * count).reshape(-1, 2)
        is_first = not len(self.lines) and ends.dtype == np.int32
        return LinesAndFacets(
            points,
            self.facets,
            np.asarray(ends) if is_first else np.concatenate([self.lines, ends], dtype=np.int32),
            np.concatenate([self.labels, np.broadcast_to(labels, count)], dtype=np.int16),
            np.concatenate([self.owners, np.broadcast_to(owners, count)], dtype=np.int32),
        )

    def only(self, rows: Ints) -> "LinesAndFacets":
        """With only these lines."""
        return replace(
            self, lines=self.lines[rows], labels=self.labels[rows], owners=self.owners[rows]
        )

    def lines_above(self, heights: Floats) -> "LinesAndFacets":
        points, lines, rows = clip_lines(self.points, self.lines, heights)
        return replace(self.only(rows), points=points, lines=lines)

    def facets_above(self, heights: Floats) -> "LinesAndFacets":
        points, facets, _ = clip_facets(self.points, self.facets, heights)
        return replace(self, points=points, facets=facets)
