"""The surface through points that already stand in rows: a full table, or named lines."""

import numpy as np

from maskline.hull import lofting
from maskline.hull.outlines import repeated
from plotter.base.arrays import Flags, Floats
from plotter.splines.shape import bezier_spans, curve_slopes
from plotter.splines.spline import SplineSurface


def row_fit(
    x: Floats, points: Floats, knuckles: Flags, corners: Flags
) -> tuple[SplineSurface, Floats]:
    """Through (n_stations, n_rows, 3) points. Also gives the v of each row.

    `knuckles` are the points at which a section turns a corner; `corners`, such stations.
    """
    is_new = np.r_[True, np.diff(points, axis=1).any(axis=(0, 2))]
    points, knuckles = points[:, is_new], knuckles[:, is_new].copy()
    flat = points[..., 1:]
    limits = lofting.limits_of(flat.reshape(-1, 2))
    has_flat = flat.shape[1] > 2 and bool((flat[:, 0, 1] == flat[:, 1, 1]).all())
    v = _row_parameters(flat, knuckles, has_flat)
    spans = np.array(
        [_section_spans(v, *own, limits, has_flat) for own in zip(points, knuckles, strict=True)]
    )
    knuckles[:, 1] |= has_flat
    vertices, v_knots = lofting.joined(spans.transpose(1, 2, 0, 3), v, np.any(knuckles, axis=0))
    corners = corners | lofting.lengthwise_knuckles(x, flat)
    slopes = lofting.row_slopes(vertices.swapaxes(0, 1), corners, limits)
    spans = lofting.lengthwise_spans(vertices.swapaxes(0, 1), slopes)
    net, u_knots = lofting.joined(spans, x, corners | lofting.beside_a_rake(x, points[..., 0]))
    net = _smooth_where_knuckles_fade(net, u_knots, v_knots, knuckles)
    return lofting.surface_of(net, u_knots, v_knots, limits), v[np.cumsum(is_new) - 1]


def _row_parameters(points: Floats, knuckles: Flags, has_flat: bool) -> Floats:
    """By height, by chord or by its root: whichever lets the sections be the plainest curves."""
    moves = np.diff(points, axis=1)
    chords = np.hypot(*moves.T).mean(axis=1)
    choices = [chords, np.sqrt(chords)]
    rises = np.where(moves[0, :, 1] > 0, moves[0, :, 1], chords)
    is_tangent = has_flat and not knuckles[:, 1].all()
    if (moves[:, :, 1] == moves[0, :, 1]).all() and not is_tangent:
        choices.insert(0, rises)
    smooth = ~(knuckles[:, 1:-2] | knuckles[:, 2:-1])
    smooth[:, :1] &= not has_flat

    def unevenness(v: Floats) -> float:
        differences = points
        for order in (1, 2, 3):
            differences = np.diff(differences, axis=1) / (v[order:] - v[:-order])[:, None]
        return float((np.hypot(*differences.T).T * (v[3:] - v[:-3]) * smooth).sum())

    steps = [np.maximum(choice / choice.sum(), lofting.CLOSEST) for choice in choices]
    return min((np.r_[0, np.cumsum(own)] / np.cumsum(own)[-1] for own in steps), key=unevenness)


def _section_spans(
    v: Floats, given: Floats, knuckles: Flags, limits: Floats, has_flat: bool
) -> Floats:
    """(n_rows - 1, 4, 3). With a flat of bottom, the bilge leaves it level, unless at a chine."""
    points, at = given[:, 1:].copy(), v.copy()
    if has_flat:  # only its heading matters to the bilge, and not its width
        points[0, 0] = points[1, 0] - np.hypot(*(points[2] - points[1]))
        at[0] = 2 * v[1] - v[2]
    spans = bezier_spans(at, points, curve_slopes(at, points, knuckles | repeated(points), limits))
    if has_flat:
        spans[0] = np.linspace(given[0, 1:], given[1, 1:], 4)
    # On a raked station, x goes with the height.
    moves = np.diff(given, axis=0)[:, None]
    is_level = moves[..., 2] == 0
    shares = (spans[..., 1] - given[:-1, 2:]) / np.where(is_level, 1, moves[..., 2])
    x = given[:-1, :1] + moves[..., 0] * np.where(is_level, np.linspace(0, 1, 4), shares)
    return np.dstack([x, np.maximum(spans, (0, -np.inf))])


def _smooth_where_knuckles_fade(
    net: Floats, u_knots: Floats, v_knots: Floats, knuckles: Flags
) -> Floats:
    """A row that is a knuckle at some stations must have no crease between the others."""
    v = np.unique(v_knots)
    station = np.searchsorted(np.unique(u_knots), u_knots[2:-2])
    for row in np.flatnonzero(np.any(knuckles, axis=0)[1:-1]) + 1:
        vertex, share = (
            np.searchsorted(v_knots, v[row]) - 1,
            (v[row] - v[row - 1]) / (v[row + 1] - v[row - 1]),
        )
        before, after = net[:, vertex - 1], net[:, vertex + 1]
        smooth = ~knuckles[station, row]
        net[smooth, vertex] = (before + share * (after - before))[smooth]
    return net
