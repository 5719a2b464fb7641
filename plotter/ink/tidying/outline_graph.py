"""An outline and the ink around it as a graph. Edge e has the halves 2e and 2e + 1."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of, owners_of
from plotter.drawing import Strokes
from plotter.ink.chaining import chains_of, mates_at_bends
from plotter.ink.nearness import feet_on, length_of, pairs_within
from plotter.ink.pen_order.graph import InkGraph, split_edges

OTHER, OUTLINE, BRIDGE = range(3)

_TOUCHING = (
    0.1  # of the reach: a rounded model leaves small gaps where one line goes behind another
)


@dataclass(frozen=True, eq=False)
class OutlineGraph:
    points: Floats  # (n_vertices, 2)
    edges: Ints  # (n_edges, 2)
    roles: Ints  # (n_edges,): OTHER, OUTLINE or BRIDGE
    groups: Ints  # (n_edges,): the caller's, such as layers

    @classmethod
    def of(cls, outline: Floats, groups: Ints, other_ink: Floats) -> "OutlineGraph":
        roles = np.repeat([OTHER, OUTLINE], [len(other_ink), len(outline)])
        groups = np.r_[np.full(len(other_ink), -1), groups]
        return cls._welded(np.concatenate([other_ink.reshape(-1, 2, 2), outline]), roles, groups)

    @classmethod
    def _welded(cls, segments: Floats, roles: Ints, groups: Ints) -> "OutlineGraph":
        ink = InkGraph.of(Strokes.from_segments(segments))
        graph = cls(ink.points, ink.segment_ends, roles, groups)
        is_line = graph.edges[:, 0] != graph.edges[:, 1]
        is_lone_dot = graph.only(is_line).degrees()[graph.edges[:, 0]] == 0
        return graph.only(is_line | is_lone_dot)

    def only(self, chosen: Flags) -> "OutlineGraph":
        return OutlineGraph(
            self.points, self.edges[chosen], self.roles[chosen], self.groups[chosen]
        )

    def segments(self) -> Floats:
        return self.points[self.edges]

    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.points))

    def branches(self) -> list[list[int]]:
        """From junction to junction, or round a ring: the halves by which edges are entered.

        Other ink belongs to no branch, and makes a junction wherever it meets one. So does a
        change of group.
        """
        own = np.flatnonzero(self.roles != OTHER)
        is_junction = self.only(self.roles == OTHER).degrees() > 0
        groups, latest = np.repeat(self.groups[own], 2), np.zeros(len(self.points), np.int64)
        vertices = self.edges[own].ravel()
        latest[vertices] = groups
        is_junction[vertices[latest[vertices] != groups]] = True
        halves: list[int] = (2 * np.repeat(own, 2) + np.arange(len(vertices)) % 2).tolist()
        chains = chains_of(mates_at_bends(self.edges[own], is_junction))
        return [[halves[end] for end in chain] for chain in chains]

    def strokes(self) -> tuple[Strokes, Ints]:
        """One for each branch, and its group."""
        branches = self.branches()
        halves = [half for branch in branches for half in (*branch, branch[-1] ^ 1)]
        offsets = offsets_of([len(branch) + 1 for branch in branches])
        groups = self.groups[[branch[0] >> 1 for branch in branches]]
        return Strokes(self.points[self.edges.ravel()[halves]], offsets), groups

    def bridged(self, reach: float, is_touching: bool = False) -> "OutlineGraph":
        """With each loose end joined to the nearest other branch that is within reach.

        With `is_touching`, only to a branch on which it already lies.
        """
        if not len(self.edges):
            return self
        tips, edges, shares, feet = self._landings(reach * (_TOUCHING if is_touching else 1), reach)
        cut, sources = split_edges(
            self.edges, edges, shares, len(self.points) + np.arange(len(feet))
        )
        pieces, roles = np.r_[self.points, feet][cut], self.roles[sources]
        bridges = np.stack([self.points[self.edges.ravel()[tips]], feet], axis=1)
        is_drawn = (self.roles[tips >> 1] != OTHER) | (self.roles[edges] != OTHER)
        roles = np.r_[roles, np.where(is_drawn, BRIDGE, OTHER)]
        own = np.where(self.roles[tips >> 1] == OTHER, edges, tips >> 1)
        return self._welded(np.r_[pieces, bridges], roles, self.groups[np.r_[sources, own]])

    def _landings(self, gap: float, reach: float) -> tuple[Ints, Ints, Floats, Floats]:
        """The halves at loose ends; for each the nearest edge, the share of it, and the point."""
        owners, arcs = -1 - np.arange(len(self.edges)), np.zeros(len(self.edges))
        branches = self.branches()
        in_order = np.fromiter(chain.from_iterable(branches), np.int64) >> 1
        owners[in_order] = owners_of(np.fromiter(map(len, branches), np.int64))
        lengths = length_of(self.segments()[in_order])
        arcs[in_order] = lengths.cumsum() - lengths / 2
        tips = np.flatnonzero(self.degrees()[self.edges.ravel()] == 1)
        vertices, segments = self.edges.ravel(), self.segments()
        found, edges = pairs_within(self.points[vertices[tips]], segments, gap)
        own, loose = tips[found] >> 1, vertices[tips[found]]
        shares, feet = feet_on(segments[edges], self.points[loose])
        gaps = np.hypot(*(feet - self.points[loose]).T)
        # Other ink is joined only where it touches already.
        is_other = (self.roles[own] == OTHER) | (self.roles[edges] == OTHER)
        allowed = np.where(is_other, _TOUCHING * reach, gap)
        ranked = np.argsort(gaps, kind="stable")
        # An end may land on its own branch, but not on the part that it has just come along.
        is_next = (self.edges[edges, :, None] == self.edges[own, None, :]).any(axis=(1, 2))
        is_far = np.abs(arcs[own] - arcs[edges]) > 2 * reach
        is_loop = (gaps <= _TOUCHING * reach) & is_far & ~is_next
        is_elsewhere = (owners[own] != owners[edges]) | is_loop
        ranked = ranked[(is_elsewhere & (gaps <= allowed))[ranked]]
        best = ranked[np.unique(loose[ranked], return_index=True)[1]]
        return tips[found[best]], edges[best], shares[best], feet[best]
