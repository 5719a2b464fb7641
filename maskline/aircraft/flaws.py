"""Which section and point of a file make a wrinkle."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maskline.aircraft.airframe import Airframe
from maskline.aircraft.misplaced_points import REACH, corrections
from plotter.base.arrays import Flags, Floats, Ints, lengths_of
from plotter.errors import InputError
from plotter.surfaces.grids import PointGrid
from plotter.surfaces.sections import Component, Loft

LEAST_DEGREES = 0.25  # of tilt; less is no more than the rounding of a table
_WILD_DEGREES = 15  # such a point upsets the matching of its whole section
_BATCH = 8192
_LEAST_OFFSET = 1e-4  # of the whole aircraft's diagonal


@dataclass(frozen=True)
class Flaw:
    component: str
    section: int  # from 1, as listed in the file; for a grid, its contour
    point: int  # the worst, from 1
    points: tuple[int, ...]  # with those beside it that are out too
    position: tuple[float, float, float]
    fair_position: tuple[float, float, float]
    offset: float  # between the two
    degrees: float  # by which it tilts the skin beside it


@dataclass(frozen=True, eq=False)
class _Frame:
    """A component's points, with the lines that run through them both ways."""

    name: str
    points: Floats  # (sections, lines, 3)
    numbers: Ints  # (sections, lines): of the points that the file gives, from 1, and else 0
    sharp: Flags  # (sections, lines, 2): a corner of the line along the body, and of the section

    @classmethod
    def of_component(cls, component: Component) -> "_Frame":
        loft = Loft.of(component)
        rims = np.concatenate([loft.net[:, :, 0], loft.net[-1:, :, 3]])
        points = np.concatenate([rims[:, :, 0], rims[:, -1:, 3]], axis=1)
        numbers, sharp = np.zeros(points.shape[:2], int), np.zeros((*points.shape[:2], 2), bool)
        for row, (section, columns) in enumerate(
            zip(component.sections, loft.columns, strict=True)
        ):
            numbers[row, columns] = np.arange(1, len(columns) + 1)
            sharp[row, :, 0] = section.corner
            sharp[row, columns, 1] = section.corners
        return cls(component.name, points, numbers, sharp)

    @classmethod
    def of_grid(cls, grid: PointGrid) -> "_Frame":
        rows, columns, _ = grid.points.shape
        numbers = np.tile(np.arange(1, columns + 1), (rows, 1))
        return cls(grid.name, grid.points, numbers, np.zeros((rows, columns, 2), bool))

    def stencils(self, rows: Ints, columns: Ints, chosen: Ints, way: int) -> Floats:
        """(n, 3, 2 REACH + 1, 3): the line through each chosen point, between its two neighbours.

        NaN stands beyond an end or a corner.
        """
        beside, along = np.arange(-1, 2)[:, None], np.arange(-REACH, REACH + 1)
        down, across = (beside, along) if way else (along, beside)
        given = chosen[:, None, None] + across  # the points are listed row by row
        i, j = rows[chosen, None, None] + down, columns.take(given, mode="clip")
        exists = (given >= 0) & (given < len(rows)) & (i >= 0) & (i < len(self.points))
        exists &= rows.take(given, mode="clip") == rows[chosen, None, None]
        i = i.clip(0, len(self.points) - 1)
        sharp = self.sharp[i, j, way]
        exists[..., REACH + 1 :] &= ~np.logical_or.accumulate(sharp[..., REACH:-1], axis=2)
        exists[..., REACH - 1 :: -1] &= ~np.logical_or.accumulate(sharp[..., REACH:0:-1], axis=2)
        return np.where(exists[..., None], self.points[i, j], np.nan)


def find_flaws(airframe: Airframe, least_degrees: float = LEAST_DEGREES) -> list[Flaw]:
    """The worst first."""
    frames = [
        *(_Frame.of_component(one) for one in airframe.definition.components),
        *(_Frame.of_grid(g) for g in airframe.grids if g.image_of is None),
    ]
    if not frames:
        cause = "holds patches, not points that could be at fault: look at it with shade --stripes"
        raise InputError(airframe.file, None, cause)
    every = np.concatenate(
        [frame.points.reshape(-1, 3) for frame in frames if frame.name not in airframe.wakes]
    )
    least = _LEAST_OFFSET * float(np.linalg.norm(np.ptp(every, axis=0)))
    used = (frame for frame in frames if frame.name in airframe.names)
    found = [flaw for frame in used for flaw in _flaws_of(frame, least_degrees, least)]
    return sorted(found, key=lambda flaw: -flaw.degrees)


def _flaws_of(frame: _Frame, least_degrees: float, least: float) -> Iterator[Flaw]:
    rows, columns = np.nonzero(frame.numbers)
    moves, tilts = np.empty((len(rows), 3)), np.empty(len(rows))
    for batch in np.array_split(np.arange(len(rows)), 1 + len(rows) // _BATCH):
        along, around = (corrections(frame.stencils(rows, columns, batch, way)) for way in (0, 1))
        moves[batch] = np.where(along[1][:, None] > 0, along[0], around[0])
        tilts[batch] = np.maximum(along[1], around[1])
    offsets, numbers = lengths_of(moves), frame.numbers[rows, columns]
    waiting = (tilts >= least_degrees) & (offsets > 0) & (offsets >= least)
    while waiting.any():
        worst = int(np.argmax(offsets * waiting))
        alike = (
            waiting
            & (rows == rows[worst])
            & (moves @ moves[worst] > -0.9 * offsets * offsets[worst])
        )
        alike &= offsets >= offsets[worst] / 3
        run = _run_round(worst, alike)
        position = frame.points[rows[worst], columns[worst]]
        yield Flaw(
            frame.name,
            int(rows[worst]) + 1,
            int(numbers[worst]),
            tuple(numbers[run].tolist()),
            tuple(position.tolist()),
            tuple((position + moves[worst]).tolist()),
            float(offsets[worst]),
            float(tilts[worst]),
        )
        # A misplaced point makes its neighbours look out of place too.
        own = columns[rows == rows[worst]]
        low, high = own.take(numbers[run[[0, -1]]] + [-1 - REACH, REACH - 1], mode="clip")
        is_beside = ((low <= columns) & (columns <= high)) | (tilts[worst] > _WILD_DEGREES)
        waiting &= ~(is_beside & (np.abs(rows - rows[worst]) <= REACH))


def _run_round(middle: int, flags: Flags) -> Ints:
    runs = np.cumsum(~flags)
    return np.flatnonzero(flags & (runs == runs[middle]))
