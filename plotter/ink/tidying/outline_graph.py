"""An outline and the ink around it as a graph. Edge e has the halves 2e and 2e + 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, owners_of
from plotter.drawing import Strokes
from plotter.ink.chaining import Chains, mates_at_bends
from plotter.ink.near_pairs import pairs_within
from plotter.ink.nearness import feet_on, length_of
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
        groups = np.concatenate([np.full(len(other_ink), -1), groups])
        return cls._welded(np.concatenate([other_ink.reshape(-1, 2, 2), outline]), roles, groups)

    @classmethod
    def _welded(cls, segments: Floats, roles: Ints, groups: Ints) -> "OutlineGraph":
        ink = InkGraph.of_segments(segments)
        graph = cls(ink.points, ink.segment_ends, roles, groups)
        is_line = graph.edges[:, 0] != graph.edges[:, 1]
        if is_line.all():
            return graph
        is_lone_dot = ~graph.touched_by(is_line)[graph.edges[:, 0]]
        return graph.only(is_line | is_lone_dot)

    def only(self, chosen: Flags) -> "OutlineGraph":
        if chosen.all():
            return self
        edges = self.edges.compress(chosen, axis=0)
        return OutlineGraph(self.points, edges, self.roles[chosen], self.groups[chosen])

    def touched_by(self, chosen: Flags) -> Flags:
        """The vertices of these edges."""
        return marked(len(self.points), self.edges.compress(chosen, axis=0))

    @cached_property
    def segments(self) -> Floats:
        return self.points.take(self.edges, axis=0)

    @cached_property
    def lengths(self) -> Floats:
        return length_of(self.segments)

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.points))

    @cached_property
    def branches(self) -> Chains:
        """From junction to junction, or round a ring: the halves by which edges are entered.

        Other ink belongs to no branch, and makes a junction wherever it meets one. So does a
        change of group.
        """
        is_other = self.roles == OTHER
        own, is_junction = (~is_other).nonzero()[0], self.touched_by(is_other)
        edges, groups = self.edges.take(own, axis=0), self.groups[own]
        if (groups != groups[:1]).any():
            vertices, groups = edges.ravel(), groups.repeat(2)
            latest = np.zeros(len(self.points), np.int64)
            latest[vertices] = groups
            is_junction[vertices[latest[vertices] != groups]] = True
        ends, offsets = Chains.of(mates_at_bends(edges, is_junction))
        return Chains(2 * own[ends >> 1] + (ends & 1), offsets)

    def strokes(self) -> tuple[Strokes, Ints]:
        """One for each branch, and its group."""
        (halves, offsets), (firsts, lasts) = self.branches, self.branches.tips().T
        vertices = self.edges.ravel()[np.insert(halves, offsets[1:], lasts)]
        strokes = Strokes(self.points.take(vertices, axis=0), offsets + np.arange(len(offsets)))
        return strokes, self.groups[firsts >> 1]

    def bridged(self, reach: float, is_touching: bool = False) -> "OutlineGraph":
        """With each loose end joined to the nearest other branch that is within reach.

        With `is_touching`, only to a branch on which it already lies.
        """
        if not len(self.edges):
            return self
        tips, edges, shares, feet = self._landings(reach * (_TOUCHING if is_touching else 1), reach)
        if not len(tips):
            return self
        cut, sources = split_edges(
            self.edges, edges, shares, len(self.points) + np.arange(len(feet))
        )
        pieces, roles = np.concatenate([self.points, feet]).take(cut, axis=0), self.roles[sources]
        bridges = np.stack([self.points[self.edges.ravel()[tips]], feet], axis=1)
        is_drawn = (self.roles[tips >> 1] != OTHER) | (self.roles[edges] != OTHER)
        roles = np.concatenate([roles, np.where(is_drawn, BRIDGE, OTHER)])
        own = np.where(self.roles[tips >> 1] == OTHER, edges, tips >> 1)
        groups = self.groups[np.concatenate([sources, own])]
        return self._welded(np.concatenate([pieces, bridges]), roles, groups)

    def _landings(self, gap: float, reach: float) -> tuple[Ints, Ints, Floats, Floats]:
        """The halves at loose ends; for each the nearest edge, the share of it, and the point."""
        owners, arcs = -1 - np.arange(len(self.edges)), np.zeros(len(self.edges))
        in_order = self.branches.ends >> 1
        owners[in_order] = owners_of(np.diff(self.branches.offsets))
        lengths = self.lengths[in_order]
        arcs[in_order] = lengths.cumsum() - lengths / 2
        tips = np.flatnonzero(self.degrees[self.edges.ravel()] == 1)
        vertices, segments = self.edges.ravel(), self.segments
        found, edges = pairs_within(self.points[vertices[tips]], segments, gap)
        own, loose = tips[found] >> 1, vertices[tips[found]]
        shares, feet = feet_on(segments[edges], self.points[loose])
        gaps = np.hypot(*(feet - self.points[loose]).T)
        # Other ink is joined only where it touches already.
        is_other = (self.roles[own] == OTHER) | (self.roles[edges] == OTHER)
        allowed = np.where(is_other, _TOUCHING * reach, gap)
        heights = segments[edges, 0, 1] + segments[edges, 1, 1]  # of equally near edges, the lowest
        ranked = np.lexsort((edges, heights, gaps))
        # An end may land on its own branch, but not on the part that it has just come along.
        is_next = (self.edges[edges, :, None] == self.edges[own, None, :]).any(axis=(1, 2))
        is_far = np.abs(arcs[own] - arcs[edges]) > 2 * reach
        is_loop = (gaps <= _TOUCHING * reach) & is_far & ~is_next
        is_elsewhere = (owners[own] != owners[edges]) | is_loop
        ranked = ranked[(is_elsewhere & (gaps <= allowed))[ranked]]
        best = ranked[np.unique(loose[ranked], return_index=True)[1]]
        return tips[found[best]], edges[best], shares[best], feet[best]
