"""Along the hull, from the curves round each section to the B-spline's net.

Every station and row is a double knot, which leaves room to keep flats flat. Where nothing has to
be limited the curvature is continuous all the same. Knuckles are triple knots.
"""

import numpy as np

from plotter.base.arrays import Flags, Floats
from plotter.splines.shape import graph_slopes, kinks
from plotter.splines.spline import SplineSurface

CLOSEST = 1e-7  # of the length or the depth: stations or rows that are nearer cannot be told apart
_SLIGHTEST = 1e-12  # of the half-breadth: what rounding leaves of nothing
_STEP = 1e-3  # of the length: stations that are nearer are the two sides of a step


def limits_of(points: Floats) -> Floats:
    """(2, 2), for y and z: not across the centre line, a flat of side, or the base line."""
    y, z = points.T
    widest = y.max() if (y == y.max()).sum() > 2 else np.inf
    floor = 0 if z.min() >= 0 else z.min() if (z == z.min()).sum() > 2 else -np.inf
    return np.array([(0, widest), (floor, np.inf)])


def row_slopes(points: Floats, corners: Flags, limits: Floats) -> Floats:
    """(n_bays, 2, n_rows, 2): dy/dx and dz/dx at each bay's start and end, along each row.

    `points` are (n_stations, n_rows, 3), and `corners` are flags for the same, or for the stations.
    """
    corners = np.broadcast_to(corners.reshape(len(points), -1), points.shape[:2])
    slopes = np.zeros((len(points) - 1, 2, points.shape[1], 2))
    courses = np.r_[points[..., 0], corners]
    _, firsts, kinds = np.unique(courses, True, True, axis=1)
    for kind, first in enumerate(firsts):
        x, rows = points[:, first, 0], kinds.ravel() == kind
        moves = np.diff(x) > CLOSEST * np.ptp(x) / 10
        kept = np.r_[True, moves]
        if moves.any():
            values, bounds = points[kept][:, rows, 1:], np.tile(limits.T, rows.sum())
            found = graph_slopes(x[kept], values, corners[kept, first], bounds)
            slopes[np.ix_(moves, np.ones(2, bool), rows)] = found
    return slopes


def lengthwise_spans(polygons: Floats, slopes: Floats) -> Floats:
    """(n_stations - 1, 4, n, 3), from (n_stations, n, 3) vertices and their `row_slopes`."""
    starts, ends = polygons[:-1], polygons[1:]
    handles = np.insert(slopes, 0, 1, axis=-1) * (ends - starts)[:, None, :, :1] / 3
    return np.stack([starts, starts + handles[:, 0], ends - handles[:, 1], ends], axis=1)


def joined(spans: Floats, at: Floats, corners: Flags) -> tuple[Floats, Floats]:
    """The vertices and knots of (n, 4, …) Bézier spans. A smooth joint needs no vertex."""
    kept = np.ones((len(spans), 3), bool)
    kept[1:, 0] = corners[1:-1]
    vertices = np.concatenate([spans[:, :3][kept], spans[-1:, 3]])
    return vertices, np.repeat(at, np.r_[4, 2 + corners[1:-1], 4])


def beside_a_rake(x: Floats, along: Floats) -> Flags:
    """The stations of each bay whose rows differ in length, and so need handles of their own."""
    is_bent = np.pad((along != x[:, None]).any(axis=1), 1)
    return is_bent[:-2] | is_bent[1:-1] | is_bent[2:]


def lengthwise_knuckles(x: Floats, points: Floats) -> Flags:
    """Steps; and the stations at which most rows that bend do so between straight runs."""
    is_step = np.pad(np.diff(x) < _STEP * np.ptp(x), 1)
    found = is_step[:-1] | is_step[1:]
    for values in points.transpose(2, 1, 0):
        bending = (np.abs(np.diff(np.diff(values) / np.diff(x))) > 0.02).sum(axis=0)
        found[1:-1] |= 2 * kinks(x, values.T).sum(axis=1)[1:-1] > bending
    return found


def surface_of(net: Floats, u_knots: Floats, v_knots: Floats, limits: Floats) -> SplineSurface:
    net = np.dstack([net[..., 0], np.clip(net[..., 1:], *limits.T)])
    net[..., 1][net[..., 1] < _SLIGHTEST * net[..., 1].max()] = 0
    return SplineSurface(net, u_knots, v_knots)
