import operator
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpoint import Codes, Machine, Overflow, Real, Word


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


@given(operands())
def test_the_remainder_and_the_bit_operators_agree_with_pythons_integers(case):
    machine, a, b = case
    word = Word(a, machine)
    assert (word & b, b | word, word ^ b, ~word) == (a & b, a | b, a ^ b, ~a)
    if b and (a, b) != (machine.smallest, -1):
        quotient = int(Fraction(a, b))
        assert divmod(word, b) == (quotient, a - quotient * b)


@given(operands(), st.integers(0, 31))
def test_a_saturating_machine_gives_the_nearest_word_to_the_true_result(case, places):
    bits, a, b = case[0].bits, *case[1:]
    machine = Machine(bits, "saturate")
    word = Word(a, machine)
    ours = [word + b, word - b, word * b, -word, word << places, word / (b or 1)]
    true = [a + b, a - b, a * b, -a, a << places, int(Fraction(a, b or 1))]
    assert ours == [max(machine.smallest, min(one, machine.largest)) for one in true]
    double, limit = machine.ashc(a, places), 2 ** (2 * bits - 1)
    assert double.high * 2**bits + double.value % 2**bits == max(
        -limit, min(a << places, limit - 1)
    )


def test_a_saturating_machine_holds_reals_too():
    machine = Machine(on_overflow="saturate")
    assert Real(-1e9, machine).fix() == -32768
    assert float(Real(1e38, machine) * -10) == pytest.approx(-1.7014e38, rel=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("side", [1, -1])
def test_a_word_with_no_machine_of_its_own_takes_the_others_policy(side):
    with pytest.raises(Overflow):
        operator.mul(*(Word(200), Word(200, Machine(on_overflow="trap")))[::side])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", [Word, Real])
def test_of_two_chosen_machines_the_stricter_works_and_a_warning_says_so(side, kind):
    counting = Machine(on_overflow="count")
    with pytest.warns(RuntimeWarning, match="make both on one machine"):
        product = operator.mul(*(Word(200, Machine()), kind(200, counting))[::side])
    assert product.machine is counting


def test_two_counting_machines_do_not_share_a_count_in_silence():
    with pytest.warns(RuntimeWarning, match="on the left"):
        Word(1, Machine(on_overflow="count")) + Word(1, Machine(on_overflow="count"))


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "mod", "and_", "or_", "xor"])
def test_a_word_works_with_an_array_from_either_side(name):
    work, numbers = getattr(operator, name), [3, 200, -7]
    assert list(work(Word(200), np.array(numbers))) == [work(Word(200), n) for n in numbers]
    assert list(work(np.array(numbers), Word(200))) == [work(n, Word(200)) for n in numbers]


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
