"""`fixedpoint`'s Word, Real and Store, as numba sees them.

Compiled, each is a value with a pointer to its machine's registers, and its operators call
`fixedpoint`'s own instructions and rounding. So one text of the program runs either way, and a test
holds both ways to the same bits and the same counts.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    make_attribute_wrapper,
    models,
    overload,
    overload_method,
    register_jitable,
    register_model,
)

from fixedpoint import Overflow, Real, Store, StoreFull, Word, floating, instructions
from plotter.base.arrays import Ints

# The registers: a count of each operation, the store's state, and the first overflow.
OPERATIONS: tuple[str, ...] = ("ADD", "SUB", "MUL", "DIV", "ADDF", "SUBF", "MULF", "DIVF", "FIX")
OPERATIONS += ("FLOAT", "NEGF", "CMP", "CMPF", "FETCH", "DEPOSIT")  # these cannot overflow
FIX, FLOAT, NEGF, CMP, CMPF, FETCH, DEPOSIT = range(OPERATIONS.index("FIX"), len(OPERATIONS))
BITS, SIZE, HIGH_WATER, OVERFLOWS, FAILED, FAILED_A, FAILED_B, REGISTERS = range(15, 23)
OPTIONS: Any = {"no_cfunc_wrapper": True}
MACHINE = types.CPointer(types.int64)


@contextmanager
def registers_of(store: Store) -> Iterator[Ints]:
    """The registers that compiled code works on. The store and machine then learn of its work."""
    machine, registers = store.machine, np.zeros(REGISTERS, np.int64)
    registers[[BITS, SIZE, HIGH_WATER]] = machine.bits, len(store), store.high_water
    try:
        yield registers
    except IndexError:
        raise StoreFull(int(registers[HIGH_WATER]), len(store)) from None
    store.high_water = int(registers[HIGH_WATER])
    machine.executed += dict(zip(OPERATIONS, registers.tolist(), strict=False))  # type: ignore[arg-type]
    if registers[OVERFLOWS]:
        machine.overflowed(_first_overflow(registers), int(registers[OVERFLOWS]))


def _first_overflow(registers: Ints) -> Overflow:
    name, bits = OPERATIONS[registers[FAILED]], int(registers[BITS])
    a, b = registers.view(np.float64)[[FAILED_A, FAILED_B]].tolist()
    if name == "FIX":
        return Overflow(name, (a,), bits)
    return (
        Overflow(name, (a, b), None) if name[-1] == "F" else Overflow(name, (int(a), int(b)), bits)
    )


class WordType(types.Type):
    payload = types.int64


class RealType(types.Type):
    payload = types.float64


class StoreType(types.Type):
    payload = types.CPointer(types.int32)


def _declare(kind: Any) -> Any:
    """Give a type its fields `value` and `machine`, and return its constructor."""

    @register_model(kind)
    class Model(models.StructModel):
        def __init__(self, manager: Any, declared: Any) -> None:
            super().__init__(manager, declared, [("value", kind.payload), ("machine", MACHINE)])

    make_attribute_wrapper(kind, "value", "value")
    make_attribute_wrapper(kind, "machine", "machine")

    @intrinsic
    def construct(typing: Any, value: Any, machine: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            made = cgutils.create_struct_proxy(signature.return_type)(context, builder)
            made.value, made.machine = arguments
            return made._getvalue()

        return kind(f"fixedpoint.{kind.__name__}")(kind.payload, MACHINE), generate

    return construct


_word, _real, _store = _declare(WordType), _declare(RealType), _declare(StoreType)


@intrinsic
def _data_of(typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


@register_jitable(**OPTIONS)
def native_store(words: Ints, registers: Ints) -> Store:
    """Only for compiled code, whose caller must keep both arrays alive."""
    return _store(_data_of(words), _data_of(registers))  # type: ignore[call-arg]


@register_jitable(**OPTIONS)
def _overflowed(machine: Any, operation: int, a: float, b: float) -> None:
    if not machine[OVERFLOWS]:
        machine[FAILED] = operation
        machine[FAILED_A] = np.float64(a).view(np.int64)
        machine[FAILED_B] = np.float64(b).view(np.int64)
    machine[OVERFLOWS] += 1


def _implements(function: Any) -> Any:
    return overload(function, jit_options=OPTIONS, strict=False)


def _method(kind: Any, name: str) -> Any:
    return overload_method(kind, name, jit_options=OPTIONS, strict=False)  # type: ignore[call-arg]


@_implements(Word)
def _new_word(value: Any, machine: Any) -> Any:
    return lambda value, machine: _word(value, machine)


@_implements(Real)
def _new_real(value: Any, machine: Any) -> Any:
    return lambda value, machine: _real(floating.rounded(float(value)), machine)


def _bare(number: Any) -> Any:
    """The value of a Word, a Real or a plain number."""


@_implements(_bare)
def _bare_of(number: Any) -> Any:
    if isinstance(number, WordType | RealType):
        return lambda number: number.value
    return lambda number: number


def _define(symbol: Any, kind: Any, plain: Any, construct: Any, work: Callable[..., Any]) -> None:
    """Let an operator take two numbers of a kind, or one and a plain number on either side."""

    @_implements(symbol)
    def choose(a: Any, b: Any) -> Any:
        if isinstance(a, kind) and isinstance(b, kind):
            return work
        if isinstance(a, kind) and isinstance(b, plain):
            return lambda a, b: symbol(a, construct(b, a.machine))
        if isinstance(a, plain) and isinstance(b, kind):
            return lambda a, b: symbol(construct(a, b.machine), b)
        return None


def _define_on_words(symbol: Any, name: str, instruction: Any, flag: int) -> None:
    operation = OPERATIONS.index(name)

    def work(a: Any, b: Any) -> Any:
        a.machine[operation] += 1
        value, _, codes = instruction(a.value, b.value, a.machine[BITS])
        if codes & flag:
            _overflowed(a.machine, operation, float(a.value), float(b.value))
        return _word(value, a.machine)

    _define(symbol, WordType, types.Integer, Word, work)


def _define_on_reals(symbol: Any, name: str) -> None:
    operation = OPERATIONS.index(name)

    def work(a: Any, b: Any) -> Any:
        a.machine[operation] += 1
        value = floating.rounded(symbol(a.value, b.value))
        if abs(value) > floating.LARGEST:
            _overflowed(a.machine, operation, a.value, b.value)
            value = 0.0
        return _real(value, a.machine)

    _define(symbol, RealType, types.Number, Real, work)


def _define_comparison(symbol: Any) -> None:
    @_implements(symbol)
    def choose(a: Any, b: Any) -> Any:
        if not isinstance(a, WordType | RealType):
            return None
        operation = CMP if isinstance(a, WordType) else CMPF

        def compare(a: Any, b: Any) -> bool:
            a.machine[operation] += 1
            return symbol(a.value, _bare(b))

        return compare


_define_on_words(operator.add, "ADD", instructions.add, instructions.V)
_define_on_words(operator.sub, "SUB", instructions.sub, instructions.V)
_define_on_words(operator.mul, "MUL", instructions.mul, instructions.C)
_define_on_words(operator.truediv, "DIV", instructions.div, instructions.V)
_define_on_reals(operator.add, "ADDF")
_define_on_reals(operator.sub, "SUBF")
_define_on_reals(operator.mul, "MULF")
_define_on_reals(operator.truediv, "DIVF")
for _symbol in (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge):
    _define_comparison(_symbol)


@_implements(operator.neg)
def _negative(a: Any) -> Any:
    def of_real(a: Any) -> Any:
        a.machine[NEGF] += 1
        return _real(0.0 - a.value, a.machine)

    if isinstance(a, WordType):
        return lambda a: 0 - a
    return of_real if isinstance(a, RealType) else None


@_method(WordType, "real")
def _float(word: Any) -> Any:
    def convert(word: Any) -> Any:
        word.machine[FLOAT] += 1
        return Real(word.value, word.machine)

    return convert


@_method(RealType, "fix")
def _fix(real: Any) -> Any:
    def convert(real: Any) -> Any:
        machine = real.machine
        machine[FIX] += 1
        beyond = float(1 << (machine[BITS] - 1))
        if -beyond - 1 < real.value < beyond:
            return _word(int(real.value), machine)
        _overflowed(machine, FIX, real.value, 0.0)
        return _word(0, machine)

    return convert


@_method(StoreType, "link")
def _link(store: Any, address: Any) -> Any:
    # Unchecked: the program reads only words that it has written.
    def fetch(store: Any, address: Any) -> int:
        store.machine[FETCH] += 1
        return int(np.int64(store.value[address]))

    return fetch


@_implements(operator.getitem)
def _fetch(store: Any, address: Any) -> Any:
    if isinstance(store, StoreType):
        return lambda store, address: _word(store.link(address), store.machine)
    return None


@_implements(operator.setitem)
def _deposit(store: Any, address: Any, value: Any) -> Any:
    def deposit(store: Any, address: Any, value: Any) -> None:
        machine = store.machine
        if address > machine[HIGH_WATER]:
            machine[HIGH_WATER] = address
            if address > machine[SIZE]:
                raise IndexError
        machine[DEPOSIT] += 1
        store.value[address] = _bare(value)

    return deposit if isinstance(store, StoreType) else None
