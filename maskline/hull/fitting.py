"""One bicubic B-spline through the offsets: first round each section, and then along the hull.

Every station and row is a double knot, which leaves room to keep flats flat. Where nothing has to
be limited the curvature is continuous all the same. Knuckles are triple knots.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from legacy_inputs.hulls.offsets import Section
from maskline.hull.outlines import Outline, outlines_of, repeated
from maskline.hull.rows import in_common_rows
from plotter.base.arrays import Flags, Floats
from plotter.errors import MasklineError
from plotter.splines.shape import bezier_spans, curve_slopes, graph_slopes, kinks
from plotter.splines.spline import SplineSurface

_CLOSEST = 1e-7  # of the length or the depth: stations or rows that are nearer cannot be told apart
_SLIGHTEST = 1e-12  # of the half-breadth: what rounding leaves of nothing


def fit_surface(
    sections: Sequence[Section], knuckle_heights: Sequence[float] = ()
) -> SplineSurface:
    """u is x, and v runs from 0 at the keel to 1 at the sheer."""
    _check(sections, knuckle_heights)
    outlines, in_rows = outlines_of(sections, knuckle_heights)
    limits = _limits(np.concatenate([outline.points for outline in outlines]))
    outlines = _without_repeated_rows(outlines) if in_rows else in_common_rows(outlines, limits)
    x = np.array([outline.x for outline in outlines])
    points = np.array([outline.points for outline in outlines])
    knuckles = np.array([outline.knuckles for outline in outlines])
    has_flat = in_rows and points.shape[1] > 2 and (points[:, 0, 1] == points[:, 1, 1]).all()
    v = _row_parameters(points, knuckles, has_flat)
    spans = np.array([_section_spans(v, outline, limits, has_flat) for outline in outlines])
    knuckles[:, 1] |= has_flat
    polygons, v_knots = _joined(spans.transpose(1, 2, 0, 3), v, np.any(knuckles, axis=0))
    corners = _lengthwise_knuckles(x, points) | np.array([one.is_knuckle for one in outlines])
    net, u_knots = _joined(_lofted(x, polygons, corners, limits), x, corners)
    along = _joined(bezier_spans(x, x, np.ones((len(x) - 1, 2))), x, corners)[0]
    net = _smooth_where_knuckles_fade(net, u_knots, v_knots, knuckles)
    net = np.dstack([np.broadcast_to(along[:, None], net.shape[:2]), np.clip(net, *limits.T)])
    net[..., 1][net[..., 1] < _SLIGHTEST * net[..., 1].max()] = 0
    return SplineSurface(net, u_knots, v_knots)


def _check(sections: Sequence[Section], knuckle_heights: Sequence[float]) -> None:
    x = np.array([section.x for section in sections])
    y, z = np.concatenate([section.points for section in sections]).T
    sizes = np.array([np.ptp(x), y.max() or np.ptp(x), np.ptp(z)])
    if sizes.min() <= max(1e-6 * sizes.max(), 1e-9) or all(len(s.points) < 2 for s in sections):
        raise MasklineError(
            "the offsets have no shape: they span {:g} × {:g} × {:g}".format(*sizes)
        )
    if np.diff(x).min() < _CLOSEST * max(np.ptp(x), np.abs(x).max()):
        raise MasklineError(
            f"two stations at {x[np.diff(x).argmin()]:g} are too close to tell apart"
        )
    for height in knuckle_heights:
        if height not in z:
            raise MasklineError(f"no offset is at the height {height:g}, to make a knuckle of")


def _limits(points: Floats) -> Floats:
    """(2, 2), for y and z: not across the centre line, a flat of side, or the base line."""
    y, z = points.T
    widest = y.max() if (y == y.max()).sum() > 2 else np.inf
    return np.array([(0, widest), (0 if z.min() >= 0 else -np.inf, np.inf)])


def _without_repeated_rows(outlines: list[Outline]) -> list[Outline]:
    new = np.r_[True, np.diff([outline.points for outline in outlines], axis=1).any(axis=(0, 2))]
    return [replace(one, points=one.points[new], knuckles=one.knuckles[new]) for one in outlines]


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

    steps = [np.maximum(choice / choice.sum(), _CLOSEST) for choice in choices]
    return min((np.r_[0, np.cumsum(own)] / np.cumsum(own)[-1] for own in steps), key=unevenness)


def _section_spans(v: Floats, outline: Outline, limits: Floats, has_flat: bool) -> Floats:
    """(n_rows - 1, 4, 2). With a flat of bottom, the bilge leaves it level, unless at a chine."""
    points, at = outline.points.copy(), v.copy()
    if has_flat:  # only its heading matters to the bilge, and not its width
        points[0, 0] = points[1, 0] - np.hypot(*(points[2] - points[1]))
        at[0] = 2 * v[1] - v[2]
    corners = outline.knuckles | repeated(points)
    spans = bezier_spans(at, points, curve_slopes(at, points, corners, limits))
    if has_flat:
        spans[0] = np.linspace(outline.points[0], outline.points[1], 4)
    return np.maximum(spans, (0, -np.inf))


def _lofted(x: Floats, polygons: Floats, corners: Flags, limits: Floats) -> Floats:
    """(n_stations - 1, 4, n, 2): spans along the hull, for (n, n_stations, 2) control vertices."""
    spans = np.empty((len(x) - 1, 4, len(polygons), 2))
    for row, axis in np.ndindex(len(polygons), 2):
        values = polygons[row, :, axis]
        spans[:, :, row, axis] = bezier_spans(
            x, values, graph_slopes(x, values, corners, limits[axis])
        )
    return spans


def _joined(spans: Floats, at: Floats, corners: Flags) -> tuple[Floats, Floats]:
    """The vertices and knots of (n, 4, …) Bézier spans. A smooth joint needs no vertex."""
    kept = np.ones((len(spans), 3), bool)
    kept[1:, 0] = corners[1:-1]
    vertices = np.concatenate([spans[:, :3][kept], spans[-1:, 3]])
    return vertices, np.repeat(at, np.r_[4, 2 + corners[1:-1], 4])


def _lengthwise_knuckles(x: Floats, points: Floats) -> Flags:
    """The stations at which most of the rows that bend there do so between straight runs."""
    # Rows that all run into one point would cross if they curved on the way, so they go straight.
    tips = np.pad([repeated(own).mean() > 0.5 and not own[:, 0].any() for own in points], 1)
    found = tips[:-2] | tips[2:]
    for values in points.transpose(2, 1, 0):
        bending = (np.abs(np.diff(np.diff(values) / np.diff(x))) > 0.02).sum(axis=0)
        found[1:-1] |= 2 * np.sum([kinks(x, row) for row in values], axis=0)[1:-1] > bending
    return found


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
