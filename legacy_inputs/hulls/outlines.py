"""From a section as a program lists it, half or whole and in either direction, to ours."""

import numpy as np

from legacy_inputs.fields import Stream
from legacy_inputs.hulls.offsets import LARGEST_LENGTH, HullSection
from plotter.base.arrays import Floats, Ints

_ROUNDING = 1e-3  # of the section's size
_APART = 0.05  # of the half-breadth: a narrower gap is a keel's half-siding, left unlisted


def points_of(stream: Stream, count: int) -> tuple[Floats, list[str]]:
    """y and z, from the start of as many lines, and the places of those."""
    points, places = [], []
    for _ in range(count):
        y, line = stream.real("a point's y"), stream.line
        z = stream.real("a point's z")
        if stream.line != line:
            raise stream.source.error(line, "a point needs y and z: is the section's count wrong?")
        if max(abs(y), abs(z)) > LARGEST_LENGTH:
            raise stream.error(f"a length is past the limit of {LARGEST_LENGTH:g}")
        stream.end_record()
        points.append((y, z))
        places.append(f"line {line}")
    return np.array(points), places


def half_section(x: float, points: Floats, places: list[str], closed: bool) -> HullSection:
    """The starboard side from the keel up. A closed outline loses its deck."""
    size = float(np.ptp(points, axis=0).max())
    if points[:, 0].max() <= 0:
        points = points * (-1, 1) + 0.0
    if _stands_apart(points, closed):
        points, places = _inner_edge_first(points, places)
    elif len(points) > 2 and (closed or points[:, 0].min() < -_ROUNDING * size):
        points, places = _starboard(points, places, _ROUNDING * size)
    elif _runs_down(points):
        points, places = points[::-1], places[::-1]
    return HullSection.of(x, points.tolist(), places)


def _runs_down(points: Floats) -> bool:
    """Whether it is clockwise, when closed on the centre line; so a tunnel is no deck."""
    y, z = points.T
    area = float((y[1:] + y[:-1]) @ np.diff(z))
    return area < 0 if area else (z[0], y[0]) > (z[-1], y[-1])


def _stands_apart(points: Floats, closed: bool) -> bool:
    """Clear of the centre line, and with an inner side of its own."""
    y, z = points.T
    if len(points) < 3 or y.min() <= _APART * y.max():
        return False
    has_two_sides = np.abs(np.diff(z)).sum() > 1.5 * np.ptp(z)
    has_deck = _is_deck(points[-2], points[-1]) or _is_deck(points[1], points[0])
    return bool(has_two_sides or (closed and len(points) > 3 and has_deck and y[0] == y[-1]))


def _inner_edge_first(points: Floats, places: list[str]) -> tuple[Floats, list[str]]:
    """Down the inner side and up the outer, without the deck between them."""
    order = _anticlockwise(points)
    order = np.roll(order, -int(points[order, 1].argmax()))
    ring = [*order.tolist(), int(order[0])]
    while len(ring) > 3 and _is_deck(points[ring[0]], points[ring[1]]):
        del ring[0]
    while len(ring) > 3 and _is_deck(points[ring[-2]], points[ring[-1]]):
        del ring[-1]
    return points[ring], [places[n] for n in ring]


def _anticlockwise(points: Floats) -> Ints:
    y, z = points.T
    order = np.arange(len(points) - int((points[0] == points[-1]).all()))
    return order[::-1] if y @ np.roll(z, -1) < z @ np.roll(y, -1) else order


def _starboard(points: Floats, places: list[str], slack: float) -> tuple[Floats, list[str]]:
    y, z = points.T
    order = _anticlockwise(points)
    # Anticlockwise, the side runs up to the deck's edge: the last before the way turns inboard.
    starboard = np.flatnonzero(y[order] >= 0)
    top = starboard[z[order[starboard]] >= z[order[starboard]].max() - slack]
    order = np.roll(order, -1 - top[y[order[top]].argmax()])
    side = _from_keel(points[order])
    while len(side) > 2 and _is_deck(points[order[side[-2]]], points[order[side[-1]]]):
        side = side[:-1]
    kept, before = order[side], order[side[0] - 1]
    found, names = points[kept], [places[n] for n in kept]
    if y[before] < 0 < found[0, 0]:
        keel = np.interp(0, [y[before], found[0, 0]], [z[before], found[0, 1]])
        return np.vstack([[0, keel], found]), [names[0], *names]
    return found, names


def _from_keel(points: Floats) -> list[int]:
    """Positions in an outline that ends at the sheer, from where it last leaves the port side."""
    port = np.flatnonzero(points[:, 0] < 0)
    first = int(port[-1]) + 1 if len(port) else 0
    if not len(port):  # a half outline comes down the centre line, or leaps from deck to keel
        inboard = np.flatnonzero(points[:, 0] == points[:, 0].min())
        first = int(inboard[points[inboard, 1].argmin()])
    return list(range(first, len(points)))


def _is_deck(start: Floats, end: Floats) -> bool:
    """Running inboard, with no more rise than a camber has."""
    return bool(abs(end[1] - start[1]) < 0.25 * (start[0] - end[0]))
