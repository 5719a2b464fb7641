"""Pieces put end to end. Piece p has the ends 2p and 2p + 1.

A chain is a list of the ends by which its pieces are entered.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, unit
from plotter.base.compiled import kernel
from plotter.drawing import Strokes

LOOSE = -1
_MOST_WAYS = 8  # from one vertex, that are compared


class Chains(NamedTuple):
    """Packed end to end: first those from one loose end to another, and then the rings."""

    ends: Ints
    offsets: Ints

    @classmethod
    def of(cls, mates: Ints) -> "Chains":
        ends, offsets = np.empty(len(mates) // 2, np.int64), np.zeros(len(mates) // 2 + 1, np.int64)
        count = _follow(np.array(mates, np.int64), np.zeros(len(ends), bool), ends, offsets)
        return cls(ends, offsets[: count + 1])

    def tips(self) -> Ints:
        """(n, 2): the end by which each chain is entered, and that by which it is left."""
        return np.array([self.ends[self.offsets[:-1]], self.ends[self.offsets[1:] - 1] ^ 1]).T


@kernel
def _follow(mates: Ints, is_taken: Flags, ends: Ints, offsets: Ints) -> int:
    count = filled = 0
    for takes_rings in range(2):
        for first in range(len(mates)):
            if (takes_rings or mates[first] == LOOSE) and not is_taken[first >> 1]:
                end = first
                while end != LOOSE and not is_taken[end >> 1]:
                    is_taken[end >> 1], ends[filled] = True, end
                    filled += 1
                    end = mates[end ^ 1]
                count += 1
                offsets[count] = filled
    return count


def mates_at_bends(pieces: Ints, is_junction: Flags | None = None) -> Ints:
    """For (n, 2) vertices: each end's mate, where just two ends meet and there is no junction."""
    vertices, ends = pieces.ravel(), np.arange(pieces.size)
    is_bend = np.bincount(vertices, minlength=0 if is_junction is None else len(is_junction)) == 2
    if is_junction is not None:
        is_bend &= ~is_junction
    sums = np.bincount(vertices, ends).astype(np.int64)
    return np.where(is_bend[vertices], sums[vertices] - ends, LOOSE)


def chains_of(mates: Ints) -> list[list[int]]:
    """First those from one loose end to another, and then the rings."""
    ends, offsets = (column.tolist() for column in Chains.of(mates))
    return [ends[first:stop] for first, stop in pairwise(offsets)]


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
    order = np.argsort(vertices * np.int64(len(vertices)) + np.arange(len(vertices)))
    ways = unit(points.take(vertices[order ^ 1], axis=0) - points.take(vertices[order], axis=0))
    vertices = vertices[order]
    best = np.full(len(order), -math.cos(math.radians(most_degrees)))
    choices, ones = np.full(len(order), LOOSE), np.arange(len(order))
    for apart in range(1, _MOST_WAYS):
        ones = ones[: ones.searchsorted(len(order) - apart)]
        ones = ones[vertices[ones] == vertices[ones + apart]]
        if not len(ones):
            break
        cosines = np.einsum("ij,ij->i", ways.take(ones, axis=0), ways.take(ones + apart, axis=0))
        for own, step in ((ones, apart), (ones + apart, -apart)):
            better = (cosines < best[own]).nonzero()[0]
            own = own[better]
            best[own], choices[own] = cosines[better], own + step
    is_mutual = (choices != LOOSE) & (choices[choices] == np.arange(len(order)))
    mates = np.full(len(order), LOOSE)
    mates[order[is_mutual]] = order[choices[is_mutual]]
    return mates


def groups_of_mates(mates: Ints) -> Ints:
    """For each piece, the lowest piece of its chain."""
    ends, offsets = Chains.of(mates)
    groups, lowest = np.empty(len(ends), np.int64), np.minimum.reduceat(ends, offsets[:-1]) >> 1
    groups[ends >> 1] = lowest.repeat(offsets[1:] - offsets[:-1])
    return groups


def strokes_in_order(segments: Floats, gap: float = 0.0) -> Strokes:
    """Each of the (n, 2, 2) segments goes on from the one before, if it starts within the gap."""
    opens = np.ones(len(segments), bool)
    opens[1:] = np.maximum(*np.abs(segments[1:, 0] - segments[:-1, 1]).T) > gap
    is_point = np.column_stack([opens, np.ones_like(opens)]).ravel()
    starts = np.flatnonzero(opens)
    points = segments.reshape(-1, 2).compress(is_point, axis=0)
    return Strokes(points, np.append(starts + np.arange(len(starts)), len(points)))
