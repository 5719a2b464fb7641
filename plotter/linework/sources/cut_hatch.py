"""The hatching of cut faces."""

from collections.abc import Iterator

import numpy as np

from plotter.linework.hatching import NEVER, Surface, hatched, on_screen
from plotter.linework.stage import Lines, Stage

TONES = (0.0, NEVER)  # every other line
ANGLES = (45.0, 135.0, 30.0, 150.0, 60.0, 120.0)


def lines(stage: Stage) -> Iterator[Lines]:
    for cut in stage.section.cuts if stage.section else ():
        if len(cut.caps):
            corners = cut.caps.reshape(-1, 3)
            facets = np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]]
            caps = on_screen(
                np.column_stack([corners, np.ones(len(corners))]), facets, stage.camera
            )
            yield hatched(stage, caps, _angle(caps), TONES)


def _angle(caps: Surface) -> float:
    """As a draughtsman would: 45°, unless much of the outline runs that way."""
    points, triangles = caps
    sides = points[triangles, :2] - points[np.roll(triangles, 1, axis=1), :2]
    keys = np.sort(np.stack([points[triangles, 0], points[np.roll(triangles, 1, 1), 0]]), axis=0)
    # A side that two triangles share is a diagonal, and not outline.
    marks = np.column_stack([*keys.reshape(2, -1), np.abs(sides[..., 1]).ravel()])
    _, firsts, counts = np.unique(marks, axis=0, return_index=True, return_counts=True)
    outline = sides.reshape(-1, 2)[firsts[counts == 1]]
    lengths, angles = np.hypot(*outline.T), np.degrees(np.arctan2(outline[:, 1], outline[:, 0]))
    for angle in ANGLES:
        is_near = np.abs((angles - angle + 90) % 180 - 90) < 12
        if lengths[is_near].sum() <= 0.2 * lengths.sum():
            return angle
    return ANGLES[0]
