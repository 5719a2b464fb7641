"""One walk along every edge and hop (Hierholzer's), going straight on wherever it can.

Edge e has the halves 2e and 2e + 1, one at each of its vertices.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, offsets_of, unit
from plotter.base.compiled import kernel
from plotter.drawing import Strokes
from plotter.ink.pen_order.graph import InkGraph
from plotter.ink.pen_order.pairing import Ends

_NONE = -1
_WIDEST_CHOICE = 12  # halves compared at one vertex, so that a star stays linear
_STRAIGHTNESS = (1 - 1e-9, 0.7, -2.0)  # cosines of a turn: none, gentle, any


def walk(graph: InkGraph, ends: Ends, mates: Ints) -> Strokes:
    """The strokes between the hops, from the walk's start."""
    # Each hop is listed from its later end, so the last two leave the start and the finish.
    froms = np.flatnonzero(mates < np.arange(len(mates)))
    hops = np.c_[ends.vertices[froms], ends.vertices[mates[froms]]]
    vertices = np.concatenate([graph.edges, hops]).ravel()
    places = graph.in_unit_square(graph.points)
    headings = np.zeros((len(vertices), 2))
    inked = 2 * len(graph.edges)
    headings[0:inked:2] = unit(places[graph.edges[:, 1]] - places[graph.edges[:, 0]])
    headings[1:inked:2] = -headings[0:inked:2]

    halves = np.argsort(vertices, kind="stable")
    offsets = offsets_of(np.bincount(vertices))
    onward = np.full(len(vertices), _NONE)
    _pair_halves(halves, offsets, headings, onward)
    route, stack = np.empty((2, len(vertices) // 2), np.int64)
    from_start = len(vertices) - 4
    _follow(vertices, halves, offsets, onward, from_start, np.zeros(len(route), bool), stack, route)

    # Each half but the last leads to a point of the drawing, and a hop opens a stroke.
    starts = np.flatnonzero(route >= inked)
    return Strokes(graph.points[vertices[route[:-1] ^ 1]], starts)


@kernel
def _pair_halves(halves: Ints, offsets: Ints, headings: Floats, onward: Ints) -> None:
    """At each vertex, give every half the one to go on by, straightest pairs first."""
    for vertex in range(len(offsets) - 1):
        last = offsets[vertex + 1]
        for least in _STRAIGHTNESS:
            for place in range(offsets[vertex], last):
                half, best, straightest = halves[place], _NONE, least
                if onward[half] != _NONE:
                    continue
                for later in range(place + 1, min(last, place + _WIDEST_CHOICE)):
                    other = halves[later]
                    cosine = -headings[half, 0] * headings[other, 0]
                    cosine -= headings[half, 1] * headings[other, 1]
                    if onward[other] == _NONE and cosine > straightest:
                        best, straightest = other, cosine
                if best != _NONE:
                    onward[half], onward[best] = best, half


@kernel
def _follow(
    vertices: Ints,
    halves: Ints,
    offsets: Ints,
    onward: Ints,
    first: int,
    is_walked: Flags,
    stack: Ints,
    route: Ints,
) -> None:
    """Fill `route` with the half by which each edge is entered. Uses up `offsets`."""
    stack[0], is_walked[first >> 1] = first, True
    height, unfilled = 1, len(route)
    while height:
        arrival = stack[height - 1] ^ 1
        vertex, half = vertices[arrival], onward[arrival]
        while half == _NONE or is_walked[half >> 1]:
            if offsets[vertex] == len(halves) or vertices[halves[offsets[vertex]]] != vertex:
                half = _NONE
                break
            half = halves[offsets[vertex]]
            offsets[vertex] += 1
        if half == _NONE:
            height -= 1
            unfilled -= 1
            route[unfilled] = stack[height]
        else:
            stack[height], is_walked[half >> 1] = half, True
            height += 1
