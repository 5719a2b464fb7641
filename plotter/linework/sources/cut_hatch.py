"""The hatching of cut faces."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.linework.hatching import NEVER, hatched, on_screen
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
        corners = np.column_stack([corners, np.ones(len(corners))])
        angles = _angles(stage, cut.outline.corners)
        for hatch in np.unique(cut.caps.hatches):
            caps = on_screen(corners, facets[cut.caps.hatches == hatch], stage.camera)
            yield replace(hatched(stage, caps, angles[hatch], TONES), kind=kind)


def _angles(stage: Stage, outline: Floats) -> list[float]:
    """As a draughtsman would: 45° first, unless much of the outline runs that way."""
    ends = stage.camera.on_screen(outline.reshape(-1, 3))
    x, y, _ = (ends[1::2] - ends[::2]).T
    lengths, angles = np.hypot(x, y), np.degrees(np.arctan2(y, x))

    def is_along(angle: float) -> bool:
        return bool(
            lengths[np.abs((angles - angle + 90) % 180 - 90) < 12].sum() > 0.2 * lengths.sum()
        )

    # Neighbours take successive angles, so those lean opposite ways.
    first, *rest = sorted(ANGLES, key=is_along)
    alike = [angle for angle in rest if (angle < 90) == (first < 90)]
    opposite = [angle for angle in rest if angle not in alike]
    alike.sort(key=lambda angle: -abs(angle - first))
    opposite[1:] = sorted(opposite[1:], key=lambda angle: -abs(angle - opposite[0]))
    return [angle for pair in zip([first, *alike], opposite, strict=True) for angle in pair]
