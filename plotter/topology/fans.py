"""Vertices round which the facets lie side by side, so that no two of them can cross.

It is so if they close up, all face one way, and go round only once as seen from there. Most pairs
of facets whose boxes meet share such a vertex, and the search for contacts passes them over.
"""

import numpy as np

from plotter.base.arrays import Ints
from plotter.base.compiled import index, inlined
from plotter.base.vectors import Point, cross, minus
from plotter.topology.facet_pairs import Shapes, corner_of

# A fan's tallies. The views are along the axes and midway between two, from either end.
AVERTED, ROUNDS, GAPS = range(3)  # a bit for each view; 16 bits for each axis; 0 if it is closed
_ONE_FACET = 1 << 48  # they are counted above the rounds
_VIEWS_SQUARE_TO = (0b000011110, 0b001100101, 0b110000011)  # x, y and z


@inlined
def _averted(normal: Point, least: float) -> int:
    """A bit for each view that a facet does not clearly face."""
    x, y, z = normal
    bits = 0
    for view, area in enumerate((x, y, z, y + z, y - z, x + z, x - z, x + y, x - y)):
        bits |= index(area <= least) << view | index(area >= -least) << (9 + view)
    return bits


@inlined
def _mark(vertex: int) -> int:
    """Marks of different vertices do not add up to the same."""
    scattered = vertex * 0x3779B1 & 0x7FFFFFF
    return scattered * scattered


@inlined
def _add_corner(fans: Ints, vertex: int, averted: int, rounds: int, gap: int) -> None:
    row = np.uintp(vertex)
    fans[row, AVERTED] |= averted
    fans[row, ROUNDS] += rounds + _ONE_FACET
    fans[row, GAPS] += gap


@inlined
def _rises(p: Point, q: Point) -> int:
    return index(p[0] < q[0]) | index(p[1] < q[1]) << 16 | index(p[2] < q[2]) << 32


@inlined
def add_to_fans(fans: Ints, shapes: Shapes, facet: int, least_area: float) -> None:
    a, b = corner_of(shapes, facet, 0), corner_of(shapes, facet, 1)
    c, d = corner_of(shapes, facet, 2), corner_of(shapes, facet, 3)
    i, j, k, m = shapes.corners[np.uintp(facet)]
    averted = _averted(cross(minus(c, a), minus(d, b)), least_area)
    # A corner whose one side leads upwards, and whose other does not, begins a round.
    _add_corner(fans, i, averted, _rises(a, b) & ~_rises(a, d), _mark(j) - _mark(m))
    _add_corner(fans, j, averted, _rises(b, c) & ~_rises(b, a), _mark(k) - _mark(i))
    if k == m:
        _add_corner(fans, k, averted, _rises(c, a) & ~_rises(c, b), _mark(i) - _mark(j))
    else:
        _add_corner(fans, k, averted, _rises(c, d) & ~_rises(c, b), _mark(m) - _mark(j))
        _add_corner(fans, m, averted, _rises(d, a) & ~_rises(d, c), _mark(i) - _mark(k))


@inlined
def is_plain(fans: Ints, vertex: int) -> bool:
    faced = ~fans[vertex, AVERTED]
    faced |= faced >> 9
    is_once = fans[vertex, ROUNDS] // _ONE_FACET == 3  # as at a box's corner: all are neighbours
    for axis in range(3):
        rounds = fans[vertex, ROUNDS] >> 16 * axis & 0xFFFF
        is_once |= (rounds == 1) & (faced & _VIEWS_SQUARE_TO[axis] != 0)
    return is_once & (fans[vertex, GAPS] == 0)
