"""Taking from a graph the branches that show nothing new, without opening any loop that shows."""

import heapq
import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from plotter.base.arrays import offsets_of
from plotter.ink.nearness import pairs_within, spans_within
from plotter.ink.tidying.outline_graph import BRIDGE, OUTLINE, OutlineGraph

_PASSES = 30  # a pass joins what the last one left of each junction; few are ever needed
_DETOUR = 4.0  # reaches by which the way round a branch may be longer than the branch


def pruned(graph: OutlineGraph, reach: float) -> OutlineGraph:
    """Every edge of the outline that goes lies within `reach` of ink that stays."""
    if not len(graph.edges):
        return graph
    pruner = _Pruner(graph, reach)
    for _ in range(_PASSES):
        if not pruner.prune():
            break
    return graph.only(np.array(pruner.is_kept, bool))


class _Pruner:
    def __init__(self, graph: OutlineGraph, reach: float) -> None:
        self.graph, self.reach = graph, reach
        self.vertices: list[int] = graph.edges.ravel().tolist()  # of each half
        self.places: list[list[float]] = graph.points.tolist()
        self.lengths = [math.dist(*ends) for ends in graph.segments().tolist()]
        self.is_kept = [True] * len(graph.edges)
        self.halves_at: dict[int, set[int]] = defaultdict(set)
        for half, vertex in enumerate(self.vertices):
            self.halves_at[vertex].add(half)
        self.covers = _covers(graph, reach)
        self.wards: dict[int, set[int]] = defaultdict(set)  # pruned edges that an edge stands for
        self.needed: set[int] = set()  # edges found to be alone in covering something

    def prune(self) -> bool:
        """One pass over the branches. Whether any was taken."""
        kept = np.flatnonzero(self.is_kept).tolist()
        branches = [
            [2 * kept[half >> 1] + (half & 1) for half in branch]
            for branch in self.graph.only(np.array(self.is_kept, bool)).branches()
        ]
        changed: set[int] = set()
        spare = [one for one in branches if self.needed.isdisjoint(half >> 1 for half in one)]
        for branch in sorted(spare, key=self._worth):
            ends = self._ends(branch)
            has_grown = any(end in changed and len(self.halves_at[end]) == 2 for end in ends)
            if not has_grown and self._take(branch):
                changed.update(ends)
        return bool(changed)

    def _ends(self, branch: list[int]) -> tuple[int, int]:
        return self.vertices[branch[0]], self.vertices[branch[-1] ^ 1]

    def _length(self, branch: list[int]) -> float:
        return sum(self.lengths[half >> 1] for half in branch)

    def _dangles(self, branch: list[int]) -> bool:
        return any(len(self.halves_at[end]) == 1 for end in self._ends(branch))

    def _worth(self, branch: list[int]) -> tuple[int, float]:
        """Stubs go first, from the shortest; then the rest, from the most crooked."""
        if self._dangles(branch):
            return 0, self._length(branch)
        chord = math.dist(*(self.places[end] for end in self._ends(branch)))
        return 1, chord / (self._length(branch) or 1.0)

    def _take(self, branch: list[int]) -> bool:
        edges = [half >> 1 for half in branch]
        self._mark(edges, False)
        stand_ins = self._stand_ins(edges)
        if stand_ins is None or not (self._dangles(branch) or self._has_bypass(branch)):
            self._mark(edges, True)
            return False
        for edge, ward in stand_ins:
            self.wards[edge].add(ward)
        for half in branch:
            self.halves_at[self.vertices[half]].remove(half)
            self.halves_at[self.vertices[half ^ 1]].remove(half ^ 1)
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
                    self.needed.add(edge)
                    return None
        return found

    def _has_bypass(self, branch: list[int]) -> bool:
        """Whether kept ink joins the branch's ends by a way that is hardly longer (Dijkstra)."""
        start, goal = self._ends(branch)
        limit = self._length(branch) + _DETOUR * self.reach
        frontier, seen = [(0.0, start)], set()
        while frontier:
            distance, vertex = heapq.heappop(frontier)
            if vertex == goal:
                return True
            if vertex not in seen:
                seen.add(vertex)
                for half in self.halves_at[vertex]:
                    further = distance + self.lengths[half >> 1]
                    if self.is_kept[half >> 1] and further <= limit:
                        heapq.heappush(frontier, (further, self.vertices[half ^ 1]))
        return False


def _covers(graph: OutlineGraph, reach: float) -> dict[int, list[tuple[float, float, int]]]:
    """For each edge of the outline: the spans of it that other edges are near, in order."""
    segments = graph.segments()
    outline, ink = np.flatnonzero(graph.roles == OUTLINE), np.flatnonzero(graph.roles != BRIDGE)
    own, other = pairs_within(segments[outline], segments[ink], reach)
    starts, ends = spans_within(segments[outline[own]], segments[ink[other]], reach)
    in_order = np.lexsort((-ends, np.maximum(starts, 0), own))
    columns = (column[in_order].tolist() for column in (starts, ends, ink[other]))
    spans = list(zip(*columns, strict=True))
    bounds = pairwise(offsets_of(np.bincount(own, minlength=len(outline))).tolist())
    return {edge: spans[a:b] for edge, (a, b) in zip(outline.tolist(), bounds, strict=True)}
