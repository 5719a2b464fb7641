"""Taking from a graph the branches that show nothing new, without opening any loop that shows."""

import heapq
import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from plotter.base.arrays import Flags, Ints, marked, offsets_of, owners_of
from plotter.ink.near_pairs import pairs_within
from plotter.ink.nearness import spans_within
from plotter.ink.tidying.outline_graph import BRIDGE, OUTLINE, OutlineGraph

_PASSES = 30  # a pass joins what the last one left of each junction; few are ever needed
_DETOUR = 4.0  # reaches by which the way round a branch may be longer than the branch

Covers = dict[int, list[tuple[float, float, int]]]


def pruned(graph: OutlineGraph, reach: float) -> OutlineGraph:
    """Every edge of the outline that goes lies within `reach` of ink that stays."""
    if not len(graph.edges):
        return graph
    covers, is_needed = _covers(graph, reach)
    if is_needed[graph.branches.ends >> 1].all():
        return graph
    pruner = _Pruner(graph, reach, covers, is_needed)
    for _ in range(_PASSES):
        if not pruner.prune():
            break
    return pruner.left


class _Pruner:
    def __init__(self, graph: OutlineGraph, reach: float, covers: Covers, is_needed: Flags) -> None:
        self.graph, self.left, self.reach, self.covers = graph, graph, reach, covers
        self.is_needed = is_needed  # edges found to be alone in covering something
        self.wards: dict[int, set[int]] = defaultdict(set)  # pruned edges that an edge stands for
        # Views give Python's own numbers, and few of these are ever read.
        self.is_kept = np.ones(len(graph.edges), bool).data
        self.vertices = graph.edges.ravel().data  # of each half
        self.lengths = graph.lengths.data
        self.degrees = graph.degrees.copy().data
        self.halves = graph.edges.ravel().argsort().data  # vertex by vertex
        self.first_halves = offsets_of(graph.degrees).data

    def prune(self) -> bool:
        """One pass over the branches. Whether any was taken."""
        changed: set[int] = set()
        for edges, ends, length in self._spare_branches():
            has_grown = any(end in changed and self.degrees[end] == 2 for end in ends)
            if not has_grown and self._take(edges, ends, length):
                changed.update(ends)
        if changed:
            self.left = self.graph.only(np.asarray(self.is_kept))
        return bool(changed)

    def _spare_branches(self) -> list[tuple[list[int], list[int], float]]:
        """The edges, end vertices and length of each, in the order in which they are tried."""
        left, (halves, offsets) = self.left, self.left.branches
        edges = np.flatnonzero(self.is_kept)[halves >> 1]
        spare = (~np.logical_or.reduceat(self.is_needed[edges], offsets[:-1])).nonzero()[0]
        tips = left.edges.ravel()[left.branches.tips()[spare]]
        columns = offsets[spare], offsets[spare + 1], tips, left.points[tips]
        found = []
        for first, stop, ends, places in zip(*(column.tolist() for column in columns), strict=True):
            own = edges[first:stop]
            length = sum(math.dist(*pair) for pair in self.graph.segments.take(own, 0).tolist())
            # Stubs go first, from the shortest; then the rest, from the most crooked.
            worth = (0, length) if self._dangles(ends) else (1, math.dist(*places) / (length or 1))
            found.append((worth, (own.tolist(), ends, length)))
        return [branch for _, branch in sorted(found, key=lambda pair: pair[0])]

    def _dangles(self, ends: list[int]) -> bool:
        return 1 in (self.degrees[ends[0]], self.degrees[ends[1]])

    def _take(self, edges: list[int], ends: list[int], length: float) -> bool:
        self._mark(edges, False)
        stand_ins = self._stand_ins(edges)
        if stand_ins is None or not (self._dangles(ends) or self._has_bypass(ends, length)):
            self._mark(edges, True)
            return False
        for edge, ward in stand_ins:
            self.wards[edge].add(ward)
        for end in ends:
            self.degrees[end] -= 1
        return True

    def _mark(self, edges: list[int], is_kept: bool) -> None:
        for edge in edges:
            self.is_kept[edge] = is_kept

    def _stand_ins(self, edges: list[int]) -> list[tuple[int, int]] | None:
        """Kept edges, each with a ward, that cover these edges and all that these stood for."""
        found = []
        for edge in edges:
            for ward in (edge, *self.wards.get(edge, ())):
                covered = 0.0 if ward in self.covers else 1.0
                for start, end, other in self.covers.get(ward, ()):
                    if start > covered or covered >= 1:
                        break
                    if end > covered and self.is_kept[other]:
                        covered = end
                        found.append((other, ward))
                if covered < 1:
                    self.is_needed[edge] = True
                    return None
        return found

    def _has_bypass(self, ends: list[int], length: float) -> bool:
        """Whether kept ink joins two vertices by a way that is hardly longer (Dijkstra)."""
        (start, goal), limit = ends, length + _DETOUR * self.reach
        frontier, seen = [(0.0, start)], set()
        while frontier:
            distance, vertex = heapq.heappop(frontier)
            if vertex == goal:
                return True
            if vertex not in seen:
                seen.add(vertex)
                for half in self.halves[self.first_halves[vertex] : self.first_halves[vertex + 1]]:
                    further = distance + self.lengths[half >> 1]
                    if self.is_kept[half >> 1] and further <= limit:
                        heapq.heappush(frontier, (further, self.vertices[half ^ 1]))
        return False


def _covers(graph: OutlineGraph, reach: float) -> tuple[Covers, Flags]:
    """For each edge of the outline that may go: the spans of it that others are near, in order.

    And the edges that cannot go. A branch goes whole, so only other branches cover it.
    """
    segments, (halves, offsets) = graph.segments, graph.branches
    branches = np.full(len(segments), len(offsets) - 1)
    branches[halves >> 1] = owners_of(np.diff(offsets))
    is_outline = graph.roles == OUTLINE

    def pairs_of(edges: Ints) -> tuple[Ints, Ints]:
        own, other = pairs_within(segments.take(edges, axis=0), segments, reach)
        own = edges[own]
        counts = (branches[own] != branches[other]) & (graph.roles[other] != BRIDGE)
        return own[counts], other[counts]

    # The middle edge of a long branch is nearly always alone, which spares asking the rest.
    is_needed = np.zeros(len(segments), bool)
    for asked in (marked(len(segments), halves[(offsets[:-1] + offsets[1:]) // 2] >> 1), True):
        asked = asked & is_outline & ~is_needed
        own, other = pairs_of(asked.nonzero()[0])
        asked[own] = False
        is_needed |= marked(len(offsets), branches[asked])[branches]
    own, other = own[~is_needed[own]], other[~is_needed[own]]
    covers: Covers = {}
    if len(own):
        starts, ends = spans_within(segments.take(own, axis=0), segments.take(other, axis=0), reach)
        in_order = np.lexsort((other, -ends, np.maximum(starts, 0), own))
        columns = (column[in_order].tolist() for column in (starts, ends, other))
        spans, own = list(zip(*columns, strict=True)), own[in_order]
        firsts = np.flatnonzero(np.diff(own, prepend=-1))
        bounds = pairwise([*firsts.tolist(), len(own)])
        covers = dict(zip(own[firsts].tolist(), (spans[a:b] for a, b in bounds), strict=True))
    return covers, is_needed
