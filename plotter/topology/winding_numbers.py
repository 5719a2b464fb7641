"""How many times surfaces wind round points.

A ray from each point would cross the whole model. Instead one tour goes from outside through all
the points, each to a near one, and counts the facets that it passes. One miscount would spoil all
the rest, so the surface is closed exactly, and no leg slips between two facets. A tour that does
not end at 0 even so is made again in parts.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.base.compiled import inlined, kernel
from plotter.base.vectors import Point, cross, dot, minus, point_at
from plotter.topology.facets import triangles_of
from plotter.topology.lids import with_lids
from plotter.topology.line_pairs import lines_near
from plotter.topology.tolerances import Slack

_EXACT = Slack(1e-15)  # probes are placed off every face, and must not be snapped onto one
_OUTSIDE = np.array([[1.0, 0.6180339887, 0.3719]])
_MOST_TRIES = 8


def winding_numbers(points: Floats, facets: Ints, slack: Slack, probes: Floats) -> Ints:
    """1 within facets that face outwards, once any openings are closed. The points lie within
    ±0.5, as a mesh's do."""
    windings, order = np.zeros(len(probes), np.int64), nearby_order(probes)
    if not len(probes) or not len(facets):
        return windings
    points, facets = with_lids(points, facets, slack)
    tours = [order]
    for _ in range(_MOST_TRIES):
        stops = np.concatenate([np.r_[_OUTSIDE, probes[tour], _OUTSIDE] for tour in tours])
        legs = np.arange(len(stops) - 1)[:, None] + np.arange(2)
        totals, spoilt = np.r_[0, np.cumsum(_entries(points, facets, stops, legs))], []
        for tour in tours:
            own, totals = np.split(totals, [len(tour) + 2])
            windings[tour] = own[1:-1] - own[0]
            if own[-1] != own[0]:
                spoilt += [part for part in np.array_split(tour, 4) if len(part)]
        if not (tours := spoilt):
            break
    return windings


def are_inside(points: Floats, facets: Ints, probes: Floats) -> Flags:
    """Whether facets that need not be closed wind round each probe, both ways along each axis."""
    inside = np.arange(len(probes) if len(facets) else 0)
    for axis in range(3):
        rays = np.repeat(probes[inside], 4, axis=0)
        rays[::4, axis], rays[2::4, axis] = -1.0, 1.0
        windings = _entries(points, facets, rays, np.arange(len(rays)).reshape(-1, 2))
        inside = inside[windings.reshape(-1, 2).all(axis=1)]
    return marked(len(probes), inside)


def nearby_order(points: Floats) -> Ints:
    """Along a curve that fills their space, by ranks, which a distant point does not upset."""
    count, axes = points.shape
    keys, bits = np.zeros(count, np.int64), max(count - 1, 1).bit_length()
    kept = min(bits, 60 // axes)
    for axis in range(axes):
        ranks = np.empty(count, np.int64)
        ranks[np.argsort(points[:, axis])] = np.arange(count) >> bits - kept
        for bit in range(kept):
            keys |= (ranks >> bit & 1) << axes * bit + axis
    return np.argsort(keys)


def _entries(points: Floats, facets: Ints, stops: Floats, legs: Ints) -> Ints:
    """For each leg, the facets that it enters by, less those that it leaves by."""
    points, legs = np.concatenate([points, stops]), len(points) + legs
    # Rounded quadrilaterals would leak at their sides.
    triangles = np.ascontiguousarray(triangles_of(facets)[0][:, [0, 1, 2, 2]], np.int32)
    entries = np.zeros(len(legs), np.int64)
    _count_entries(points, triangles, legs, *lines_near(points, triangles, legs, _EXACT), entries)
    return entries


@inlined
def _across(step: Point, side: Point) -> Point:
    """Its part across the side, which the rest would drown in a product if the two are parallel."""
    share = dot(step, side) / (dot(side, side) + 1e-300)
    return minus(step, (share * side[0], share * side[1], share * side[2]))


@inlined
def _passes_left(points: Floats, start: int, end: int, origin: Point, way: Point) -> bool:
    """Both triangles at a side do the same sums, so a line goes through just one of them."""
    low, high = point_at(points, min(start, end)), point_at(points, max(start, end))
    side = minus(high, low)
    return (dot(cross(side, minus(origin, low)), _across(way, side)) > 0) == (start < end)


@kernel
def _count_entries(
    points: Floats, triangles: Ints, legs: Ints, hosts: Ints, guests: Ints, entries: Ints
) -> None:
    for pair in range(len(hosts)):
        host, leg = hosts[pair], guests[pair]
        a, b, c = triangles[host, 0], triangles[host, 1], triangles[host, 2]
        corner, p, q = (
            point_at(points, a),
            point_at(points, legs[leg, 0]),
            point_at(points, legs[leg, 1]),
        )
        side = minus(point_at(points, b), corner)
        normal = cross(side, _across(minus(point_at(points, c), corner), side))
        was_above, way = dot(normal, minus(p, corner)) > 0, minus(q, p)
        if (
            was_above != (dot(normal, minus(q, corner)) > 0)
            and was_above != _passes_left(points, a, b, p, way)
            and was_above != _passes_left(points, b, c, p, way)
            and was_above != _passes_left(points, c, a, p, way)
        ):
            entries[leg] += 1 if was_above else -1
