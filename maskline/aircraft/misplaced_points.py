"""Telling a point that is out of place from a shape that is meant.

Moving a point by δ adds (1, −2, 1) δ / h² to the curvature of a line through it, whereas a fair
line's curvature changes steadily. So a point is misplaced where nearly all the unsteadiness around
it goes when it alone is moved. A kink, or a sudden change of curvature, does not go that way.
"""

import numpy as np

from plotter.base.arrays import Floats, dots, unit

REACH = 3  # points on each side
# What may be left of the unsteadiness, by the number of curvatures that are known. With fewer,
# chance explains more. A plain kink leaves 0.4.
_LEFT_ALONE = np.array([0, 0, 0, 0, 0, 0.2])
_LEFT_COMPARED = np.array([0, 0, 0, 0, 0.12, 0.2])
# The most that the fair line may turn at a point, for its points to be close enough to judge.
_TURN_ALONE, _TURN_COMPARED = np.radians([12, 50])
_NUDGE = 1j * (np.arange(2 * REACH + 1) == REACH)
_STEPS = 4


def corrections(stencils: Floats) -> tuple[Floats, Floats]:
    """For the middle point of each: the move that makes it fair, and the tilt in degrees that goes.

    `stencils` is (n, 3, 2 REACH + 1, 3): a line between its two neighbours, with NaN for what is
    missing. A line is judged against its neighbours, and alone. Both results are zero for a point
    that is in its place.
    """
    with np.errstate(all="ignore"):  # what is missing or collapsed becomes NaN, and is passed over
        normal, flat = _flattened(stencils)
        beside = _curvatures(flat[:, ::2]).mean(axis=1)
        alone = _offsets(flat[:, 1], np.zeros(1), _LEFT_ALONE, _TURN_ALONE)
        compared = _offsets(flat[:, 1], beside, _LEFT_COMPARED, _TURN_COMPARED)
        offsets = np.where(2 * np.abs(compared) > np.abs(alone), compared, alone)
        gaps = np.abs(flat[:, 1, [REACH - 1, REACH + 1]].real).mean(axis=1)
        tilts = np.degrees(np.arctan2(np.abs(offsets), gaps))
        return np.nan_to_num(offsets[:, None] * normal), np.nan_to_num(tilts)


def _flattened(stencils: Floats) -> tuple[Floats, np.ndarray]:
    """The skin's normal, found without the suspect; and the lines as ahead + i × height."""
    before, after = stencils[:, :, REACH - 1], stencils[:, :, REACH + 1]
    between = (before + after) / 2
    sides = np.where(np.isnan(between[:, ::2]), between[:, 1:2], between[:, ::2])
    ahead = unit(after[:, 1] - before[:, 1])
    normal = unit(np.cross(ahead, sides[:, 1] - sides[:, 0]))
    from_middle = stencils - stencils[:, 1:2, REACH : REACH + 1]
    return normal, np.einsum("nlpx,nx->nlp", from_middle, ahead + 1j * normal)


def _turns(lines: np.ndarray) -> Floats:
    chords = np.diff(lines)
    chords[chords == 0] = np.nan
    return np.angle(chords[..., 1:] / chords[..., :-1])


def _curvatures(lines: np.ndarray) -> Floats:
    """Lengths are taken with the middle point on its chord, or a wild one would seem gentle."""
    lift = lines[..., REACH - 1].imag - lines[..., REACH].imag
    gaps = abs(np.diff(lines + lift[..., None] * _NUDGE))
    return 2 * _turns(lines) / (gaps[..., 1:] + gaps[..., :-1])


def _offsets(lines: np.ndarray, expected: Floats, allowed: Floats, most_turn: float) -> Floats:
    """How far across each line to move its middle point, or 0 where that is not the cure."""
    known = np.isfinite(_curvatures(lines) - expected)
    step = 1e-4 * abs(lines[:, REACH + 1] - lines[:, REACH - 1])
    slope = np.where(known.all(axis=1, keepdims=True), unit(np.arange(1.0 - REACH, REACH)), 0)

    def unsteadiness(offsets: Floats, expected: Floats = expected) -> Floats:
        own = np.where(known, _curvatures(lines + offsets[:, None] * _NUDGE) - expected, 0)
        own -= known * (own.sum(axis=1) / known.sum(axis=1))[:, None]
        return own - slope * dots(own, slope)[:, None]

    def size(offsets: Floats, expected: Floats = expected) -> Floats:
        return np.linalg.norm(unsteadiness(offsets, expected), axis=1)

    found, still = lines[:, REACH - 1].imag, np.zeros(len(lines))
    for _ in range(_STEPS):  # Gauss and Newton's, from the chord
        now = unsteadiness(found)
        rate = (unsteadiness(found + step) - now) / step[:, None]
        found = found - dots(now, rate) / dots(rate, rate)
    is_cured = size(found) < allowed[known.sum(axis=1)] * size(still)
    is_fairer = size(found, np.zeros(1)) < size(still, np.zeros(1))  # and not only more alike
    is_gentle = ~(np.abs(_turns(lines + found[:, None] * _NUDGE)) > most_turn).any(axis=1)
    return np.where(is_cured & is_fairer & is_gentle, found, 0)
