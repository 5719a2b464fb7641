"""How many times closed surfaces wind round points.

A ray from each point would cross the whole model. Instead one tour goes from outside through all
the points, each to a near one, and counts the facets that it passes. It must end at 0 again.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.topology.facets import triangles_of
from plotter.topology.line_pairs import DOWNWARDS, UPWARDS, line_contacts
from plotter.topology.tolerances import Slack

_EXACT = Slack(1e-15)  # probes are placed off every face, and must not be snapped onto one
_OUTSIDE = np.array([[1.0, 0.6180339887, 0.3719], [-0.4142, -1.0, 0.7321], [0.2361, -0.6458, -1.0]])
_MOST_RETRIES = 6


def winding_numbers(points: Floats, facets: Ints, probes: Floats) -> Ints:
    """1 within facets that face outwards. The points lie within ±0.5, as a mesh's do."""
    windings, order = np.zeros(len(probes), np.int64), nearby_order(probes)
    facets = triangles_of(facets)[0][:, [0, 1, 2, 2]]  # rounded quadrilaterals leak at their sides
    tours = [order] if len(probes) and len(facets) else []
    for retry in range(_MOST_RETRIES + 1):
        if not tours:
            break
        gates = _OUTSIDE[[retry % 3]], _OUTSIDE[[(retry + 1) % 3]]
        stops = np.concatenate(
            [part for tour in tours for part in (gates[0], probes[tour], gates[1])]
        )
        firsts = np.cumsum([0, *(len(tour) + 2 for tour in tours)])
        legs = np.arange(len(stops) - 1)[:, None] + np.arange(2)
        found = line_contacts(np.concatenate([points, stops]), facets, len(points) + legs, _EXACT)
        totals = np.r_[0, np.cumsum(np.bincount(found.lines, _entries(found.ways), len(legs)))]
        spoilt = []
        for tour, first in zip(tours, firsts, strict=False):
            windings[tour] = totals[first + 1 : first + 1 + len(tour)] - totals[first]
            if totals[first + 1 + len(tour)] != totals[first]:  # a leg met an edge
                spoilt += [part for part in np.array_split(tour, 4) if len(part)]
        tours = spoilt
    return windings


def are_inside(points: Floats, facets: Ints, probes: Floats) -> Flags:
    """Whether facets that need not be closed wind round each probe, both ways along each axis."""
    inside = np.arange(len(probes) if len(facets) else 0)
    for axis in range(3):
        rays = np.repeat(probes[inside], 4, axis=0)
        rays[::4, axis], rays[2::4, axis] = -1.0, 1.0
        lines = len(points) + np.arange(len(rays)).reshape(-1, 2)
        found = line_contacts(np.concatenate([points, rays]), facets, lines, _EXACT)
        windings = np.bincount(found.lines, _entries(found.ways), len(lines))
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


def _entries(ways: Ints) -> Ints:
    return 1 * (ways == DOWNWARDS) - (ways == UPWARDS)
