"""The Harris wave-drag deck (Craidon's geometry): half an aircraft, on cards of 10F7.0.

Only the first configuration of a deck is read.
"""

import re

import numpy as np

from legacy_inputs.aircraft.definition import PATCHES, Definition, first_rows
from legacy_inputs.fields import Card
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.errors import InputError
from plotter.surfaces.grids import PointGrid, with_images

_CONTROL_CARD = re.compile(r"(?:  [012]| -1|   ){7}[ \d-]{2,51}")
_FLAGS = {"J0": "01", "J1": "-01", "J2": "-01", "J3": "01", "J4": "01", "J5": "01", "J6": "-01"}
_POD_MERIDIANS, _BODY_MERIDIANS = 17, 9
_LARGEST = 1e12


def is_wave_drag(source: Source) -> bool:
    has_title = first_rows(source, 1) == [None]
    return has_title and _control_line(source.head.split("\n", 8)[:8]) is not None


def _control_line(lines: list[str]) -> int | None:
    for number, line in enumerate(lines[1:], 2):
        if (
            _CONTROL_CARD.match(line)
            and "1" in line[3:18]
            and line[:9].strip()
            and "." not in line[:72]
        ):
            return number
    return None


def read_wave_drag(source: Source) -> Definition:
    deck = _Deck(source, _control_line(source.lines[:8]) or 2)
    control = Card(source, deck.line).integers(24, 3, "each count on the control card")
    for (name, allowed), flag in zip(_FLAGS.items(), control, strict=False):
        if str(flag).replace("-1", "-") not in list(allowed):
            raise deck.error(f"{name} is {flag}, but must be {'-1, ' * ('-' in allowed)}0 or 1")
    area, wing, body, pods, fins, canards, uncambered, sections, stations, segments = control[:10]
    if body and not 1 <= segments <= 4:
        raise deck.error(f"NFUS is {segments}, but a fuselage has from 1 to 4 segments")
    grids = []
    deck.numbers(area, "the reference area")
    if wing:
        grids += _wing(deck, sections, stations, cambered=wing > 0)
    for number in range(1, segments + 1) if body else ():
        around, along = control[8 + 2 * number : 10 + 2 * number]
        name = f"FUSELAGE SEGMENT # {number}"
        if body > 0:
            grids.append(PointGrid(name, _arbitrary_body(deck, around, along)))
        else:
            grids.append(PointGrid(name, _round_body(deck, around, along, cambered=not uncambered)))
    for number in range(1, abs(control[18]) * pods + 1):
        grids.append(PointGrid(f"POD {number}", _pod(deck, control[19])))
    for number in range(1, abs(control[20]) * fins + 1):
        grids += _fin(deck, f"FIN {number}", control[21], has_two_lists=control[20] < 0)
    for number in range(1, abs(control[22]) * canards + 1):
        grids += _canard(deck, f"CANARD {number}", control[23])
    if not grids:
        raise deck.error("the control card asks for no wing, fuselage, pod, fin or canard")
    if (another := _control_line(source.lines[deck.line :])) is not None:
        cause = "only the first configuration is read: save this one as a deck of its own"
        source.note(deck.line + another, cause)
    PATCHES.check(2 * sum(grid.points[1:, 1:, 0].size for grid in grids), source.name)
    return Definition(" ".join(source.lines[0].split()), tuple(with_images(grids, 1)))


class _Deck:
    def __init__(self, source: Source, control_line: int) -> None:
        self.source, self.control_line = source, control_line
        self.line = control_line  # the last that was read

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line, cause)

    def enough(self, count: int, name: str) -> int:
        if count < 2:
            raise self.source.error(self.control_line, f"{name} is {count}, but must be at least 2")
        return count

    def numbers(self, count: int, what: str) -> Floats:
        """A list, which starts on a new card."""
        values: list[float] = []
        while len(values) < count:
            self.line += 1
            card, wanted = Card(self.source, self.line), min(count - len(values), 10)
            if not card.text.strip() and self.line <= len(self.source.lines):
                raise self.error(f"an empty line stands for {what}: remove it, or type the zeros")
            values += card.reals(wanted, 7, what)
        if max(map(abs, values), default=0) > _LARGEST:
            raise self.error(f"{what} must be within ±{_LARGEST:g}")
        return np.array(values)

    def lists(self, rows: int, count: int, what: str) -> Floats:
        return np.array([self.numbers(count, what) for _ in range(rows)])

    def stations(self, count: int, name: str, what: str) -> Floats:
        values = self.numbers(self.enough(count, name), what)
        if len(back := np.flatnonzero(np.diff(values) < 0)):
            before, after = values[back[0] : back[0] + 2]
            raise self.error(f"{what} are out of order: {after:g} comes after {before:g}")
        return values

    def sizes(self, count: int, what: str) -> Floats:
        values = self.numbers(count, what)
        if values.min() < 0:
            raise self.error(f"{what} cannot be negative, but one is {values.min():g}")
        return values


def _skin(edges: Floats, stations: Floats, ordinates: Floats, axis: int) -> Floats:
    """One side of a wing or fin, from rows of `x y z chord`, and lists in per cent of the chord."""
    points = np.repeat(edges[:, None, :3], len(stations), axis=1)
    points[..., 0] += edges[:, 3:] * stations / 100
    points[..., axis] += edges[:, 3:] * ordinates / 100
    return points


def _wing(deck: _Deck, sections: int, listed: int, cambered: bool) -> list[PointGrid]:
    count = abs(listed)
    stations = deck.stations(count, "NWAFOR", "the wing's stations")
    edges = deck.lists(deck.enough(sections, "NWAF"), 4, "the leading edge of a wing section")
    if len(back := np.flatnonzero(np.diff(edges[:, 1]) < 0)):
        cause = f"wing section {back[0] + 2} is out of order: its y is less than the one before"
        raise deck.source.error(deck.line - sections + int(back[0]) + 2, cause)
    camber = np.zeros((sections, count, 3))
    if cambered:
        camber[..., 2] = deck.lists(sections, count, "the wing's camber")
    sides = 2 if listed < 0 else 1
    heights = deck.lists(sections * sides, count, "the wing's thickness").reshape(-1, sides, count)
    return [
        PointGrid("WING UPPER", _skin(edges, stations, heights[:, 0], 2) + camber),
        PointGrid("WING LOWER", _skin(edges, stations, -heights[:, -1], 2) + camber),
    ]


def _round_body(deck: _Deck, around: int, along: int, cambered: bool) -> Floats:
    x = deck.stations(along, "NFORX", "the fuselage's stations")
    heights = deck.numbers(along, "the fuselage's camber") if cambered else np.zeros(along)
    radii = np.sqrt(deck.sizes(along, "the fuselage's areas") / np.pi)
    meridians = around if around >= 3 else _BODY_MERIDIANS
    return _revolved(np.column_stack([x, 0 * x, heights]), radii, np.linspace(0, np.pi, meridians))


def _revolved(centres: Floats, radii: Floats, angles: Floats) -> Floats:
    """Meridians, from the top towards +y."""
    outward = np.column_stack([0 * angles, np.sin(angles), np.cos(angles)]).round(15)
    return centres + outward[:, None] * radii[:, None]


def _arbitrary_body(deck: _Deck, around: int, along: int) -> Floats:
    x = deck.stations(along, "NFORX", "the fuselage's stations")
    lists = deck.lists(2 * along, deck.enough(around, "NRADX"), "a fuselage section's y or z")
    return np.stack(np.broadcast_arrays(x[:, None], lists[::2], lists[1::2]), axis=-1)


def _pod(deck: _Deck, count: int) -> Floats:
    origin = deck.numbers(3, "a pod's origin")
    centres = origin + deck.stations(count, "NPODOR", "a pod's stations")[:, None] * (1, 0, 0)
    angles = np.linspace(0, 2 * np.pi, _POD_MERIDIANS)
    angles = angles if origin[1] else angles[: len(angles) // 2 + 1]
    return _revolved(centres, deck.sizes(count, "a pod's radii"), angles)


def _fin(deck: _Deck, name: str, count: int, has_two_lists: bool) -> list[PointGrid]:
    edges = deck.numbers(8, "a fin's leading edge").reshape(2, 4)
    stations = deck.stations(count, "NFINOR", "a fin's stations")
    widths = deck.lists(2 if has_two_lists else 1, count, "a fin's thickness")
    sides = (1, -1) if edges[:, 1].any() and widths.any() else (1,)
    return [PointGrid(name, _skin(edges, stations, side * widths, 1)) for side in sides]


def _canard(deck: _Deck, name: str, listed: int) -> list[PointGrid]:
    edges = deck.numbers(8, "a canard's leading edge").reshape(2, 4)
    stations = deck.stations(abs(listed), "NCANOR", "a canard's stations")
    heights = deck.lists(2 if listed < 0 else 1, abs(listed), "a canard's thickness")
    return [
        PointGrid(f"{name} UPPER", _skin(edges, stations, heights[0], 2)),
        PointGrid(f"{name} LOWER", _skin(edges, stations, -heights[-1], 2)),
    ]
