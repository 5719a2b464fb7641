"""What a kernel does while it has no machine code: run as plain Python, or wait for the compiler.

Small work runs plain, until such runs have taken about as long in all as compiling would. So a
first drawing comes at once, and nobody waits much over twice what the better choice would cost.
"""

import atexit
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numba
import numpy as np

from plotter.base import progress

SECONDS_IN_ALL, SECONDS_A_PROCESS = 20.0, 9.0
MOST_ROWS, MOST_NUMBERS = 20_000, 4_000_000  # of an argument: more is sure to take too long
# Only a drawing's kernels run plain. The rest reckon in narrower numbers, or on whole screens.
_DRAWING = (
    *("plotter.base", "plotter.exact", "plotter.ink", "plotter.linework", "plotter.topology"),
    "devices.preview",
)

Wish = tuple["Kernel", tuple[Any, ...]]  # with the types of its arguments


class Kernel:
    """A function that Python calls. Other kernels may call it too."""

    def __init__(self, compiled: Any) -> None:
        self.compiled = compiled
        self.can_run_plain = compiled.py_func.__module__.startswith(_DRAWING)
        self.py_func, self.targetoptions = compiled.py_func, compiled.targetoptions

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self.compiled)

    def __call__(self, *arguments: Any) -> Any:
        if not self.compiled.overloads or _process.wishes is not None:
            types = tuple(map(numba.typeof, arguments))
            if not self._is_ready(types):
                if self.can_run_plain and _is_small(arguments) and _process.seconds_left() > 0:
                    with suppress(_GivenUp):
                        return self._run_plain(arguments, types)
                _process.is_compiling = True
                self._wait_for(types)
        return self.compiled(*arguments)

    def prepare(self, types: tuple[Any, ...]) -> None:
        """Compile it, unless that is done or another process has begun."""
        from plotter.base import sharing

        if not self._is_ready(types) and sharing.claim(name := self._file_name(types)):
            self.compiled.compile(types)
            sharing.finish(name)

    def _wait_for(self, types: tuple[Any, ...]) -> None:
        from plotter.base import sharing

        progress.listener.compiling()
        if self.can_run_plain:
            sharing.start("plotter.rehearsal")
        self.prepare(types)
        sharing.wait_for(self._file_name(types))

    def _is_ready(self, types: tuple[Any, ...]) -> bool:
        return types in self.compiled.overloads or self.compiled._cache.holds(types)

    def _file_name(self, types: tuple[Any, ...]) -> str:
        return self.compiled._cache.file_name(types)

    def _run_plain(self, arguments: tuple[Any, ...], types: tuple[Any, ...]) -> Any:
        from plotter.base.uncompiled import OutOfTime, run_uncompiled

        progress.listener.running_uncompiled()
        start = time.thread_time()
        try:
            return run_uncompiled(self.py_func, arguments, _process.seconds_left())
        except (OutOfTime, ArithmeticError, OSError, ValueError):  # machine code would carry on
            raise _GivenUp from None
        finally:
            if _process.wishes is None:
                _process.plain_seconds += time.thread_time() - start
            else:
                _process.wishes[self, types] = None


class _GivenUp(Exception):
    pass


class _Process:
    is_compiling = False  # once one kernel must be waited for, so may the rest be
    plain_seconds = 0.0
    wishes: dict[Wish, None] | None = None  # during a rehearsal

    def seconds_left(self) -> float:
        if self.wishes is not None:
            return SECONDS_A_PROCESS
        if self.is_compiling:
            return 0.0
        return min(SECONDS_A_PROCESS, SECONDS_IN_ALL - _earlier_seconds()) - self.plain_seconds


_process = _Process()


@contextmanager
def rehearsal() -> Iterator[None]:
    """Learn which kernels some small work needs; then compile them, from the last to the first.

    So it meets a process that is waiting for them in their order, and neither is idle.
    """
    wishes = _process.wishes = {}
    try:
        yield
    finally:
        _process.wishes = None
    for kernel, types in progress.track("Compiling", reversed(wishes), len(wishes)):
        kernel.prepare(types)


def _is_small(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_small, value))
    if not isinstance(value, np.ndarray):
        return True
    return value.size <= MOST_NUMBERS and (value.ndim < 2 or len(value) <= MOST_ROWS)


@cache
def _earlier_seconds() -> float:
    """Of other processes. This one's are added as it ends."""
    from plotter.base.kernel_cache import read_note, write_note

    earlier = 0.0
    with suppress(ValueError):
        earlier = float(read_note("uncompiled-seconds"))
    atexit.register(lambda: write_note("uncompiled-seconds", f"{earlier + _process.plain_seconds}"))
    return earlier
