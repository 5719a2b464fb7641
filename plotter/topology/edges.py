"""The distinct sides of the faces, found by a counting sort."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Ints
from plotter.base.compiled import index, inlined, kernel
from plotter.model import IndexLists


@dataclass(frozen=True, eq=False)
class Edges:
    ends: Ints  # (n_edges, 2): vertices, the lower first
    of_corner: Ints  # (n_corners,): the edge from each corner to the next; -1 if it has no length
    uses: Ints  # (n_edges,): how many sides each is
    balances: Ints  # (n_edges,): those that run along it, less those that run against it


def find_edges(faces: IndexLists, vertex_count: int) -> Edges:
    corner_count = len(faces.indices)
    ends, of_corner = np.empty((corner_count, 2), np.int32), np.empty(corner_count, np.int32)
    sides = np.empty((corner_count, 2), np.int32)
    stops, latest = np.zeros(vertex_count + 1, np.int32), np.full(vertex_count, -1, np.int32)
    tallies = np.zeros((2, corner_count), np.int32)
    lists = faces.indices, faces.offsets
    count = _number_edges(*lists, stops, sides, latest, ends, of_corner, tallies)
    return Edges(ends[:count], of_corner, tallies[0, :count], tallies[1, :count])


def next_corners(faces: IndexLists) -> Ints:
    """For each corner, the one after it round its face."""
    following = np.arange(1, len(faces.indices) + 1, dtype=np.int32)
    following[faces.offsets[1:] - 1] = faces.offsets[:-1]
    return following


@inlined
def _side(indices: Ints, first: int, corner: int, stop: int) -> tuple[int, int]:
    here = indices[np.uintp(corner)]
    after = indices[np.uintp(corner + 1 if corner + 1 < stop else first)]
    return min(here, after), max(here, after)


@kernel
def _number_edges(
    indices: Ints,
    offsets: Ints,
    stops: Ints,
    sides: Ints,
    latest: Ints,
    ends: Ints,
    edges: Ints,
    tallies: Ints,
) -> int:
    # File each side under its lower vertex, as (higher vertex, corner), or ~corner if it runs down.
    for face in range(len(offsets) - 1):
        for corner in range(offsets[face], offsets[face + 1]):
            stops[np.uintp(_side(indices, offsets[face], corner, offsets[face + 1])[0] + 1)] += 1
    for vertex in range(len(latest)):
        stops[vertex + 1] += stops[vertex]
    for face in range(len(offsets) - 1):
        for corner in range(offsets[face], offsets[face + 1]):
            low, high = _side(indices, offsets[face], corner, offsets[face + 1])
            place = np.uintp(stops[np.uintp(low)])
            sides[place, 0], sides[place, 1] = (
                high,
                corner ^ -index(indices[np.uintp(corner)] != low),
            )
            stops[np.uintp(low)] += 1

    count = start = 0
    for low in range(len(latest)):
        first_of_low = count
        for side in range(start, stops[low]):
            high, corner = sides[np.uintp(side), 0], sides[np.uintp(side), 1]
            if high == low:
                edges[corner] = -1
                continue
            # With no branch, since none could be foreseen.
            known = index(latest[np.uintp(high)])
            is_new = (known - first_of_low) >> 63  # -1 or 0, as is the next
            edge, is_down = np.uintp(known + (count - known & is_new)), corner >> 31
            latest[np.uintp(high)], count = edge, count - is_new
            ends[edge, 0], ends[edge, 1] = low, high
            edges[np.uintp(corner ^ is_down)] = edge
            tallies[0, edge] += 1
            tallies[1, edge] += 2 * is_down + 1
        start = stops[low]
    return count
