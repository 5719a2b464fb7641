"""The hatching of cut faces."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plotter.base.arrays import Flags, Floats
from plotter.exact.camera import heights_above
from plotter.exact.clipping import clip_lines
from plotter.linework.figures import figures_at
from plotter.linework.hatching import NEVER, hatched, middles_in, on_screen
from plotter.linework.kinds import SECTION_HATCH
from plotter.linework.stage import Lines, Stage

TONES = (0.0, NEVER)  # every other line
ANGLES = (45.0, 135.0, 30.0, 150.0, 60.0, 120.0, 15.0, 165.0)


def lines(stage: Stage) -> Iterator[Lines]:
    if stage.section is None or stage.style.section_hatch == "none":
        return
    kind = SECTION_HATCH if stage.style.section_hatch == "apart" else "hatch"
    for cut in stage.section.cuts:
        corners, facets = cut.caps.as_facets()
        if not len(facets):
            continue
        corners = np.column_stack([corners, np.ones(len(corners))])
        caps = on_screen(corners, facets, stage.camera, cut.caps.hatches.copy)
        figures = figures_at(caps.points[caps.triangles[:, 0], :2], middles_in(stage))
        angles = _angles(stage, cut.outline.corners)[figures, caps.flats()]
        for angle in dict.fromkeys(angles[np.argsort(caps.flats())].tolist() or ANGLES[:1]):
            yield replace(hatched(stage, caps.only(angles == angle), angle, TONES), kind=kind)


def _angles(stage: Stage, outline: Floats) -> Floats:
    """For each figure, those of its successive parts."""
    ends, lines = outline.reshape(-1, 3), np.arange(2 * len(outline)).reshape(-1, 2)
    for wall in stage.camera.walls():
        ends, lines, _ = clip_lines(ends, lines, heights_above(wall, ends))
    segments, middles = stage.camera.on_screen(ends)[lines, :2], middles_in(stage)
    x, y = (segments[:, 1] - segments[:, 0]).T
    lengths, angles = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    figures = figures_at(segments[:, 0], middles)
    runs = [lengths * (np.abs((angles - angle + 90) % 180 - 90) < 12) for angle in ANGLES]
    totals, *along = (np.bincount(figures, own, len(middles)) for own in (lengths, *runs))
    sorts, numbers = np.unique((along > 0.2 * totals).T, axis=0, return_inverse=True)
    return np.array([_in_turn(sort) for sort in sorts])[numbers.ravel()]


def _in_turn(is_along: Flags) -> list[float]:
    """As a draughtsman would: 45° first, unless much of the outline runs that way."""
    first, *rest = (ANGLES[number] for number in np.argsort(is_along, kind="stable"))
    # Neighbours take successive angles, so those lean opposite ways.
    alike = [angle for angle in rest if (angle < 90) == (first < 90)]
    opposite = [angle for angle in rest if angle not in alike]
    alike.sort(key=lambda angle: -abs(angle - first))
    opposite[1:] = sorted(opposite[1:], key=lambda angle: -abs(angle - opposite[0]))
    return [angle for pair in zip([first, *alike], opposite, strict=True) for angle in pair]
