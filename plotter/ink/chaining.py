"""Pieces put end to end. Piece p has the ends 2p and 2p + 1.

A chain is a list of the ends by which its pieces are entered.
"""

import math
from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, unit
from plotter.base.union_find import groups_of
from plotter.drawing import Strokes

LOOSE = -1
_MOST_WAYS = 8  # from one vertex, that are compared


def mates_at_bends(pieces: Ints, is_junction: Flags | None = None) -> Ints:
    """For (n, 2) vertices: each end's mate, where just two ends meet and there is no junction."""
    vertices = pieces.ravel()
    is_bend = np.bincount(vertices)[vertices] == 2
    inner = np.flatnonzero(is_bend if is_junction is None else is_bend & ~is_junction[vertices])
    facing = inner[np.argsort(vertices[inner], kind="stable")].reshape(-1, 2)
    mates = np.full(len(vertices), LOOSE)
    mates[facing] = facing[:, ::-1]
    return mates


def chains_of(mates: Ints) -> list[list[int]]:
    """First those from one loose end to another, and then the rings."""
    onward, is_taken, chains = mates.tolist(), [False] * (len(mates) // 2), []
    for end in np.argsort(mates != LOOSE, kind="stable").tolist():
        chain = []
        while end != LOOSE and not is_taken[end >> 1]:
            is_taken[end >> 1] = True
            chain.append(end)
            end = onward[end ^ 1]
        if chain:
            chains.append(chain)
    return chains


def with_best_pairs(mates: Ints, pairs: Ints, costs: Floats) -> Ints:
    """With the loose ends mated as the (n, 2) pairs offer, the cheapest first."""
    mated = mates.tolist()
    for one, other in pairs[np.argsort(costs, kind="stable")].tolist():
        if mated[one] == mated[other] == LOOSE:
            mated[one], mated[other] = other, one
    return np.array(mated, np.int64)


def path_along(chain: list[int], paths: Sequence[Floats], is_ring: bool) -> Floats:
    """The pieces' points in a row, with each joint once. A ring ends on its first point exactly."""
    parts = [paths[end >> 1][:: -1 if end & 1 else 1] for end in chain]
    return np.concatenate(
        [*(part[:-1] for part in parts), parts[0][:1] if is_ring else parts[-1][-1:]]
    )


def straight_mates(points: Floats, pieces: Ints, most_degrees: float = 40.0) -> Ints:
    """For (n, 2) vertices: each end's mate, where each is the other's straightest way on."""
    vertices = pieces.ravel()
    order = np.argsort(vertices, kind="stable")
    ways = unit(points[vertices[order ^ 1]] - points[vertices[order]])
    vertices = vertices[order]
    best = np.full(len(order), -math.cos(math.radians(most_degrees)))
    choices, ones = np.full(len(order), LOOSE), np.arange(len(order))
    for apart in range(1, _MOST_WAYS):
        ones = ones[ones + apart < len(order)]
        ones = ones[vertices[ones] == vertices[ones + apart]]
        cosines = np.einsum("ij,ij->i", ways[ones], ways[ones + apart])
        for own, other in ((ones, ones + apart), (ones + apart, ones)):
            is_better = cosines < best[own]
            best[own[is_better]], choices[own[is_better]] = cosines[is_better], other[is_better]
    is_mutual = (choices != LOOSE) & (choices[choices] == np.arange(len(order)))
    mates = np.full(len(order), LOOSE)
    mates[order[is_mutual]] = order[choices[is_mutual]]
    return mates


def groups_of_mates(mates: Ints) -> Ints:
    """For each piece, the lowest piece of its chain."""
    ends = np.flatnonzero(mates != LOOSE)
    return groups_of(np.column_stack([ends, mates[ends]]) >> 1, len(mates) // 2)


def strokes_in_order(segments: Floats, gap: float = 0.0) -> Strokes:
    """Each of the (n, 2, 2) segments goes on from the one before, if it starts within the gap."""
    opens = np.ones(len(segments), bool)
    opens[1:] = np.abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1) > gap
    is_point = np.column_stack([opens, np.ones_like(opens)]).ravel()
    starts = np.flatnonzero(opens)
    points = segments.reshape(-1, 2)[is_point]
    return Strokes(points, np.append(starts + np.arange(len(starts)), len(points)))
