"""How numbers were stored, as they themselves show it: in single precision, or in so many digits.

This must be asked of the numbers as a file has them, since one product hides it for good. A few
rows suggest an answer, and all the others are then held to it.
"""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats

WITNESSES = 3  # one or two long numbers, such as 1.000001, may have been typed on purpose
FEWEST_DIGITS = 5  # of a witness with one or two decimals; fewer will do with more decimals
MOST_DIGITS = 14  # more are all that a double holds
SINGLE_DIGITS = 9  # up to so many are what programs print of a single-precision number
SINGLE_STEP = 2.0**-23  # as a share of the number, at most
_SPARE_BITS = 15  # a single whose last four bits are 0 is a round number, and no witness
_SAMPLE, _ROUNDS = 48, 4
_TENS = 10.0 ** np.arange(MOST_DIGITS + 8)


class Storage(NamedTuple):
    decimals: int | None  # the most that any number has
    digits: int | None  # the most significant ones, if it is these that were counted off
    is_single: bool

    def steps(self, rows: Floats, has_decimals: bool = True) -> Floats:
        """For each of the (n, 3) rows, the step to which its numbers were rounded."""
        steps = np.zeros(len(rows))
        if not len(rows):
            return steps
        if self.digits is not None:
            sizes = np.abs(rows)
            units, is_long = _decimal_units(_greatest(sizes), self.digits)
            round_ones = np.flatnonzero(~is_long)
            others, are_long = _decimal_units(sizes[round_ones], self.digits)
            steps += units
            steps[round_ones] = _greatest(others * are_long)
            steps = _at_least_usual(steps, units)
        elif self.decimals and has_decimals:
            steps += 10.0**-self.decimals
        is_coarser = self.digits is not None and self.digits <= 6
        if (
            self.is_single
            and not is_coarser
            and steps.min() < SINGLE_STEP * max(rows.max(), -rows.min())
        ):
            bits = rows.clip(-1e38, 1e38).astype(np.float32).view(np.int32)
            powers = (bits & 0x7F800000).view(np.float32)
            long_ones = _greatest(powers * (bits & _SPARE_BITS > 0))
            steps = np.maximum(steps, SINGLE_STEP * _at_least_usual(long_ones, _greatest(powers)))
        return steps


EXACT = Storage(None, None, False)


def storage_of(rows: Floats) -> Storage:
    """Of (n, 3) finite numbers."""
    # Golden-ratio steps do not fall in with the rows of a regular grid.
    chosen = (np.arange(_SAMPLE) * 0.6180339887 % 1 * len(rows)).astype(np.intp)
    sample = rows if len(rows) <= 4 * _SAMPLE else rows[chosen]
    for _ in range(_ROUNDS):
        values = np.unique(np.abs(sample))
        storage, decimals, are_singles = _suggested(values[(values > 1e-30) & (values < 1e30)])
        if sample is rows:
            break
        if are_singles:
            with np.errstate(over="ignore"):
                misfits = rows.astype(np.float32) != rows
        else:
            misfits = np.zeros(1, bool)
        if decimals is not None and not misfits.any():
            misfits = ~_are_whole(rows * _TENS[decimals], are_singles)
        if not misfits.any():
            break
        others = np.flatnonzero(misfits) // 3
        sample = np.r_[sample, rows[others[:: len(others) // _SAMPLE + 1]]]
    return storage


def _suggested(values: Floats) -> tuple[Storage, int | None, bool]:
    """With what must hold of all the numbers, if it is so: their decimals, and being singles."""
    if not len(values) or (values[-1] < 2**20 and not (values % 1).any()):
        return EXACT, 0, False
    singles = values.astype(np.float32)
    are_singles = bool((singles == values).all())
    is_long = bool(np.count_nonzero(singles.view(np.int32) & _SPARE_BITS) >= WITNESSES)
    fits = _are_whole(values[:, None] * _TENS, are_singles)
    decimals = np.where(fits.any(axis=1), fits.argmax(axis=1), len(_TENS))
    decades = np.floor(np.log10(values)).astype(np.int64) + 1
    digits = decimals + decades
    is_noise = values < 1e-6 * values[len(values) // 2]  # such as the sine of 180°
    most, longest = int(decimals[~is_noise].max()), int(digits[~is_noise].max())
    # Seven digits fit any single, so they show nothing of one.
    is_long_for_size = ((decimals == most) & (digits < MOST_DIGITS - 1)).sum() >= WITNESSES
    has_no_end = longest > 6 if are_singles else longest > MOST_DIGITS and not is_long_for_size
    if has_no_end or most == len(_TENS):
        return Storage(None, None, are_singles and is_long), None, are_singles
    if not most:
        return EXACT, 0, False

    is_single = is_long and (
        longest <= SINGLE_DIGITS or bool(np.abs(singles - values).max() <= 0.51 * 10.0**-most)
    )
    is_witness = values * 1024 % 1 > 0  # 0.1875 is three sixteenths
    counted = int(digits[is_witness].max(initial=0))
    is_full = is_witness & (digits == counted)
    has_fewer = is_full & (decimals < most)
    if (
        FEWEST_DIGITS <= counted <= MOST_DIGITS
        and min(is_full.sum(), has_fewer.sum() + 1) >= WITNESSES
    ):
        return Storage(None, counted, is_single), None, False
    has_all = is_witness & (decimals >= most - 1)
    has_all &= digits >= FEWEST_DIGITS - min(max(most - 2, 0), 2)
    if has_all.sum() < WITNESSES:
        return Storage(None, None, are_singles and is_long), most, are_singles
    return Storage(most, None, is_single), most, are_singles


def _are_whole(numbers: Floats, are_singles: bool) -> np.ndarray:
    play = SINGLE_STEP / 2 if are_singles else 2.0**-51
    return np.abs(numbers - np.rint(numbers)) <= play * np.abs(numbers)


def _decimal_units(sizes: Floats, digits: int) -> tuple[Floats, Flags]:
    """What the last digit of each is worth, and whether one of the last two is in use."""
    decades = np.log10(sizes.clip(1e-30, 1e30).astype(np.float32)) + 30
    units: Floats = (10.0 ** np.arange(-29.0 - digits, 32 - digits)).take(decades.astype(np.intp))
    hundreds = sizes / units / 100
    return units, np.abs(hundreds - np.rint(hundreds)) > 1e-3


def _at_least_usual(steps: Floats, units: Floats) -> Floats:
    """A round number, such as a huge floor's corner, was not rounded; but it is no better than the
    small numbers beside it. `steps` are of the long numbers only, and `units` of all."""
    usual = 16 * units.min(initial=np.inf, where=units > 1e-29)
    return np.maximum(steps, np.minimum(units, usual)).astype(np.float64)


def _greatest(rows: np.ndarray) -> np.ndarray:
    return np.maximum(np.maximum(rows[:, 0], rows[:, 1]), rows[:, 2])  # quicker than along rows
