"""The program's two phases, compiled. They take and give what the plain Python ones do."""

import hashlib
import inspect
from pathlib import Path

from numba.extending import register_jitable

from fixedpoint import Store, floating, instructions, world
from plotter.base.arrays import Ints
from plotter.base.compiled import Function, kernel
from plotter.pdp11 import masking, native, nodes, removal, structure, switches
from plotter.pdp11.nodes import Constants, Structure
from plotter.pdp11.program_input import ProgramInput
from plotter.pdp11.steps import Tally

PLAIN_MODULES = (instructions, floating, world, nodes, structure, removal, masking, switches)

for _module in PLAIN_MODULES:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            register_jitable(**native.OPTIONS)(_function)


def _kernel_of_many_files(function: Function) -> Function:
    """The cache's key follows names, and so misses what `native` does for operators. The
    function's own name therefore carries a digest of every source in the machine code."""
    sources = (
        Path(inspect.getfile(part)).read_bytes() for part in (*PLAIN_MODULES, native, ProgramInput)
    )
    function.__qualname__ += "_" + hashlib.sha256(b"".join(sources)).hexdigest()[:12]
    return kernel(function)


@_kernel_of_many_files
def _set_up(
    words: Ints, registers: Ints, constants: Constants, given: ProgramInput, side: int, steps: Tally
) -> Structure:
    return structure.build_structure(
        native.native_store(words, registers), constants, given, side, steps
    )


@_kernel_of_many_files
def _remove(
    words: Ints,
    registers: Ints,
    constants: Constants,
    built: Structure,
    vertex: int,
    count: int,
    steps: Tally,
) -> tuple[list[removal.Segment], int]:
    store = native.native_store(words, registers)
    return removal.remove_hidden_lines(store, constants, built, vertex, count, steps)


def set_up(
    store: Store, constants: Constants, given: ProgramInput, side: int, steps: Tally
) -> Structure:
    with native.registers_of(store) as registers:
        return _set_up(store.words, registers, constants, given, side, steps)


def remove_hidden_lines(
    store: Store, constants: Constants, built: Structure, vertex: int, count: int, steps: Tally
) -> tuple[list[removal.Segment], int]:
    with native.registers_of(store) as registers:
        return _remove(store.words, registers, constants, built, vertex, count, steps)
