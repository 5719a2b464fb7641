"""Drawing a view's lengths, in millimetres: below it and to its right, from its bottom left.

A few stand one outside another, the shortest nearest, so that no line crosses a figure. Many are
ordinates: each is written at the end of its own extension line.
"""

from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.sheets.centre_lines import united
from plotter.sheets.dimensions import Station, ViewDimensions
from plotter.sheets.lettering import text_width
from plotter.sheets.marks import ViewMarks

MOST_STACKED = 4
# In heights of the lettering.
FIRST_GAP, PITCH, OVERSHOOT, CLEARANCE = 3.0, 2.4, 0.6, 0.4
_ORDINATE_PITCH, _JOG = 1.5, 1.6
_OUTWARDS = np.array([(0.0, -1.0), (1.0, 0.0)])  # from the view, for lengths across it and up it


def draw_stations(marks: ViewMarks, own: ViewDimensions, scale: float) -> None:
    reach = np.reshape(marks.reach(), (2, 2))
    frame = np.reshape(marks.frame, (2, 2))
    for side, stations in enumerate(own.stations):
        if not stations:
            continue
        out = _OUTWARDS[side]
        stations = sorted(stations, key=lambda station: station.points[0, side])
        stations = [Station("0", own.edge(side, 0)), *stations]
        level = max(
            (frame @ out).max() + FIRST_GAP * marks.text_mm, (reach @ out).max() + 2 * marks.text_mm
        )
        draw = _stacked if len(stations) - 1 <= MOST_STACKED else _ordinates
        draw(marks, side, stations, scale, level)


def dimension_line(marks: ViewMarks, text: str, start: Floats, end: Floats) -> None:
    """With its figure above it, read from below or from the right. `start` is the first read."""
    way, size = unit(end - start), marks.text_mm
    length, width = float(np.hypot(*(end - start))), text_width(text, size)
    has_room = length > 2.4 * marks.arrow_mm
    tail = 0.0 if has_room else 1.6 * marks.arrow_mm
    if length > width + 2 * CLEARANCE * size:
        lead, at = tail, (start + end) / 2
    else:
        lead = max(tail, size) + width
        at = start - way * (lead - width / 2)
    marks.line(start - way * lead, end + way * tail)
    for tip, sign in ((start, -1), (end, 1)):
        marks.arrow(tip, way * (sign if has_room else -sign))
    above = way[::-1] * (-1, 1) * CLEARANCE * size
    marks.text(text, at + above, "centre", "baseline", np.degrees(np.arctan2(way[1], way[0])))


def _stacked(
    marks: ViewMarks, side: int, stations: Sequence[Station], scale: float, level: float
) -> None:
    datum, *rest = stations
    for station in rest:
        ends = [_point(side, one.points[0, side] * scale, level) for one in (datum, station)]
        dimension_line(marks, station.text, *ends)
        _extension(marks, side, station, scale, level + OVERSHOOT * marks.text_mm)
        level += PITCH * marks.text_mm
    _extension(marks, side, datum, scale, level - (PITCH - OVERSHOOT) * marks.text_mm)


def _ordinates(
    marks: ViewMarks, side: int, stations: Sequence[Station], scale: float, level: float
) -> None:
    size = marks.text_mm
    places = np.array([station.points[0, side] * scale for station in stations])
    spread = _spread(places, _ORDINATE_PITCH * size, marks.frame[side + 2] + size / 2)
    shift = np.abs(spread - places).max()
    bend = level - size
    end = bend + (max(_JOG * size, shift / 2) if shift > 1e-6 else 0.0)
    for station, place, moved in zip(stations, places, spread, strict=True):
        _extension(marks, side, station, scale, bend)
        marks.line(
            *(_point(side, *at) for at in [(place, bend), (moved, end), (moved, end + size / 2)])
        )
        at = _point(side, moved, end + 0.8 * size)
        marks.text(station.text, at, "left" if side else "right", "middle", 0 if side else 90)


def _spread(places: Floats, pitch: float, last: float) -> Floats:
    """As near to the rising places as they can be, at least `pitch` apart and none past `last`."""
    steps = pitch * np.arange(len(places))
    pools: list[list[float]] = []  # each shares one shift
    for slack in (places - steps).tolist():
        pools.append([slack])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = np.repeat([np.mean(pool) for pool in pools], [len(pool) for pool in pools])
    return np.minimum(shifts, last - steps[-1]) + steps


def _extension(marks: ViewMarks, side: int, station: Station, scale: float, level: float) -> None:
    """From just off the part, or on from the centre lines, which it leaves as they are."""
    place, out = station.points[0, side] * scale, _OUTWARDS[side]
    start = float((station.points @ out).min() * scale) + (0 if station.is_centre else 1.0)
    along = [line @ out for line in marks.centres if np.abs(line[:, side] - place).max() < 0.02]
    for low, high in [*united((min(span), max(span)) for span in along), (level, level)]:
        if min(low, level) - start > 0.5:
            marks.line(_point(side, place, start), _point(side, place, min(low, level)))
        start = max(start, high)


def _point(side: int, place: float, level: float) -> Floats:
    """So far along the side, and so far out."""
    return np.eye(2)[side] * place + _OUTWARDS[side] * level
