"""Which ends of strokes the lifted pen hops between: a first, greedy choice.

An island is a connected piece of ink. The pen must land or lift at each of its vertices of odd
degree, and an island with none has two ends at one vertex. If every end has one hop, and the hops
link all the islands, then one walk draws everything in the fewest strokes.
"""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel
from plotter.base.union_find import groups_of, root_of
from plotter.ink.pen_order.graph import InkGraph
from plotter.ink.pen_order.neighbours import hilbert_order, nearest

_CHOICES = 4  # neighbours that an end is offered in one round


@dataclass(frozen=True, eq=False)
class Ends:
    """In Hilbert order. The last two are the walk's start and finish, an island with no ink.

    Those from `placed` on have no place: a hop to one is free.
    """

    points: Floats  # (n_ends, 2), in the unit square
    vertices: Ints  # (n_ends,): both of the last two are one past the graph's last vertex
    islands: Ints  # (n_ends,), from 0
    placed: int

    @classmethod
    def of(cls, graph: InkGraph, start: Floats | None) -> "Ends":
        islands = groups_of(graph.edges, len(graph.points))
        odd = np.flatnonzero(graph.degrees() % 2)
        is_closed = islands == np.arange(len(islands))
        is_closed[islands[odd]] = False
        vertices = np.r_[odd, np.repeat(np.flatnonzero(is_closed), 2)]
        points = graph.in_unit_square(graph.points[vertices])
        along = hilbert_order(points)
        _, numbers = np.unique(islands[vertices[along]], return_inverse=True)
        off_paper = np.zeros((2, 2))
        if start is not None:
            # From very far, only the direction counts, and squares would overflow.
            off_paper[0] = np.clip(graph.in_unit_square(start), -1.0, 2.0)
        return cls(
            np.concatenate([points[along], off_paper]),
            np.r_[vertices[along], [len(islands)] * 2],
            np.r_[numbers, [numbers.max() + 1] * 2],
            len(vertices) + (start is not None),
        )


def pair_greedily(ends: Ends, neighbours: Ints, distances: Floats) -> Ints:
    """The mate of each end: shortest hops first, but none that would shut some islands off."""
    mates = np.full(len(ends.points), -1)
    loose_counts = np.bincount(ends.islands)
    groups = np.arange(len(loose_counts))
    loose = np.arange(ends.placed)
    unplaced = np.arange(ends.placed, len(mates))
    while len(loose) > len(unplaced):
        # Equal hops are taken from left to right, which keeps the turns of hatching in step.
        by_x = np.argsort(ends.vertices[loose], kind="stable")
        offers = loose[neighbours[by_x, :_CHOICES]]
        lengths = np.rint(distances[by_x, :_CHOICES] * 2**27).astype(np.int64).ravel()
        ranked = np.sort(lengths << 32 | np.arange(len(lengths))) & 0xFFFFFFFF
        askers = loose[by_x][ranked // offers.shape[1]]
        _accept(askers, offers.ravel()[ranked], ends.islands, groups, loose_counts, mates)
        loose = loose[mates[loose] < 0]
        neighbours, distances = nearest(ends.points[loose], _CHOICES)
    mates[loose], mates[unplaced] = unplaced, loose
    return mates


@kernel
def _accept(
    askers: Ints, offers: Ints, islands: Ints, groups: Ints, loose_counts: Ints, mates: Ints
) -> None:
    for hop in range(len(askers)):
        a, b = askers[hop], offers[hop]
        if mates[a] >= 0 or mates[b] >= 0:
            continue
        group, other = root_of(groups, islands[a]), root_of(groups, islands[b])
        if group != other:
            groups[other] = group
            loose_counts[group] += loose_counts[other]
        elif loose_counts[group] == 2:
            continue
        loose_counts[group] -= 2
        mates[a], mates[b] = b, a
