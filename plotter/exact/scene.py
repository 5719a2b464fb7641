"""What the engine works on: facets that hide, and lines that may be seen."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints
from plotter.exact.clipping import clip_facets, clip_lines
from plotter.topology.tolerances import Slack

NO_SLACK = Slack(0.0)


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
    slack: Slack

    @classmethod
    def of(cls, points: Floats, facets: Ints, slack: Slack = NO_SLACK) -> "LinesAndFacets":
        """With no lines."""
        lines = np.empty((0, 2), np.int32)
        return cls(points, facets, lines, np.empty(0, np.int16), np.empty(0, np.int32), slack)

    def with_lines(
        self, ends: Floats | Ints, labels: ArrayLike, owners: ArrayLike, tolerances: ArrayLike = 0.0
    ) -> "LinesAndFacets":
        """With more lines: (n, 2, 3) segments with their tolerances, or (n, 2) rows of points."""
        count, points, slack = len(ends), self.points, self.slack
        if not count:
            return self
        if ends.ndim == 3:
            slack = slack.extended(len(points), np.repeat(np.broadcast_to(tolerances, count), 2))
            points = np.concatenate([points, ends.reshape(-1, 3)])
            ends = len(self.points) + np.arange(2 * count).reshape(-1, 2)
        is_first = not len(self.lines) and ends.dtype == np.int32
        return LinesAndFacets(
            points,
            self.facets,
            np.asarray(ends) if is_first else np.concatenate([self.lines, ends], dtype=np.int32),
            np.concatenate([self.labels, np.broadcast_to(labels, count)], dtype=np.int16),
            np.concatenate([self.owners, np.broadcast_to(owners, count)], dtype=np.int32),
            slack,
        )

    def only(self, rows: Ints) -> "LinesAndFacets":
        """With only these lines."""
        return replace(
            self, lines=self.lines[rows], labels=self.labels[rows], owners=self.owners[rows]
        )

    def with_triangles(self, triangles: Floats, tolerances: Floats) -> "LinesAndFacets":
        """With more facets, from (n, 3, 3) corners."""
        added = len(self.points) + 3 * np.arange(len(triangles))[:, None] + [0, 1, 2, 2]
        return replace(
            self,
            points=np.concatenate([self.points, triangles.reshape(-1, 3)]),
            facets=np.concatenate([self.facets, added], dtype=np.int32),
            slack=self.slack.extended(len(self.points), np.repeat(tolerances, 3)),
        )

    def lines_above(self, heights: Floats) -> "LinesAndFacets":
        points, lines, rows = clip_lines(self._with_tolerances(), self.lines, heights)
        return replace(self.only(rows), lines=lines)._on(points)

    def facets_above(self, heights: Floats) -> "LinesAndFacets":
        points, facets, _ = clip_facets(self._with_tolerances(), self.facets, heights)
        return replace(self, facets=facets)._on(points)

    def _with_tolerances(self) -> Floats:
        """The points, with a fourth column if they differ in tolerance, for clipping to carry."""
        if not len(self.slack.own):
            return self.points
        return np.column_stack([self.points, self.slack.at(np.arange(len(self.points)))])

    def _on(self, points: Floats) -> "LinesAndFacets":
        if points.shape[1] == 3:
            return replace(self, points=points)
        slack = Slack(self.slack.least, points[:, 3].copy())
        return replace(self, points=points[:, :3].copy(), slack=slack)
