"""Offsets: points on the sections of half a hull. x runs along it, y outboard and z up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from legacy_inputs.limits import Limit
from legacy_inputs.source import Source
from plotter.base.arrays import Flags, Floats
from plotter.base.units import UNITS_MM as UNITS_MM

STATIONS = Limit(500, "stations")
SECTION_POINTS = Limit(500, "points in a section")
POINTS = Limit(30_000, "offsets")
LARGEST_LENGTH = 1e9


@dataclass(frozen=True, eq=False)
class HullSection:
    """Points from the keel round to the sheer."""

    x: float
    points: Floats  # (n, 2): y and z
    places: tuple[str, ...]  # where each point is in the file
    knuckles: Flags  # (n,): those that the file marks
    lines: tuple[int, ...] | None = None  # the waterline or named line of each, in a table
    is_knuckle: bool = False  # the hull turns a corner at this station
    rake: float = 0.0  # how far x rises for each unit below the top, as on a raked transom

    def x_at(self, z: Floats) -> Floats:
        return self.x + self.rake * (self.points[:, 1].max() - z)

    @property
    def is_detached(self) -> bool:
        """As one of twin hulls is: it runs from an inner edge down to the keel, and up again."""
        y, z = self.points.T
        return bool(y.min() > 0 and z[0] - z.min() > np.ptp(z) / 2)

    @classmethod
    def of(
        cls, x: float, points: Sequence[Sequence[float]], places: Sequence[str]
    ) -> "HullSection":
        """A point that comes twice in a row is a knuckle."""
        array = np.array(points, dtype=np.float64).reshape(-1, 2)
        again = np.r_[(array[1:] == array[:-1]).all(axis=1), False]
        whole = cls(x, array, tuple(places), again)
        return whole.only(np.r_[True, ~again[:-1]])

    def only(self, kept: Flags) -> "HullSection":
        chosen = np.flatnonzero(kept)
        return replace(
            self,
            points=self.points[chosen],
            places=tuple(self.places[n] for n in chosen),
            knuckles=self.knuckles[chosen],
            lines=self.lines and tuple(self.lines[n] for n in chosen),
        )


@dataclass(frozen=True, eq=False)
class Offsets:
    file: str
    name: str
    sections: tuple[HullSection, ...]  # by rising x
    units: str | None = None  # where the file says
    bow_at_low_x: bool | None = None  # likewise
    perpendiculars: tuple[float, float] | None = None  # their x, rising
    design_draft: float | None = None
    notes: tuple[str, ...] = ()  # what was assumed or left out
    waterlines: tuple[float, ...] = ()  # a plain table's heights, as `HullSection.lines` counts
    line_names: tuple[str, ...] = ()  # or a boatbuilder's lines, likewise
    empty_stations: tuple[float, ...] = ()  # those of a table that have no offset at all
    is_upright: bool = False  # whether z is known to point up

    def points(self) -> Floats:
        """(n, 3): all of them, in the order of `places`."""
        return np.concatenate([np.c_[s.x_at(s.points[:, 1]), s.points] for s in self.sections])

    def places(self) -> list[str]:
        return [place for section in self.sections for place in section.places]

    def scaled(self, x: float, y: float, z: float) -> "Offsets":
        ends, factors = self.perpendiculars, np.array([y, z])
        return replace(
            self,
            sections=tuple(replace(s, x=s.x * x, points=s.points * factors) for s in self.sections),
            perpendiculars=ends and (ends[0] * x, ends[1] * x),
            design_draft=self.design_draft and self.design_draft * z,
            waterlines=tuple(height * z for height in self.waterlines),
            empty_stations=tuple(station * x for station in self.empty_stations),
        )

    def noting(self, *notes: str) -> "Offsets":
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class Reading:
    """What a user may say of a table, that it does not say itself."""

    stations_in: str | None = None  # "rows" or "columns"
    size: tuple[float, float, float] | None = None  # of a Series 60 hull
    sheet: str | None = None  # of a workbook
    station_spacing: float | None = None
    waterline_spacing: float | None = None
    upward: str | None = None  # "z", or "-z" for heights that are measured downwards


def in_order(source: Source, sections: Sequence[HullSection]) -> tuple[HullSection, ...]:
    """Checked, and by rising x. A section that comes twice is a knuckle."""
    STATIONS.check(len(sections), source.name)
    POINTS.check(sum(len(section.points) for section in sections), source.name)
    kept: list[HullSection] = []
    for section in sections:
        _check(source, section)
        if not kept or kept[-1].x != section.x:
            kept.append(section)
        elif np.array_equal(kept[-1].points, section.points):
            kept[-1] = replace(section, is_knuckle=True)
        else:
            raise source.error(section.places[0], f"a second, different section at {section.x:g}")
    if len(kept) < 2:
        raise source.error(None, f"a hull needs two stations or more, but there are {len(kept)}")
    check_steady(source, [s.x for s in kept], [s.places[0] for s in kept], "station")
    return tuple(kept if kept[0].x < kept[-1].x else reversed(kept))


def check_steady(source: Source, values: list[float], places: list[str], what: str) -> None:
    """They may rise or fall, and repeat, but not turn back."""
    steps = np.sign(np.diff(values))
    against = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1))
    if len(against):
        n = int(against[0]) + 1
        cause = f"{what} {values[n]:g} comes after {values[n - 1]:g}, against the order of the rest"
        raise source.error(places[n], cause)


def _check(source: Source, section: HullSection) -> None:
    SECTION_POINTS.check(len(section.points), source.name, section.places[0])
    for (y, z), place in zip(section.points.tolist(), section.places, strict=True):
        if y < 0:
            raise source.error(place, f"a half-breadth cannot be negative, but is {y:g}")
        if not max(y, abs(z), abs(section.x)) <= LARGEST_LENGTH:
            raise source.error(place, f"a length is past the limit of {LARGEST_LENGTH:g}")
