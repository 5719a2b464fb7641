"""How long GRBL takes: it keeps what speed it can through each corner."""

import numpy as np

from devices.machines.profile import Profile
from devices.paper import Page
from plotter.base.arrays import Floats
from plotter.drawing import Strokes

G_MM_S2 = 9806.65
JUNCTION_MM = 0.01  # its usual setting for how far a corner may be thought of as rounded


def plot_seconds(page: Page, profile: Profile) -> float:
    """Without the time that the user takes to change pens."""
    seconds, at = 0.0, np.zeros(2)
    for layer in page.drawing.layers:
        if len(layer.strokes):
            strokes = layer.strokes.mapped(lambda points: points * profile.units_per_mm)
            seconds += float(motion_seconds(strokes, at, profile, profile.speed_cm_s).sum())
            waits = profile.pen_up_seconds + profile.pen_down_seconds
            seconds += len(strokes) * (2 * profile.lift_seconds + waits)
            at = strokes.points[-1]
    return seconds


def motion_seconds(strokes: Strokes, start: Floats, profile: Profile, speed_cm_s: float) -> Floats:
    """(n_points,): the time to reach each point, in plotter units, from the one before."""
    moves = np.diff(strokes.points, axis=0, prepend=[start]) / profile.units_per_mm
    length = np.hypot(moves[:, 0], moves[:, 1])
    ways = moves / np.maximum(length, 1e-9)[:, None]
    # Each axis has its own limits, so a slanting move may go faster.
    slant = 1 / np.maximum(np.abs(ways).max(axis=1), 0.5**0.5)
    top = np.minimum(10 * speed_cm_s, 10 * profile.travel_cm_s * slant)
    firsts = strokes.offsets[:-1]
    top[firsts] = 10 * profile.travel_cm_s * (1 if profile.travel_mm_min else slant[firsts])
    rate = profile.acceleration_g * G_MM_S2 * slant

    # The square of the speed at each point: what its corner allows, and what can be reached.
    sine = np.sqrt(np.clip((1 + (ways[:-1] * ways[1:]).sum(axis=1)) / 2, 0, 1 - 1e-12))
    corner = np.minimum(
        rate[1:] * JUNCTION_MM * sine / (1 - sine), np.minimum(top[:-1], top[1:]) ** 2
    )
    allowed = np.concatenate([[0], corner, [0]])
    allowed[firsts] = allowed[firsts + 1] = 0
    gain = np.concatenate([[0], np.cumsum(2 * rate * length)])
    squared = np.minimum(
        np.minimum.accumulate(allowed - gain) + gain,
        np.minimum.accumulate((allowed + gain)[::-1])[::-1] - gain,
    ).clip(0)

    ends = squared[:-1] + squared[1:]
    peak = np.maximum(np.minimum(top, np.sqrt(rate * length + ends / 2)), 1e-9)
    speeds = np.sqrt(squared)
    cruise = (length - (peak**2 - ends / 2) / rate).clip(0)
    return (2 * peak - speeds[:-1] - speeds[1:]).clip(0) / rate + cruise / peak
