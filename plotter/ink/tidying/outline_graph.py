"""An outline and the ink around it as a graph. Edge e has the halves 2e and 2e + 1."""

from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of
from plotter.drawing import Strokes
from plotter.ink.chaining import chains_of, mates_at_bends
from plotter.ink.nearness import feet_on, pairs_within
from plotter.ink.pen_order.graph import InkGraph, split_edges

OTHER, OUTLINE, BRIDGE = range(3)

_TOUCHING = 1e-3  # of the reach


@dataclass(frozen=True, eq=False)
class OutlineGraph:
    points: Floats  # (n_vertices, 2)
    edges: Ints  # (n_edges, 2)
    roles: Ints  # (n_edges,): OTHER, OUTLINE or BRIDGE

    @classmethod
    def of(cls, outline: Floats, other_ink: Floats) -> "OutlineGraph":
        roles = np.repeat([OTHER, OUTLINE], [len(other_ink), len(outline)])
        return cls._welded(np.concatenate([other_ink.reshape(-1, 2, 2), outline]), roles)

    @classmethod
    def _welded(cls, segments: Floats, roles: Ints) -> "OutlineGraph":
        ink = InkGraph.of(Strokes.from_segments(segments))
        graph = cls(ink.points, ink.segment_ends, roles)
        is_line = graph.edges[:, 0] != graph.edges[:, 1]
        is_lone_dot = graph.only(is_line).degrees()[graph.edges[:, 0]] == 0
        return graph.only(is_line | is_lone_dot)

    def only(self, chosen: Flags) -> "OutlineGraph":
        return replace(self, edges=self.edges[chosen], roles=self.roles[chosen])

    def segments(self) -> Floats:
        return self.points[self.edges]

    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.points))

    def branches(self) -> list[list[int]]:
        """From junction to junction, or round a ring: the halves by which edges are entered.

        Other ink belongs to no branch, and makes a junction wherever it meets one.
        """
        own = np.flatnonzero(self.roles != OTHER)
        is_junction = self.only(self.roles == OTHER).degrees() > 0
        halves: list[int] = np.column_stack([2 * own, 2 * own + 1]).ravel().tolist()
        chains = chains_of(mates_at_bends(self.edges[own], is_junction))
        return [[halves[end] for end in chain] for chain in chains]

    def strokes(self) -> Strokes:
        branches = self.branches()
        halves = [half for branch in branches for half in (*branch, branch[-1] ^ 1)]
        offsets = offsets_of([len(branch) + 1 for branch in branches])
        return Strokes(self.points[self.edges.ravel()[halves]], offsets)

    def bridged(self, reach: float) -> "OutlineGraph":
        """With each loose end joined to the nearest other branch that is within reach."""
        tips, edges, shares, feet = self._landings(reach)
        cut, sources = split_edges(
            self.edges, edges, shares, len(self.points) + np.arange(len(feet))
        )
        pieces, roles = np.r_[self.points, feet][cut], self.roles[sources]
        bridges = np.stack([self.points[self.edges.ravel()[tips]], feet], axis=1)
        is_drawn = (self.roles[tips >> 1] != OTHER) & (self.roles[edges] != OTHER)
        return self._welded(np.r_[pieces, bridges], np.r_[roles, np.where(is_drawn, BRIDGE, OTHER)])

    def _landings(self, reach: float) -> tuple[Ints, Ints, Floats, Floats]:
        """The halves at loose ends; for each the nearest edge, the share of it, and the point."""
        owners = -1 - np.arange(len(self.edges))
        for number, branch in enumerate(self.branches()):
            owners[np.array(branch) >> 1] = number
        tips = np.flatnonzero(self.degrees()[self.edges.ravel()] == 1)
        vertices, segments = self.edges.ravel(), self.segments()
        found, edges = pairs_within(self.points[vertices[tips]], segments, reach)
        own, loose = tips[found] >> 1, vertices[tips[found]]
        shares, feet = feet_on(segments[edges], self.points[loose])
        gaps = np.hypot(*(feet - self.points[loose]).T)
        # Other ink is joined only where it touches already.
        is_other = (self.roles[own] == OTHER) | (self.roles[edges] == OTHER)
        allowed = np.where(is_other, _TOUCHING * reach, reach)
        ranked = np.argsort(gaps, kind="stable")
        ranked = ranked[((owners[own] != owners[edges]) & (gaps <= allowed))[ranked]]
        best = ranked[np.unique(loose[ranked], return_index=True)[1]]
        return tips[found[best]], edges[best], shares[best], feet[best]
