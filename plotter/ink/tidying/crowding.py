"""The pen has a width: where a line would run inside ink that is already there, it is left out.

Lines are laid one after another, the longest first, in parts about as long as the pen is wide.
"""

import math

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, offsets_of, owners_of, ranges
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.ink.chaining import Chains, straight_mates
from plotter.ink.pen_order.graph import InkGraph

INSIDE = 0.9  # of the way to where two lines just touch: most of a run must be so near
PARALLEL = 0.9  # a cosine
MOST_PARTS = 4_000_000
NO_HOST, CRUMB = -1, -2
X, Y, WAY_X, WAY_Y, HALF_LENGTH, HALF_WIDTH = range(6)  # of a part


def thinned(
    segments: Floats, widths: Floats, shortest: Floats, gives_way: Flags, groups: Ints
) -> tuple[Floats, Ints] | None:
    """What is left of (n, 2, 2) segments, and the row of each; None if there is room for all.

    Whatever goes is within a pen's width of ink that stays. `shortest` is (n, 2): the least that
    is worth taking from a line, and the least whole line. Some lines give way to all others, and
    lose any rest that is under twice that least, too.
    A line is followed through its junctions, but only within one of the `groups`.
    """
    if len(segments) < 2:
        return None
    graph = InkGraph.of_segments(segments)
    ends, counts = _in_turn(graph, segments, gives_way, groups)
    rows = ends >> 1
    both_ends = np.column_stack([ends, ends ^ 1])
    lines = segments.reshape(-1, 2).take(both_ends, axis=0)
    runs = lines[:, 1] - lines[:, 0]
    lengths = np.hypot(*runs.T)
    step = max(float(widths.min()), lengths.sum() / MOST_PARTS)
    cell = 2 * (float(widths.max()) + step)
    if not 0 < graph.size / cell < 1e12:
        return None
    sizes = np.ceil(lengths / step).astype(np.int64).clip(1)
    owners, firsts = owners_of(sizes), offsets_of(sizes)
    shares = (np.arange(len(owners)) - firsts[owners] + 0.5) / sizes[owners]
    ways = runs / np.where(lengths > 0, lengths, 1)[:, None]
    parts = np.column_stack([lines[:, 0], ways, lengths / sizes / 2, widths[rows] / 2])
    parts, places = parts.take(owners, axis=0), np.empty((len(owners), 2))
    for axis in (X, Y):
        parts[:, axis] += shares * runs[:, axis][owners]
        places[:, axis] = (parts[:, axis] - graph.corner[axis]) / cell

    starts = offsets_of(counts)
    heads = rows[starts[:-1]]
    hosts, links = np.empty(len(parts), np.int32), np.empty(len(parts), np.int32)
    table = np.full(1 << len(parts).bit_length(), NO_HOST, np.int32)
    _lay(parts, places, firsts[starts], shortest[heads], gives_way[heads], table, links, hosts)
    is_kept = hosts == NO_HOST
    if is_kept.all():
        return None
    line_of = owners_of(np.diff(firsts[starts]))
    is_first, is_last = (marked(len(parts), at) for at in (firsts[:-1], firsts[1:] - 1))
    opens = np.flatnonzero(is_kept & (is_first | ~np.roll(is_kept, 1)))
    closes = np.flatnonzero(is_kept & (is_last | ~np.roll(is_kept, -1)))
    own = owners[opens]
    spans = ((np.column_stack([opens, closes + 1]).T - firsts[own]) / sizes[own]).T[..., None]
    whole = lines.take(own, axis=0)
    pieces = (1 - spans) * whole[:, :1] + spans * whole[:, 1:]
    vertices = graph.segment_ends.ravel()[both_ends]
    tips = np.column_stack([firsts[:-1], firsts[1:] - 1])
    before, after = (
        np.bincount(at, minlength=len(graph.points))
        for at in (vertices.ravel(), vertices[is_kept[tips]])
    )
    is_bared = ((after == 1) & (before > 1))[vertices]
    # A tiny segment that led only from ink that stays to ink that has gone would be a hook.
    is_hook = (lengths <= widths[rows]) & np.logical_or(*is_bared.T)
    is_hook &= np.logical_or(*(after[vertices] > 1).T)
    is_wanted = ~is_hook[own]

    # A line that is cut short slants into the one that goes on in its place.
    merges, sources = [pieces.compress(is_wanted, axis=0)], [rows[own[is_wanted]]]
    for end, (at, way) in enumerate(((opens, -1), (closes, 1))):
        beyond = (at + way).clip(0, len(parts) - 1)
        is_cut = ~is_kept[beyond] & (line_of[beyond] == line_of[at]) & ~gives_way[rows[own]]
        further = (at + 3 * way).clip(0, len(parts) - 1)
        beyond = np.where(~is_kept[further] & (line_of[further] == line_of[at]), further, beyond)
        merges.append(np.stack([pieces[is_cut, end], parts[hosts[beyond[is_cut]], :2]], axis=1))
        sources.append(rows[own[is_cut]])
    # And so does a line that ended on one that has gone.
    is_bared &= ~marked(len(after), vertices[is_hook])[vertices] & ~gives_way[rows, None]
    lost, side = np.nonzero(is_bared & (hosts[tips] != NO_HOST))
    once = np.unique(vertices[lost, side], return_index=True)[1]
    lost, side = lost[once], side[once]
    merges.append(np.stack([lines[lost, side], parts[hosts[tips[lost, side]], :2]], axis=1))
    sources.append(rows[lost])
    return np.concatenate(merges), np.concatenate(sources)


def _in_turn(
    graph: InkGraph, segments: Floats, gives_way: Flags, groups: Ints
) -> tuple[Ints, Ints]:
    """The ends by which the segments are entered, line by line; and how many each line has."""
    mates = straight_mates(graph.points, graph.segment_ends)
    mates[groups[mates >> 1] != np.repeat(groups, 2)] = -1
    ends, offsets = Chains.of(mates)
    starts, counts = offsets[:-1], np.diff(offsets)
    own = graph.in_unit_square(segments.take(ends >> 1, axis=0))
    lengths = np.hypot(*(own[:, 1] - own[:, 0]).T)
    # Of equal lines the lower left goes first, however the mesh is numbered or was rounded.
    places = np.add.reduceat(lengths * ((own[:, 0] + own[:, 1]) @ (1, 0.3719)), starts)
    lengths = np.add.reduceat(lengths, starts)
    turn = np.argsort(places / 100 - lengths + 1e6 * gives_way[ends[starts] >> 1], kind="stable")
    return ends[ranges(starts[turn], counts[turn])], counts[turn]


@inlined
def _slot(column: int, row: int, size: int) -> int:
    return (column * 73856093 ^ row * 19349663) & (size - 1)


@subroutine
def _nearest(
    parts: Floats, places: Floats, table: Ints, links: Ints, own: int
) -> tuple[int, float]:
    """The ink that runs nearest beside a part, and its distance as a share of just touching."""
    host, nearest = NO_HOST, 1.0
    column, row = math.floor(places[own, X] - 0.5), math.floor(places[own, Y] - 0.5)
    for corner in range(4):
        other = table[_slot(column + (corner & 1), row + (corner >> 1), len(table))]
        while other != NO_HOST:
            ux, uy = parts[other, WAY_X], parts[other, WAY_Y]
            x, y = parts[own, X] - parts[other, X], parts[own, Y] - parts[other, Y]
            apart = abs(x * uy - y * ux) / (parts[own, HALF_WIDTH] + parts[other, HALF_WIDTH])
            reach = (
                parts[other, HALF_LENGTH] + min(parts[own, HALF_LENGTH], parts[own, HALF_WIDTH]) / 2
            )
            is_abreast = abs(x * ux + y * uy) <= reach
            is_parallel = abs(parts[own, WAY_X] * ux + parts[own, WAY_Y] * uy) > PARALLEL
            if is_abreast and is_parallel and apart < nearest:
                host, nearest = other, apart
            other = links[other]
    return host, nearest


@subroutine
def _sweep(parts: Floats, hosts: Ints, first: int, stop: int, shortest: float) -> None:
    """Takes the crumbs that are left of a line, before another can give way to them."""
    opened, length = first, 0.0
    for part in range(first, stop + 1):
        if part < stop and hosts[part] == NO_HOST:
            length += 2 * parts[part, HALF_LENGTH]
            continue
        if length < shortest and part - opened < stop - first:
            for crumb in range(opened, part):
                hosts[crumb] = CRUMB
        opened, length = part + 1, 0.0


@kernel
def _lay(
    parts: Floats,
    places: Floats,
    starts: Ints,
    least: Floats,
    gives_way: Flags,
    table: Ints,
    links: Ints,
    hosts: Ints,
) -> None:
    """Gives each part that is left out the part that stands for it."""
    for line in range(len(least)):
        first, stop = starts[line], starts[line + 1]
        opened, length, inside = first, 0.0, 0.0
        for part in range(first, stop + 1):
            if part < stop:
                hosts[part], apart = _nearest(parts, places, table, links, part)
                if hosts[part] != NO_HOST:
                    length += 2 * parts[part, HALF_LENGTH]
                    inside += 2 * parts[part, HALF_LENGTH] * (apart < INSIDE)
                    continue
            if 2 * inside <= length or length < least[line, int(part - opened == stop - first)]:
                for spared in range(opened, part):
                    hosts[spared] = NO_HOST
            opened, length, inside = part + 1, 0.0, 0.0
        if gives_way[line]:
            _sweep(parts, hosts, first, stop, 2 * least[line, 0])
        for part in range(first, stop):
            if hosts[part] == NO_HOST:
                slot = _slot(int(places[part, X]), int(places[part, Y]), len(table))
                links[part], table[slot] = table[slot], part
