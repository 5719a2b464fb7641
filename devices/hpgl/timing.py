"""How long a plot takes: the pen's motion, or the serial line where that is slower."""

from dataclasses import replace

import numpy as np

from devices.hpgl.writer import in_plotter_units, instruction_starts, pairs_in_an_instruction
from devices.machines.profile import Profile
from devices.paper import Page
from plotter.base.arrays import Floats
from plotter.drawing import Strokes

G_MM_S2 = 9806.65
USUAL_BYTE_SECONDS = 10 / 9600  # with its start and stop bits
LARGEST_BLOCK = 256  # bytes sent at once: a quarter of a second, which Ctrl-C may have to wait
CHECKED_BYTES = 256  # at least so much is sent between two questions about faults
LONGEST_SPAN = 1024  # bytes between two fences
POLL_BYTES, FENCE_BYTES, CHECK_BYTES = 7, 3, 10  # the line's time spent on asking, and on replies
_FEW_BYTES = 128


def spare_of(buffer_bytes: int) -> int:
    """What is left free in the buffer, with room for one query."""
    return min(buffer_bytes // 8, 128) + FENCE_BYTES


def span_of(buffer_bytes: int) -> int:
    """The most that is sent between two fences: the buffer holds twice as much."""
    return min((buffer_bytes - spare_of(buffer_bytes)) // 2, LONGEST_SPAN)


def is_polled(profile: Profile) -> bool:
    """Whether fences would come so often as to halt the pen, with nothing for them to prove."""
    return profile.second_buffer_bytes == 0 and profile.buffer_bytes < _FEW_BYTES


def plot_seconds(page: Page, profile: Profile) -> float:
    """From the first byte sent at 9600 baud until the pen is put away. Any paper will do."""
    taking = profile if profile.takes(page.paper) else replace(profile, papers={})
    layers = in_plotter_units(page, taking)
    if not layers:
        return 0.0
    strokes = Strokes.joined(strokes for _, strokes in layers)
    seconds = motion_seconds(strokes, strokes.points[0], profile)
    firsts = np.cumsum([0, *(len(strokes.points) for _, strokes in layers)])[:-1]
    seconds[firsts[np.diff([pen for pen, _ in layers], prepend=-1) != 0]] += profile.change_seconds
    sizes = _characters(strokes.points).sum(axis=1) + 2.0
    starts = instruction_starts(strokes, pairs_in_an_instruction(profile.buffer_bytes))
    sizes[starts] += 2 + len(profile.line_end)
    return float(paced(seconds, sizes, profile).sum()) + profile.change_seconds


def motion_seconds(
    strokes: Strokes, start: Floats, profile: Profile, speed_cm_s: float | None = None
) -> Floats:
    """(n_points,): the time to reach each point, in plotter units, from the one before.

    The pen starts and ends each straight move at rest, with constant acceleration.
    """
    moves = np.diff(strokes.points, axis=0, prepend=[start]) / profile.units_per_mm
    length = np.hypot(moves[:, 0], moves[:, 1])
    top_speed = np.full(len(length), 10 * min(speed_cm_s or np.inf, profile.speed_cm_s), float)
    top_speed[strokes.offsets[:-1]] = 10 * profile.travel_cm_s
    acceleration = profile.acceleration_g * G_MM_S2
    reached = np.minimum(top_speed, np.sqrt(length * acceleration))
    seconds = reached / acceleration + length / np.where(reached > 0, reached, 1.0)
    seconds[strokes.offsets[:-1]] += 2 * profile.lift_seconds
    return seconds


def paced(
    seconds: Floats, sizes: Floats, profile: Profile, byte_seconds: float = USUAL_BYTE_SECONDS
) -> Floats:
    """The times of steps of these sizes in bytes, stretched where the line cannot keep up.

    The buffer evens out what is shorter than itself, so each buffer's worth takes the time of
    the slower of pen and line.
    """
    size = profile.buffer_bytes
    if is_polled(profile):
        asking = POLL_BYTES / (0.7 * size) + CHECK_BYTES / CHECKED_BYTES
    else:
        size = 2 * span_of(size)
        asking = 2 * FENCE_BYTES / size + (POLL_BYTES + CHECK_BYTES) / max(size / 2, CHECKED_BYTES)
    batch = (np.cumsum(sizes) // size).astype(np.intp)
    sending = sizes * byte_seconds * (1 + asking)
    line_is_slower = np.bincount(batch, sending) > np.bincount(batch, seconds)
    return np.where(line_is_slower[batch], sending, seconds)


def _characters(numbers: Floats) -> Floats:
    return np.floor(np.log10(np.maximum(np.abs(numbers), 1))) + 1 + (numbers < 0)
