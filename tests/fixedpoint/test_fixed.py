"""`Fixed`, against exact fractions."""

import math
import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from fixedpoint import Fixed, Machine, Overflow, Real, Word

OPERATORS = (operator.add, operator.sub, operator.mul, operator.truediv)


def expected(exact, point, machine, toward_zero=False):
    """The raw word for an exact value, and whether it overflows."""
    scaled = exact * 2**point
    if machine.rounding == "nearest":
        whole = math.floor(scaled + Fraction(1, 2))
    else:
        whole = math.trunc(scaled) if toward_zero else math.floor(scaled)
    held = max(machine.smallest, min(whole, machine.largest))
    wrapped = (whole - machine.smallest) % 2**machine.bits + machine.smallest
    return held if machine.on_overflow == "saturate" else wrapped, held != whole


def words(chance, machine, count=24):
    awkward = [machine.smallest, machine.largest, machine.smallest // 2, -1, 1]
    return [
        chance.choice([chance.choice(awkward), chance.randint(machine.smallest, machine.largest)])
        for _ in range(count)
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rounding", ["truncate", "nearest"])
@pytest.mark.parametrize("policy", ["wrap", "saturate", "count"])
@pytest.mark.parametrize("bits", [2, 3, 8, 16, 24, 32])
def test_every_split_gives_the_exact_result_rounded_once(bits, policy, rounding):
    chance = random.Random(bits)
    for point in range(bits):
        machine = Machine(bits, policy, rounding)
        ones, others = words(chance, machine), [word or 1 for word in words(chance, machine)]
        a, b = (Fixed.from_raw(raw, point, machine) for raw in (ones, others))
        exact = [
            (Fraction(x, 2**point), Fraction(y, 2**point))
            for x, y in zip(ones, others, strict=True)
        ]
        places = chance.randrange(40)
        shifts = (lambda x, _, n=places: x * 2**n), (lambda x, _, n=places: x / 2**n)
        cases = [(work, work) for work in OPERATORS] + [
            (lambda x, _, n=places: x << n, shifts[0]),
            (lambda x, _, n=places: x >> n, shifts[1]),
            *((work, work) for work in (lambda x, _: -x, lambda x, _: abs(x), lambda x, _: 1 - x)),
            *((work, work) for work in (lambda x, _: x * 3, lambda x, _: -5 * x)),
        ]
        for ours, true in cases:
            before = machine.overflows
            wanted = [
                expected(true(*pair), point, machine, true is operator.truediv) for pair in exact
            ]
            raws, overflows = zip(*wanted, strict=True)
            assert ours(a, b).raw.tolist() == list(raws)
            assert machine.overflows - before == sum(overflows) * (policy == "count")
            assert ours(a[0], b[0]).raw == raws[0]
        other = chance.randrange(bits)
        assert a.converted(other).raw.tolist() == [expected(x, other, machine)[0] for x, _ in exact]


@pytest.mark.parametrize("rounding", ["truncate", "nearest"])
def test_a_value_is_rounded_as_the_machine_says(rounding):
    machine = Machine(on_overflow="saturate", rounding=rounding)
    values = [0.1, -0.1, 2**-16, -(2**-16), 1.0, -1.0, 7e30, -1e-300, 0.49999999999999994 / 2**15]
    wanted = [expected(Fraction(value), 15, machine)[0] for value in values]
    assert Fixed(values, 15, machine).raw.tolist() == wanted
    assert [Fixed(Fraction(value), 15, machine).raw for value in values] == wanted


def test_it_behaves_as_a_number():
    half = Fixed(0.5, fraction_bits=15)
    assert float(half * half) == 0.25 == half / 2 == half * Real(0.5) == Fraction(1, 2) * half
    assert (half.raw, half.step, f"{half:.2f}", int(-half)) == (16384, 2**-15, "0.50", 0)
    assert Word(3) * Fixed(0.25) == 0.75 and 0.25 < half <= Fixed(0.5, 3)
    assert {half: "found"}[0.5] and eval(repr(half)) == pickle.loads(pickle.dumps(half)) == half
    assert Fixed.from_raw(0o140000) == -0.5 == Fixed(Fixed(-0.5, 8))


def test_arrays_broadcast_from_either_side_and_stay_fixed():
    signal = np.array([[0.5], [-0.25]])
    for product in (Fixed(0.5) * signal, signal * Fixed(0.5), np.float64(0.5) * Fixed(signal)):
        assert isinstance(product, Fixed) and np.asarray(product).tolist() == [[0.25], [-0.125]]
    assert (Fixed(signal) + Fixed([0, 0.25, -0.5])).shape == (2, 3)
    assert sum(Fixed([0.25, 0.5])) == 0.75 and (Fixed([0.25, 0.5]) > 0.3).tolist() == [False, True]
    assert len(Fixed([]) * 2) == 0


def test_a_trap_names_the_first_element_that_overflows():
    with pytest.raises(Overflow, match=r"ADD 0\.75, 0\.5 overflows a word of 16 bits"):
        Fixed([0.25, 0.75, 0.875], 15, Machine(on_overflow="trap")) + 0.5
    with pytest.raises(Overflow, match=r"MUL -1\.0, -1\.0"):
        Fixed(-1) * Fixed(-1, 15, Machine(on_overflow="trap"))


@pytest.mark.parametrize(
    ("mistake", "error"),
    [
        (lambda: Fixed(1.0), ValueError),
        (lambda: Fixed([0, math.nan]), ValueError),
        (lambda: Fixed("0.5"), ValueError),
        (lambda: Fixed(0, fraction_bits=16), ValueError),
        (lambda: Fixed.from_raw([70000]), ValueError),
        (lambda: Fixed.from_raw(0.5), TypeError),
        (lambda: Fixed(0.5) * 1e9, ValueError),
        (lambda: Fixed(0.5) * 10**30, ValueError),
        (lambda: Fixed(0.5) + "1", TypeError),
        (lambda: Fixed(0.5) / Fixed([0.5, 0]), ZeroDivisionError),
        (lambda: Fixed(0.5) + Fixed(0.5, 8), TypeError),
        (lambda: Fixed(0.5, 8) + Fixed(0.5, 8, Machine(24)), TypeError),
        (lambda: Fixed(0, 8, Machine()) + Fixed(0, 8, Machine(rounding="nearest")), TypeError),
        (lambda: Machine(rounding="up"), ValueError),
    ],
)
def test_mistakes_are_refused(mistake, error):
    with pytest.raises(error):
        mistake()
