"""Centre lines and centre marks for the holes and bosses of a view."""

from collections.abc import Iterable, Sequence

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.drawing import Drawing
from plotter.features.rounds import Round
from plotter.view import View

SQUARE = 1e-3  # the sine of the angle by which an axis may be off, and still be along another
_OVERHANG_MM, _LEAST_RADIUS_MM = 2.0, 0.25
_SAME_MM = 0.02


def is_end_on(one: Round, view: View) -> bool:
    return bool(np.hypot(*(view.axes[:2] @ one.axis)) < SQUARE)


def centre_lines(
    rounds: Iterable[Round], view: View, scale: float, others: Sequence[Floats] = ()
) -> list[Floats]:
    """(2, 2) lines in mm from the view's origin, and `others`. Those that overlap are one."""
    lines = list(others)
    for one in rounds:
        ends, radius = view.project(one.ends) * scale, one.radius * scale
        overhang = min(_OVERHANG_MM, 1 + radius / 2)
        if radius < _LEAST_RADIUS_MM:
            continue
        if is_end_on(one, view):
            lines += [ends[0] + np.outer((-1, 1), arm) for arm in np.eye(2) * (radius + overhang)]
        else:
            lines.append(ends + np.outer((-1, 1), unit(ends[1] - ends[0])) * overhang)
    return _joined(lines)


def those_seen(rounds: Sequence[Round], view: View, drawing: Drawing) -> list[Round]:
    """Those whose outline is in the drawing, which is in the model's units."""
    from plotter.ink.near_pairs import pairs_within
    from plotter.ink.nearness import feet_on

    layers = [layer for layer in drawing.layers if layer.name != "hatch"]
    ink = drawing.with_layers(layers).segments()
    if not rounds or not len(ink):
        return []
    probes = np.array([_on_outline(one, view) for one in rounds])
    reach = np.repeat([0.04 * one.radius for one in rounds], probes.shape[1])
    is_inked = np.zeros(len(reach), bool)
    points = probes.reshape(-1, 2)
    own, near = pairs_within(points, ink, reach.max())
    gaps = np.hypot(*(feet_on(ink[near], points[own])[1] - points[own]).T)
    is_inked[own[gaps <= reach[own]]] = True
    shares = is_inked.reshape(probes.shape[:2]).mean(axis=1)
    return [one for one, share in zip(rounds, shares, strict=True) if share > 0.4]


def _on_outline(one: Round, view: View) -> Floats:
    """(12, 2): points of its circle, or of its two sides."""
    ends, shares = view.project(one.ends), (np.arange(12) + 0.5) / 12
    if is_end_on(one, view):
        middle = np.arctan2(*(view.axes[:2] @ one.middle)[::-1])
        turns = middle + (shares - 0.5) * one.sweep
        return ends[0] + one.radius * np.c_[np.cos(turns), np.sin(turns)]
    side = unit(ends[1] - ends[0])[::-1] * (1, -1) * one.radius
    sides = (
        np.tile((1, -1), 6)
        if one.is_whole
        else np.full(12, np.sign(side @ view.axes[:2] @ one.middle) or 1)
    )
    return ends[0] + np.outer(shares, ends[1] - ends[0]) + np.outer(sides, side)


def _joined(lines: list[Floats]) -> list[Floats]:
    rulers: list[list[tuple[float, float]]] = []
    places = np.empty((len(lines), 3))  # of each ruler: its direction, and its offset
    for line in lines:
        way = unit(line[1] - line[0])
        way *= np.sign(way @ (1, 0.618))
        place = np.r_[way * _SAME_MM / SQUARE, line[0] @ (-way[1], way[0])]
        same = np.flatnonzero((np.abs(places[: len(rulers)] - place) < _SAME_MM).all(axis=1))
        if not len(same):
            places[len(rulers)] = place
            rulers.append([])
        low, high = sorted(line @ way)
        rulers[same[0] if len(same) else -1].append((low, high))
    joined = []
    for place, spans in zip(places, rulers, strict=False):
        way = unit(place[:2])
        foot = place[2] * np.array([-way[1], way[0]])
        joined += [foot + np.outer(span, way) for span in united(spans, gap=1.0)]
    return joined


def united(spans: Iterable[tuple[float, float]], gap: float = 0.0) -> list[tuple[float, float]]:
    found: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if found and low <= found[-1][1] + gap:
            found[-1] = (found[-1][0], max(found[-1][1], high))
        else:
            found.append((low, high))
    return found
