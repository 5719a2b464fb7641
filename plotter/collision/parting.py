"""Whether triangles that touch are moving apart, and for how long that is proved."""

import numpy as np

from plotter.base.arrays import Floats, unit

SHORTEST = 1e-6  # of the move: a proof for less time than this leads nowhere
MOST_HALVINGS, MOST_PIECES, BATCH = 12, 50_000, 64
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]  # of corners, and then middles of sides


def parting_time(
    moving: Floats, fixed: Floats, state: Floats, swerve: float, tolerance: float
) -> float:
    """For (n, 3, 3) triangles, pair by pair: a time until which all draw apart, or else 0.

    `state` is as in `ClosePairs`, and `swerve` bounds every acceleration. A large triangle may
    rise where it touches and sink elsewhere, so one that no plane holds off is cut smaller.
    """
    shortest, waiting, pieces = np.inf, [(moving, fixed, 0)], -len(moving)
    while waiting:  # the smallest first, which soon shows up a place that presses
        moving, fixed, halvings = waiting.pop()
        if len(moving) > BATCH:
            waiting.append((moving[BATCH:], fixed[BATCH:], halvings))
            moving, fixed = moving[:BATCH], fixed[:BATCH]
        times = _times_beyond_a_plane(moving, fixed, state, swerve, tolerance)
        is_proved, pieces = times > SHORTEST, pieces + len(times)
        shortest = times[is_proved].min(initial=shortest)
        if is_proved.all():
            continue
        if halvings == MOST_HALVINGS or pieces > MOST_PIECES:
            return 0.0
        moving, fixed = moving[~is_proved], fixed[~is_proved]
        points = np.concatenate([moving, (moving + np.roll(moving, -1, axis=1)) / 2], axis=1)
        quarters = points[:, _QUARTERS].reshape(-1, 3, 3)
        waiting.append((quarters, np.repeat(fixed, 4, axis=0), halvings + 1))
    return float(shortest)


def _times_beyond_a_plane(
    moving: Floats, fixed: Floats, state: Floats, swerve: float, tolerance: float
) -> Floats:
    origin, spin, velocity = state[3:]
    directions = _separating_directions(moving, fixed)  # (n, k, 3)
    levels = (directions @ fixed.swapaxes(1, 2)).max(axis=2, keepdims=True)
    gaps = directions @ moving.swapaxes(1, 2) - levels  # (n, k, 3): of each corner
    rises = directions @ (velocity + np.cross(spin, moving - origin)).swapaxes(1, 2)
    room, swerve = np.maximum(gaps - tolerance, 0), max(swerve, tolerance)
    times = (rises + np.sqrt(rises**2 + 2 * swerve * room)) / swerve
    return np.where(gaps >= -tolerance, times, 0).min(axis=2).max(axis=1)


def _separating_directions(a: Floats, b: Floats) -> Floats:
    """Of length 1 or 0. If a plane lies between two triangles, one square to such a one does."""
    sides = unit(np.concatenate([np.roll(one, -1, axis=1) - one for one in (a, b)], axis=1))
    normals = unit(np.cross(sides[:, [0, 3]], sides[:, [1, 4]]))
    across = np.cross(sides[:, :3, None], sides[:, None, 3:]).reshape(-1, 9, 3)
    in_plane = np.cross(normals[:, :, None], sides[:, None]).reshape(-1, 12, 3)
    directions = unit(np.concatenate([normals, across, in_plane], axis=1))
    return np.concatenate([directions, -directions], axis=1)
