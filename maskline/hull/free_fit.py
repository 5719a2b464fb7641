"""The surface through sections that each have points of their own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskline.hull import bays, lofting
from maskline.hull.buttocks import cross_faired
from maskline.hull.endings import Ending, endings_of
from maskline.hull.girths import Girth
from maskline.hull.outlines import Outline
from maskline.hull.rows import Rows, rows_of
from maskline.hull.strakes import breaks_of, without_lone_knuckles
from plotter.base.arrays import Flags, Floats, Ints
from plotter.splines.shape import bezier_spans, curve_slopes
from plotter.splines.spline import SplineSurface

_NO_LIMITS = np.array([(-np.inf, np.inf)] * 2)
_FADING = 0.12  # of the girth: how far from the head of a stem its corner is still felt


@dataclass(frozen=True, eq=False)
class _Layout:
    """The rows, and what happens to each at each station."""

    girths: Sequence[Girth]
    rows: Rows
    parts: dict[Ending, Ints]  # the rows of each ending, with the two that bound it
    knuckles: Flags  # (n_stations, n_rows): where a section turns a corner
    corners: Flags  # (n_stations, n_rows): where a row does
    nearness: Floats  # (n_stations, n_rows): how much a row shares the corner of one that ends
    on_profile: Flags  # (n_stations, n_rows - 1): the spans that lie along a stem

    @classmethod
    def of(cls, girths: Sequence[Girth], endings: Sequence[Ending]) -> "_Layout":
        ends = [(one.station, *one.part) for one in endings if one.profile]
        rows = rows_of(girths, breaks_of(girths, endings), ends)
        breadths = np.array(
            [g.points(own)[:, 0] for g, own in zip(girths, rows.shares, strict=True)]
        )
        parts = {one: _rows_in(rows, one) for one in endings}
        parts = {one: own for one, own in parts.items() if _stays_ended(one, own, rows, breadths)}
        knuckles = np.array(
            [np.isin(own, g.knuckles) for g, own in zip(girths, rows.shares, strict=True)]
        )
        corners, on_profile = np.zeros_like(knuckles), np.zeros_like(knuckles[:, 1:])
        nearness = np.zeros(knuckles.shape)
        for ending, part in parts.items():
            here, there = ending.station, ending.next
            corners[there, part] = True
            corners[here, part] |= (breadths[here, part] == 0) | (not ending.profile)
            if ending.profile:
                on_profile[there, part[:-1]] = True
                knuckles[there, part] = knuckles[here, part]
                knuckles[there, part[[0, -1]]] = True
                apart = np.abs(rows.shares[there, :, None] - ending.remains).min(axis=1)
                nearness[there] = np.maximum(nearness[there], 1 - apart / _FADING)
        return cls(girths, rows, parts, knuckles, corners, nearness, on_profile)


def free_fit(
    outlines: Sequence[Outline], profile: Floats | None, step: float | None
) -> tuple[SplineSurface, list[Ending]]:
    """`step` is that between a table's waterlines, if its bottom is to be cross-faired."""
    limits = lofting.limits_of(np.concatenate([one.points for one in outlines if not one.is_empty]))
    girths = [Girth.of(outline, limits) for outline in outlines]
    girths = [Girth.of(outline, limits) for outline in without_lone_knuckles(girths)]
    if step:
        girths = [Girth.of(outline, limits) for outline in cross_faired(girths, step)]
    layout = _Layout.of(girths, endings_of(girths, profile))
    points, ideal = (_placed(layout, own) for own in (layout.rows.shares, layout.rows.ideal))
    corners = layout.corners | _station_knuckles(layout, ideal)[:, None]
    v = _row_parameters(points)
    is_break = np.isin(np.arange(len(v)), layout.rows.breaks)
    columns = [_column(v, layout, n, own, limits) for n, own in enumerate(points)]
    vertices, v_knots = lofting.joined(np.transpose(columns, (1, 2, 0, 3)), v, is_break)
    slopes = bays.vertex_slopes(v, points, layout.knuckles, _slopes(ideal, layout, corners, limits))
    slopes = np.moveaxis(lofting.joined(slopes, v, is_break)[0], 0, 2)
    polygons, row_of = vertices.swapaxes(0, 1), np.searchsorted(v, v_knots[2:-2])
    slopes = bays.bounded(polygons, slopes, corners[:, row_of], limits)
    x = np.array([girth.x for girth in girths])
    is_triple = corners.any(axis=1) | lofting.beside_a_rake(x, polygons[..., 0])
    spans = lofting.lengthwise_spans(polygons, slopes)
    vertex_of = np.r_[0, np.searchsorted(v_knots, v[1:]) - 1]  # of the rows between strakes
    for ending, part in layout.parts.items():
        if ending.is_round:
            bays.round_off(spans, ending, slice(vertex_of[part[0]], vertex_of[part[-1]] + 1))
    bays.keep_closed(spans)
    is_triple |= bays.unsmooth(spans, x)
    for ending in sorted(layout.parts, key=lambda one: -one.station - one.next):
        if not ending.profile:
            first = vertex_of[layout.parts[ending][0]]
            spans, x, is_triple = bays.stepped(spans, x, is_triple, ending, first)
    net, u_knots = lofting.joined(spans, x, is_triple)
    return lofting.surface_of(net, u_knots, v_knots, limits), list(layout.parts)


def _row_parameters(points: Floats) -> Floats:
    """By the usual chord between each two rows, where they are apart at all."""
    chords = np.linalg.norm(np.diff(points[..., 1:], axis=1), axis=2)
    steps = chords.sum(axis=0) / np.maximum((chords > 0).sum(axis=0), 1)
    totals = np.cumsum(np.maximum(steps / steps.sum(), 100 * lofting.CLOSEST))
    return np.r_[0, totals] / totals[-1]


def _stays_ended(ending: Ending, part: Ints, rows: Rows, breadths: Floats) -> bool:
    """Rows that have breadth again on the station after must pass through this one's own plane."""
    if not ending.profile:
        return len(part) > 1 and np.ptp(rows.shares[ending.next, part]) == 0
    onward = [n for n in (ending.next, 2 * ending.next - ending.station) if 0 <= n < len(breadths)]
    return len(part) > 1 and not breadths[onward][:, part].any()


def _rows_in(rows: Rows, ending: Ending) -> Ints:
    shares = rows.shares[ending.station, rows.breaks]
    first, last = (np.abs(shares - end) for end in ending.part)
    low = rows.breaks[first.argmin()]
    high = rows.breaks[len(shares) - 1 - last[::-1].argmin()]
    return np.arange(low, max(high, low) + 1)


def _placed(layout: _Layout, shares: Floats) -> Floats:
    """(n_stations, n_rows, 3). A row that ends in a bay has that end for its point on the next."""
    girths = layout.girths
    flat = [girth.points(own) for girth, own in zip(girths, shares, strict=True)]
    along = [g.outline.section.x_at(own[:, 1]) for g, own in zip(girths, flat, strict=True)]
    points = np.dstack([along, flat])
    for ending, part in layout.parts.items():
        if not ending.profile:
            continue
        z, start = flat[ending.station][part, 1], girths[ending.station].x
        x = start + np.clip(ending.profile(z), 1e-3, 1) * (girths[ending.next].x - start)
        if ending.top is not None and z[-1] > z[0]:
            z = z[0] + (z - z[0]) * (ending.top - z[0]) / (z[-1] - z[0])
        # A row that bounds some hull on the next section keeps its place there.
        goes_on = np.isin(part, part[[0, -1]]) & (part > 0) & (part < shares.shape[1] - 1)
        ends = ~(goes_on & bool(len(girths[ending.next].pieces)))
        points[ending.next, part[ends]] = np.c_[x, 0 * x, z][ends]
    return points


def _station_knuckles(layout: _Layout, ideal: Floats) -> Flags:
    girths, endings = layout.girths, layout.parts
    found = lofting.lengthwise_knuckles(np.array([girth.x for girth in girths]), ideal[..., 1:])
    found |= [girth.outline.section.is_knuckle for girth in girths]
    # Rows that all run into one point would cross if they curved on the way, so they go straight.
    for n, girth in enumerate(girths):
        if girth.is_point and all(ending.next != n for ending in endings):
            found[max(n - 1, 0) : n + 2] = True
    return found


def _spans_through(v: Floats, points: Floats, knuckles: Flags, limits: Floats) -> Floats:
    """(n - 1, 4, 2). The curve runs smoothly across strakes that have no width here."""
    moves = np.diff(points, axis=0).any(axis=1)
    kept = np.r_[True, moves]
    spans = np.repeat(points[:-1, None], 4, axis=1)
    if moves.any():
        at = np.r_[0, np.cumsum(np.diff(v)[moves])]
        corners = np.bincount(np.cumsum(kept) - 1, knuckles) > 0
        slopes = curve_slopes(at, points[kept], corners, limits)
        spans[moves] = bezier_spans(at, points[kept], slopes)
    return spans


def _column(v: Floats, layout: _Layout, station: int, points: Floats, limits: Floats) -> Floats:
    """(n_rows - 1, 4, 3): the curve round one station, and along the profile where rows end."""
    girth, knuckles = layout.girths[station], layout.knuckles[station]
    on_profile = layout.on_profile[station]
    flat = np.maximum(_spans_through(v, points[:, 1:], knuckles, limits), (0, -np.inf))
    spans = np.dstack([girth.outline.section.x_at(flat[..., 1]), flat])
    if on_profile.any():
        side = _spans_through(v, points[:, ::2], knuckles, _NO_LIMITS)[on_profile]
        spans[on_profile] = np.insert(side, 1, 0, axis=2)
    return spans


def _slopes(ideal: Floats, layout: _Layout, corners: Flags, limits: Floats) -> Floats:
    """(n_bays, 2, n_rows, 2): found along the ideal rows, and read off at the fitted ones."""
    slopes, near = lofting.row_slopes(ideal, corners, limits), layout.nearness * ~corners
    if (rows := near.any(axis=0)).any():
        sharp = lofting.row_slopes(ideal[:, rows], (corners | (near > 0))[:, rows], limits)
        weights = np.stack([near[:-1, rows], near[1:, rows]], axis=1)[..., None]
        slopes[:, :, rows] += weights * (sharp - slopes[:, :, rows])
    numbers = np.arange(ideal.shape[1])
    for bay, end, axis in np.ndindex(len(slopes), 2, 2):
        own = slopes[bay, end, :, axis]
        own[:] = np.interp(layout.rows.places[bay + end], numbers, own)
    return slopes
