"""Shorter hops, by chains of exchanges in the manner of Lin and Kernighan.

Take away one hop. One of its ends is the anchor; the other, now loose, takes a neighbour from its
mate, which is loose in turn, and so on until a loose end hops to the anchor. There is no tour to
keep in order: within an island the pen can be routed from any end to any other, so a chain is
allowed whenever the islands stay linked.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.ink.pen_order.pairing import Ends

_LEAST_GAIN = 1e-10  # of the picture's size
_SLICE = 1 << 10  # searches between returns to Python, where Ctrl-C is heard
_NONE = -1
_HOMING = 0.5  # how much a chain's distance from its anchor counts against it
# Shared among the ends, and then held between a least and a most for each.
_STEPS = (2_000_000, 4, 50)  # of one search for a chain
_REACH = (20_000_000, 100, 2000)  # of one check that the islands stay linked


class _Hops(NamedTuple):
    points: Floats
    placed: int
    neighbours: Ints
    distances: Floats
    mates: Ints
    islands: Ints  # of each end
    next_ends: Ints  # round each island, in a ring


class _Chains(NamedTuple):
    """A tree of chains from one anchor. Each link leaves one end loose."""

    loose: Ints
    parents: Ints
    gains: Floats  # length taken away less length added, with the chain still open
    promises: Floats  # of the links that are yet to be followed
    waiting: Ints  # those links
    seen: Ints  # for each end, the last search that left it loose
    chosen: Ints  # the ends of one chain: hops (0, 1), (2, 3), … give way to (1, 2), (3, 4), …


class _Flood(NamedTuple):
    """A search outwards from each new hop, until all the searches meet or one is shut in."""

    queue: Ints  # ends to leave by
    entries: Ints  # for each island, the end by which it was reached, or _NONE
    sources: Ints  # for each island, the new hop from which it was reached
    merged: Ints  # for each new hop, one that it has met, or itself
    pending: Ints  # for each new hop, how many of the queue's ends are its own


def shorten(ends: Ends, neighbours: Ints, distances: Floats, mates: Ints) -> None:
    """Change `mates` in place. The effort for each end falls as drawings grow."""
    count, island_count = len(mates), int(ends.islands[-1]) + 1
    steps, reach = (min(max(pool // count, least), most) for pool, least, most in (_STEPS, _REACH))
    links = steps * (neighbours.shape[1] + 2) + 1

    def ints(size: int) -> Ints:
        return np.full(size, _NONE)

    rings = _rings(ends.islands)
    hops = _Hops(ends.points, ends.placed, neighbours, distances, mates, ends.islands, rings)
    chains = _Chains(
        ints(links), ints(links), np.empty(links), np.empty(links), ints(links),
        ints(count), ints(2 * steps + 2),
    )  # fmt: skip
    flood = _Flood(
        ints(reach + 2 * steps + 4), ints(island_count), ints(island_count),
        ints(steps + 1), ints(steps + 1),
    )  # fmt: skip
    is_stale = np.ones(count, bool)
    searches = 0
    while searches < 8 * count and len(anchors := np.flatnonzero(is_stale[: ends.placed])):
        for first in range(0, len(anchors), _SLICE):
            some = anchors[first : first + _SLICE]
            _improve(hops, chains, flood, some, is_stale, searches, steps, reach)
            searches += len(some)


def _rings(islands: Ints) -> Ints:
    by_island = np.argsort(islands, kind="stable")
    lasts = np.cumsum(np.bincount(islands)) - 1
    following = np.roll(by_island, -1)
    following[lasts] = by_island[np.r_[0, lasts[:-1] + 1]]
    rings = np.empty_like(by_island)
    rings[by_island] = following
    return rings


@inlined
def _length(hops: _Hops, a: int, b: int) -> float:
    if a >= hops.placed or b >= hops.placed:
        return 0.0
    dx, dy = hops.points[a, 0] - hops.points[b, 0], hops.points[a, 1] - hops.points[b, 1]
    return math.sqrt(dx * dx + dy * dy)


@inlined
def _source_of(flood: _Flood, island: int) -> int:
    source = flood.sources[island]
    while flood.merged[source] != source:
        source = flood.merged[source]
    return source


@subroutine
def _still_linked(hops: _Hops, flood: _Flood, chosen: Ints, size: int, reach: int) -> bool:
    """Whether the new hops lead to one another. No, if that takes more than `reach` steps."""
    apart, head, tail = size // 2, 0, 0
    seeds = 0
    while apart > 1 and tail < reach + size:
        if seeds < size // 2:
            source, arrival = seeds, chosen[2 * seeds]
            flood.merged[source], flood.pending[source] = source, 0
            seeds += 1
        else:
            end = flood.queue[head]
            head += 1
            source, arrival = _source_of(flood, hops.islands[end]), hops.mates[end]
            if hops.next_ends[end] == flood.entries[hops.islands[end]]:
                flood.pending[source] -= 1
            else:
                flood.queue[tail] = hops.next_ends[end]
                tail += 1
        island = hops.islands[arrival]
        if flood.entries[island] == _NONE:
            flood.entries[island], flood.sources[island] = arrival, source
            flood.queue[tail] = arrival
            flood.pending[source] += 1
            tail += 1
        other = _source_of(flood, island)
        if other != source:
            flood.merged[other] = source
            flood.pending[source] += flood.pending[other]
            apart -= 1
        if flood.pending[source] == 0:
            break
    for place in range(tail):
        flood.entries[hops.islands[flood.queue[place]]] = _NONE
    return apart == 1


@inlined
def _pair_off(mates: Ints, chosen: Ints, size: int, shift: int) -> None:
    for place in range(shift, size, 2):
        a, b = chosen[place], chosen[(place + 1) % size]
        mates[a], mates[b] = b, a


@subroutine
def _close(hops: _Hops, chains: _Chains, flood: _Flood, link: int, reach: int) -> int:
    """Make the exchanges of the chain that ends in `link`, if allowed. Gives the ends changed."""
    size = 0
    while link != _NONE:
        chains.chosen[size] = chains.loose[link]
        chains.chosen[size + 1] = hops.mates[chains.loose[link]]
        size += 2
        link = chains.parents[link]
    _pair_off(hops.mates, chains.chosen, size, int(np.int64(1)))
    if _still_linked(hops, flood, chains.chosen, size, reach):
        return size
    _pair_off(hops.mates, chains.chosen, size, int(np.int64(0)))
    return 0


@inlined
def _is_in_chain(chains: _Chains, link: int, end: int, mate: int) -> bool:
    while link != _NONE:
        if chains.loose[link] == end or chains.loose[link] == mate:
            return True
        link = chains.parents[link]
    return False


@inlined
def _take_most_promising(chains: _Chains, waiting: int) -> int:
    best = 0
    for place in range(1, waiting):
        if chains.promises[place] > chains.promises[best]:
            best = place
    link = chains.waiting[best]
    chains.waiting[best] = chains.waiting[waiting - 1]
    chains.promises[best] = chains.promises[waiting - 1]
    return link


@subroutine
def _search(
    hops: _Hops, chains: _Chains, flood: _Flood, anchor: int, stamp: int, steps: int, reach: int
) -> int:
    """Follow the most promising chains from `anchor`, and close the first that gains."""
    chains.loose[0], chains.parents[0], chains.waiting[0] = hops.mates[anchor], _NONE, 0
    chains.gains[0] = _length(hops, anchor, hops.mates[anchor])
    links = waiting = int(np.int64(1))  # not a literal, for which each part would compile again
    listed = hops.neighbours.shape[1]
    while waiting and steps:
        link = _take_most_promising(chains, waiting)
        waiting -= 1
        loose = chains.loose[link]
        if loose >= hops.placed or chains.seen[loose] == stamp:
            continue
        chains.seen[loose] = stamp
        steps -= 1
        # The first end to come loose may also become the walk's start or finish.
        for choice in range(hops.placed - len(hops.mates) if link == 0 else 0, listed):
            taken = len(hops.mates) + choice if choice < 0 else hops.neighbours[loose, choice]
            gain = chains.gains[link] - (0.0 if choice < 0 else hops.distances[loose, choice])
            if gain <= _LEAST_GAIN:
                break
            freed = hops.mates[taken]
            shuts_in = hops.next_ends[loose] == taken and hops.next_ends[taken] == loose
            if shuts_in or chains.seen[freed] == stamp or _is_in_chain(chains, link, taken, freed):
                continue
            gain += _length(hops, taken, freed)
            closing = _length(hops, freed, anchor)
            chains.loose[links], chains.parents[links], chains.gains[links] = freed, link, gain
            size = _close(hops, chains, flood, links, reach) if gain - closing > _LEAST_GAIN else 0
            if size:
                return size
            chains.waiting[waiting], chains.promises[waiting] = links, gain - _HOMING * closing
            links += 1
            waiting += 1
    return 0


@kernel
def _improve(
    hops: _Hops,
    chains: _Chains,
    flood: _Flood,
    anchors: Ints,
    is_stale: Ints,
    stamp: int,
    steps: int,
    reach: int,
) -> None:
    for number in range(len(anchors)):
        is_stale[anchors[number]] = False
        changed = _search(hops, chains, flood, anchors[number], stamp + number, steps, reach)
        for place in range(changed):
            is_stale[chains.chosen[place]] = True
