import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpoint import Machine, Overflow, Real, pack_reals, unpack_reals

moderate = st.builds(math.ldexp, st.integers(-(2**24), 2**24).filter(bool), st.integers(-50, 10))
in_range = st.floats(-1.7e38, 1.7e38) | st.floats(-1e-38, 1e-38) | st.floats(1 - 1e-7, 1)


def nearest_with_ties_away(exact):
    unit = Fraction(1, 2**200)
    while abs(exact) >= unit * 2**24:
        unit *= 2
    return math.floor(abs(exact) / unit + Fraction(1, 2)) * unit * (1 if exact > 0 else -1)


@given(moderate, moderate, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_a_result_is_the_exact_one_rounded_once(a, b, name):
    work = getattr(operator, name)
    assert work(Real(a), Real(b)).value == nearest_with_ties_away(work(Fraction(a), Fraction(b)))


def test_a_tie_rounds_away_from_zero_where_ieee_rounds_to_even():
    assert (Real(1) + 2**-24).words == (0o040200, 1)
    assert np.float32(1) + np.float32(2**-24) == 1


def test_the_range_ends_in_zero_below_and_in_overflow_above():
    smallest, largest = Real.from_words(0o200, 0), Real.from_words(0o77777, 0o177777)
    assert (smallest.value, smallest / 2) == (2**-128, 0)
    with pytest.raises(Overflow, match="MULF"):
        Real(largest, Machine(on_overflow="trap")) * 2


@pytest.mark.parametrize("value", [math.nan, math.inf, 2.0**127])
def test_what_the_format_lacks_is_refused(value):
    for convert in (Real, pack_reals):
        with pytest.raises(ValueError, match="range of a real"):
            convert(value)


def test_the_undefined_variable_is_no_number():
    with pytest.raises(ValueError, match="undefined"):
        Real.from_words(0o100000, 0)
    assert np.isnan(unpack_reals(b"\0\x80\0\0")).all()


@given(st.lists(in_range))
def test_arrays_bytes_and_text_agree_with_single_reals(values):
    reals = [Real(value) for value in values]
    assert pack_reals(values) == b"".join(map(bytes, reals))
    assert unpack_reals(pack_reals(values)).tolist() == reals
    assert all(Real.from_bytes(bytes(real)) == real == Real(float(str(real))) for real in reals)
