"""The program's two phases, compiled. They take and give what the plain Python ones do."""

import hashlib
import inspect
from pathlib import Path

from numba.extending import register_jitable

from fixedpoint import Store, floating, instructions, world
from plotter.base.arrays import Ints
from plotter.base.compiled import Function, kernel
from plotter.pdp11 import masking, native, nodes, removal, structure, switches
from plotter.pdp11.nodes import Program, Structure
from plotter.pdp11.scene import Scene

PLAIN_MODULES = (instructions, floating, world, nodes, structure, removal, masking, switches)

for _module in PLAIN_MODULES:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            register_jitable(**native.OPTIONS)(_function)


def _kernel_of_many_files(function: Function) -> Function:
    """numba watches only this file, but names its cache after the function. So the name carries a
    digest of every source that goes into the machine code, and no stale code can be found."""
    sources = (Path(inspect.getfile(part)).read_bytes() for part in (*PLAIN_MODULES, native, Scene))
    function.__qualname__ += "_" + hashlib.sha256(b"".join(sources)).hexdigest()[:12]
    return kernel(function)


@_kernel_of_many_files
def _set_up(
    words: Ints, registers: Ints, program: Program, scene: Scene, side: int, steps: Ints
) -> Structure:
    return structure.set_up(native.native_store(words, registers), program, scene, side, steps)


@_kernel_of_many_files
def _remove(
    words: Ints,
    registers: Ints,
    program: Program,
    built: Structure,
    vertex: int,
    count: int,
    steps: Ints,
) -> tuple[list[removal.Segment], int]:
    store = native.native_store(words, registers)
    return removal.remove_hidden_lines(store, program, built, vertex, count, steps)


def set_up(store: Store, program: Program, scene: Scene, side: int, steps: Ints) -> Structure:
    with native.registers_of(store) as registers:
        return _set_up(store.words, registers, program, scene, side, steps)


def remove_hidden_lines(
    store: Store, program: Program, built: Structure, vertex: int, count: int, steps: Ints
) -> tuple[list[removal.Segment], int]:
    with native.registers_of(store) as registers:
        return _remove(store.words, registers, program, built, vertex, count, steps)
