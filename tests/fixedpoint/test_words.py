import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpoint import Codes, Machine, Overflow, Word


@st.composite
def operands(draw):
    bits = draw(st.integers(2, 32))
    word = st.integers(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
    return Machine(bits, "count"), draw(word), draw(word)


@given(operands(), st.sampled_from(["add", "sub", "mul"]))
def test_a_result_is_the_true_one_modulo_the_word_and_overflow_says_if_they_differ(case, name):
    machine, a, b = case
    true = getattr(a, f"__{name}__")(b)
    result = getattr(machine, name)(a, b)
    assert machine.smallest <= result.value <= machine.largest
    assert (result.value - true) % 2**machine.bits == 0
    assert machine.overflows == (result.value != true)


@given(operands())
def test_a_double_product_divides_back_into_its_factor(case):
    machine, a, b = case
    product = machine.mul(a, b)
    whole = product.high * 2**machine.bits + product.value % 2**machine.bits
    assert whole == a * b
    quotient = machine.div(whole, b)
    assert quotient.value == a if b else quotient.codes == Codes.Z | Codes.V | Codes.C


@given(operands())
def test_division_cuts_toward_zero(case):
    machine, a, b = case
    if b and (a, b) != (machine.smallest, -1):
        result = machine.div(a, b)
        assert result.value == int(Fraction(a, b))
        assert result.value * b + result.remainder == a


def test_a_right_shift_rounds_down_unlike_a_division():
    assert (Word(-7) >> 1, Word(-7) / 2) == (-4, -3)


@pytest.mark.parametrize("places", [16, 32, 33, 64])
def test_a_long_shift_of_a_word_does_not_turn_round(places):
    assert (Word(-5) >> places, Word(-5) << places) == (-1, 0)


def test_a_trap_names_the_operation_and_its_operands():
    with pytest.raises(Overflow, match="MUL 200, 200 overflows a word of 16 bits") as caught:
        Word(200, Machine(on_overflow="trap")) * 200
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.operation, copy.operands) == ("MUL", (200, 200))


def test_counting_wraps_and_keeps_the_first_overflow():
    machine = Machine(on_overflow="count")
    assert -(Word(32767, machine) + 1) == -32768
    assert (machine.overflows, machine.first_overflow.operation) == (2, "ADD")


def test_the_thesis_bound_on_operands_is_one_too_generous():
    def worst(size, bits):
        i, k = (Word(value, Machine(bits, "trap")) for value in (size, -size))
        return i * i - k * i

    assert (worst(127, 16), worst(2047, 24)) == (2 * 127**2, 2 * 2047**2)
    for size, bits in ((128, 16), (2048, 24)):
        with pytest.raises(Overflow):
            worst(size, bits)


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: Machine(33), ValueError),
        (lambda: Machine(16, "ignore"), ValueError),
        (lambda: Word(65536), ValueError),
        (lambda: Word(1.5), TypeError),
        (lambda: Word(1) / 0, ZeroDivisionError),
        (lambda: Word(1) << -1, ValueError),
        (lambda: Word(1) + Word(1, Machine(24)), TypeError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()
