"""A boatbuilder's named lines as rows from end to end, though some stations lack some of them."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from legacy_inputs.hulls.offsets import HullSection
from maskline.hull.closing import reach
from plotter.base.arrays import Floats


def plank_lines(
    sections: Sequence[HullSection], count: int
) -> tuple[Floats, list[tuple[int, float]]]:
    """(n_stations, n_lines, 3) points; and each line that ends on a stem, with the x of its end."""
    points = np.full((len(sections), count, 3), np.nan)
    for own, section in zip(points, sections, strict=True):
        own[list(section.lines or ())] = np.c_[section.x_at(section.points[:, 1]), section.points]
    for line in points.swapaxes(0, 1):
        known = np.flatnonzero(np.isfinite(line[:, 0]))
        if len(known) > 1 and (np.diff(line[known, 0]) > 0).all():
            for n in np.setdiff1d(np.arange(known[0], known[-1]), known):
                y, z = CubicSpline(line[known, 0], line[known, 1:])(sections[n].x)
                line[n] = sections[n].x, max(y, 0), z
    fullest = int(np.isfinite(points[..., 0]).sum(axis=1).argmax())
    endings: list[tuple[int, float]] = []
    _fill(points[fullest], None)
    for outwards in (points[fullest:], points[fullest::-1]):
        has_ended = np.zeros(count, bool)
        for n in range(1, len(outwards)):
            lowest = int(np.isfinite(outwards[n, :, 0]).argmax())
            for line in reversed(range(lowest)):
                if has_ended[line]:
                    outwards[n, line] = outwards[n - 1, line]
                    continue
                outwards[n, line] = _end(outwards[max(n - 3, 0) : n, line], outwards[n, line + 1])
                has_ended[line] = (outwards[n, line] != outwards[n, line + 1]).any()
                endings += [(line, float(outwards[n, line, 0]))] * bool(has_ended[line])
            _fill(outwards[n], outwards[n - 1])
    return points, endings


def _end(behind: Floats, foot: Floats) -> Floats:
    """Where a line meets the stem, whose lowest point so far is `foot`."""
    last = behind[-1]
    bay, back = foot[0] - last[0], behind[::-1]
    share = reach(back[:, 0], back[:, 1] - foot[1]) / max(abs(bay), 1e-300)
    if not share < 1.2 or len(np.unique(behind[:, 0])) < len(behind):
        return foot
    course = np.polyfit(behind[:, 0] - last[0], behind[:, 2], len(behind) - 1)
    along = bay * np.clip(share, 0.05, 0.95)
    end = np.array([last[0] + along, foot[1], np.polyval(course, along)])
    return end if end[2] < foot[2] else foot


def _fill(section: Floats, before: Floats | None) -> None:
    """A line that fades out lies between its neighbours, in the proportion that it last had."""
    known = np.isfinite(section[:, 0])
    steps = (
        np.ones(len(section)) if before is None else np.linalg.norm(np.diff(before, axis=0), axis=1)
    )
    girths = np.r_[0, np.cumsum(steps + 1e-9)][: len(section)]
    for axis in range(3):
        section[~known, axis] = np.interp(girths[~known], girths[known], section[known, axis])
