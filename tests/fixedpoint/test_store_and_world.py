import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpoint import Axis, Machine, Store, StoreFull


def test_the_high_water_mark_is_the_highest_address_written():
    store = Store()
    store[900], store[5] = 0o177777, 3
    assert (len(store), store.high_water, store[900], store[901]) == (32767, 900, -1, 0)


def test_the_store_ends_at_its_last_word():
    store = Store()
    store[32767] = 1
    with pytest.raises(StoreFull, match="32,767 words, and word 32,768"):
        store[32768] = 1
    for address in (0, -1):
        with pytest.raises(IndexError):
            store[address]


def test_a_store_is_no_larger_than_its_words_can_address():
    assert len(Store(40000, Machine(24))) == 40000
    with pytest.raises(ValueError, match="32,767"):
        Store(32768)


def test_truncation_rounds_the_positive_side_and_lifts_the_negative():
    axis = Axis.spanning(-7, 7, bits=3)
    integers = [axis.to_integer(x) for x in (-7, -1.6, -1.4, 0.4, 0.6, 7, 99)]
    assert integers == [-6, -1, 0, 0, 1, 7, 7]


@given(st.integers(-100, 100), st.integers(1, 100), st.floats(0, 1), st.integers(1, 13))
def test_there_and_back_loses_at_most_a_step_and_a_half(low, extent, share, bits):
    axis, x = Axis.spanning(low, low + extent, bits), low + share * extent
    step = extent / (2 * (2**bits - 1))
    assert abs(axis.to_integer(x)) < 2**bits
    assert abs(axis.from_integer(axis.to_integer(x)) - x) <= 1.5 * step + 1e-4


def test_an_axis_of_no_length_keeps_its_one_value():
    axis = Axis.spanning(3, 3)
    assert axis.from_integer(axis.to_integer(3)) == 3
