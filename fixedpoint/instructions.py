"""The integer instructions, for words of any width up to 32 bits.

Operands are signed. Each gives (result, second register, condition codes). Only ASHC needs over
64 bits, so a compiler that has only machine integers can take the others as they are.
"""

N, Z, V, C = 8, 4, 2, 1


def wrapped(value: int, bits: int) -> int:
    """The low bits of `value`, read as two's complement."""
    half = 1 << (bits - 1)
    return ((value + half) & (2 * half - 1)) - half


def _codes(result: int, overflow: bool, carry: bool) -> int:
    return N * (result < 0) + Z * (result == 0) + V * overflow + C * carry


def add(a: int, b: int, bits: int) -> tuple[int, int, int]:
    mask = (1 << bits) - 1
    total = wrapped(a + b, bits)
    return total, 0, _codes(total, total != a + b, (a & mask) + (b & mask) > mask)


def sub(a: int, b: int, bits: int) -> tuple[int, int, int]:
    """a − b. C is the borrow."""
    mask = (1 << bits) - 1
    difference = wrapped(a - b, bits)
    return difference, 0, _codes(difference, difference != a - b, (a & mask) < (b & mask))


def mul(a: int, b: int, bits: int) -> tuple[int, int, int]:
    """The low and the high word. V is never set: C says that the low word is not enough."""
    product = a * b
    low = wrapped(product, bits)
    return low, product >> bits, _codes(product, False, low != product)


def div(dividend: int, divisor: int, bits: int) -> tuple[int, int, int]:
    """The quotient, cut toward zero, and the remainder, of a dividend of up to two words.

    A division that fails sets V, and gives the dividend's low word and no remainder.
    """
    if divisor == 0:
        return wrapped(dividend, bits), 0, Z + V + C
    quotient = abs(dividend) // abs(divisor)
    if (dividend < 0) != (divisor < 0):
        quotient = -quotient
    if quotient != wrapped(quotient, bits):
        return wrapped(dividend, bits), 0, _codes(quotient, True, False)
    return quotient, dividend - quotient * divisor, _codes(quotient, False, False)


def ash(value: int, count: int, bits: int) -> tuple[int, int, int]:
    """Left for a positive count, of which only six bits are read. C is the last bit out."""
    places = wrapped(count, 6)
    if places < 0:
        shifted = value >> -places
        return shifted, 0, _codes(shifted, False, (value >> (-places - 1)) & 1 == 1)
    whole = value << places
    shifted = wrapped(whole, bits)
    return shifted, 0, _codes(shifted, shifted != whole, places > 0 and (whole >> bits) & 1 == 1)


def ashc(value: int, count: int, bits: int) -> tuple[int, int, int]:
    """ASH of two words: the low one, and the high one."""
    shifted, _, codes = ash(value, count, 2 * bits)
    return wrapped(shifted, bits), shifted >> bits, codes


def logical(result: int, carry: bool = False) -> tuple[int, int, int]:
    """Of BIC, BIS, XOR and COM. The first three leave C as it was, and here that is clear."""
    return result, 0, _codes(result, False, carry)
