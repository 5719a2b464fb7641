"""Seeded cases, executed by simh's PDP-11/34 and by us."""

import random
import re
import subprocess

import pytest

from fixedpoint import Codes, Fixed, Machine, Real, Word

CASES = 2000
AWKWARD = (0, 1, -1, 2, -2, 127, 128, 181, 182, 255, 256, -256, 16384, 32767, -32767, -32768)
CLEAR_CODES = 0o257
LDF, STF, STCFI, LDCIF = 0o172421, 0o174011, 0o175411, 0o177021


@pytest.fixture
def simh(oracle, tmp_path):
    def execute(program, cases, examined):
        """Run the program once for each case of deposits, and give the words examined."""
        lines = ["set cpu 11/34", "set cpu fpp"]
        lines += [f"d {0o1000 + 2 * n:o} {word:o}" for n, word in enumerate([*program, 0])]
        for case in cases:
            lines += [f"d {place} {value & 0xFFFF:o}" for place, value in case.items()]
            lines += ["go 1000", f"e {','.join(examined)}"]
        script = tmp_path / "cases.ini"
        script.write_text("\n".join([*lines, "quit\n"]))
        done = subprocess.run(
            [oracle("pdp11"), script], stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        words = [int(word, 8) for word in re.findall(r"(?m)^\w+:\t([0-7]+)$", done.stdout)]
        assert len(words) == len(cases) * len(examined), done.stdout[-500:]
        return [tuple(words[n : n + len(examined)]) for n in range(0, len(words), len(examined))]

    return execute


def words(seed):
    chance = random.Random(seed)
    kinds = (AWKWARD, range(-300, 300), range(-32768, 32768))
    return [chance.choice(chance.choice(kinds)) for _ in range(CASES)]


def reals(seed):
    """Of every exponent, but mostly near each other, and often with few bits, which makes ties."""
    chance = random.Random(seed)

    def one():
        exponent = chance.choice([chance.randint(1, 255), *[chance.randint(115, 141)] * 4])
        fraction = chance.getrandbits(23) & chance.choice([-1, -1, -1 << 11, 0o40000003, 0])
        sign = chance.getrandbits(1)
        return Real.from_words(sign << 15 | exponent << 7 | fraction >> 16 & 0o177, fraction)

    return [one() for _ in range(CASES)]


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("add", 0o060200),
        ("sub", 0o160200),
        ("ash", 0o72002),
        ("bic", 0o040200),
        ("bis", 0o050200),
        ("xor", 0o074200),
    ],
)
def test_sums_shifts_and_masks_give_the_machines_words_and_codes(simh, name, code):
    pairs = list(zip(words(1), words(2), strict=True))
    replies = simh([CLEAR_CODES, code], [{"R0": a, "R2": b} for a, b in pairs], ["R0", "PSW"])
    for (a, b), (value, status) in zip(pairs, replies, strict=True):
        result = getattr(Machine(), name)(a, b)
        assert (result.value & 0xFFFF, result.codes) == (value, status & 15), (a, b)


def test_complements_and_double_shifts_give_the_machines_words_and_codes(simh):
    cases = [{"R0": a, "R1": b, "R2": c} for a, b, c in zip(*map(words, (1, 2, 3)), strict=True)]
    for case, reply in zip(cases, simh([0o073002], cases, ["R0", "R1", "PSW"]), strict=True):
        result = Machine().ashc(case["R0"] << 16 | case["R1"] & 0xFFFF, case["R2"])
        assert (result.high & 0xFFFF, result.value & 0xFFFF) == reply[:2], case
        assert result.codes == reply[2] & 15, case
    for case, (value, status) in zip(cases, simh([0o005100], cases, ["R0", "PSW"]), strict=True):
        result = Machine().com(case["R0"])
        assert (result.value & 0xFFFF, result.codes) == (value, status & 15), case


@pytest.mark.parametrize("rounding", ["truncate", "nearest"])
def test_a_product_in_q15_is_what_mul_and_ashc_leave(simh, rounding):
    add_half = [0o062701, 0o040000, 0o005500] * (rounding == "nearest")  # ADD #40000,R1; ADC R0
    a, b = words(10), words(11)
    cases = [{"R0": one, "R2": other} for one, other in zip(a, b, strict=True)]
    replies = simh([0o070002, *add_half, 0o073027, 1], cases, ["R0"])  # MUL R2,R0 … ASHC #1,R0
    machine = Machine(rounding=rounding)
    product = Fixed.from_raw(a, 15, machine) * Fixed.from_raw(b, 15, machine)
    assert (product.raw & 0xFFFF).tolist() == [value for (value,) in replies]


def test_a_quotient_in_q15_is_what_ashc_and_div_leave(simh):
    pairs = [(a, b) for a, b in zip(words(12), words(13), strict=True) if abs(a) < abs(b)]
    cases = [{"R0": a, "R1": 0, "R2": b} for a, b in pairs]
    replies = simh([0o073027, 0o77, 0o071002], cases, ["R0"])  # ASHC #-1,R0; DIV R2,R0
    a, b = map(Fixed.from_raw, zip(*pairs, strict=True))
    assert ((a / b).raw & 0xFFFF).tolist() == [value for (value,) in replies]


def test_products_give_the_machines_two_words_and_codes(simh):
    pairs = list(zip(words(3), words(4), strict=True))
    replies = simh([0o070002], [{"R0": a, "R2": b} for a, b in pairs], ["R0", "R1", "PSW"])
    for (a, b), (high, low, status) in zip(pairs, replies, strict=True):
        result = Machine().mul(a, b)
        assert (result.high & 0xFFFF, result.value & 0xFFFF) == (high, low), (a, b)
        assert result.codes == status & 15, (a, b)


def test_quotients_give_the_machines_words_and_codes(simh):
    pairs = [(a * b + c, d) for a, b, c, d in zip(*map(words, (5, 6, 7, 8)), strict=True)]
    cases = [{"R0": a >> 16, "R1": a, "R2": b} for a, b in pairs]
    failures = 0
    for (a, b), reply in zip(pairs, simh([0o071002], cases, ["R0", "R1", "PSW"]), strict=True):
        result = Machine().div(a, b)
        if reply[2] & Codes.V:  # only V and C are defined after a failure
            failures += 1
            assert result.codes & 3 == reply[2] & 3, (a, b)
        else:
            assert (result.value & 0xFFFF, result.remainder & 0xFFFF) == reply[:2], (a, b)
            assert result.codes == reply[2] & 15, (a, b)
    assert 100 < failures < CASES / 2


@pytest.mark.parametrize(
    ("method", "code"),
    [
        ("__add__", 0o172021),
        ("__sub__", 0o173021),
        ("__mul__", 0o171021),
        ("__truediv__", 0o174421),
    ],
)
def test_reals_give_the_machines_bits(simh, method, code):
    pairs = list(zip(reals(1), reals(2), strict=True))
    places = ("2000", "2002", "2004", "2006", "R1")
    cases = [dict(zip(places, (*a.words, *b.words, 0o2000), strict=True)) for a, b in pairs]
    for (a, b), reply in zip(pairs, simh([LDF, code, STF], cases, ["2010", "2012"]), strict=True):
        assert getattr(a, method)(b).words == reply, (a, b)


def test_conversions_give_the_machines_bits(simh):
    numbers = [*reals(3), *map(Real, (32767.9, 32768, -32768.9, -32769, -0.9))]
    cases = [{"2000": real.words[0], "2002": real.words[1], "R1": 0o2000} for real in numbers]
    assert [(real.fix().unsigned,) for real in numbers] == simh([LDF, STCFI], cases, ["2004"])
    cases = [{"2000": word, "R1": 0o2000} for word in words(9)]
    floated = [Word(word).real().words for word in words(9)]
    assert floated == simh([LDCIF, STF], cases, ["2002", "2004"])
