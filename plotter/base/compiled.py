"""How kernels are compiled, and how they are spread over the cores.

Kernels release the GIL and run on plain threads: Ctrl-C and progress work between tasks, and the
results come back in task order, whatever the number of threads.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from plotter.base import progress

Function = TypeVar("Function", bound=Callable[..., Any])
Task = TypeVar("Task")
Result = TypeVar("Result")

_LAST_KNOWN_NUMBA = (0, 68)

# numba compiles a part anew for each width of integer, and each literal, that it is called with.
index = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # numba watches only the kernel's own file, but names its cache after the function. With a
    # digest of the other files in that name, no stale code can be found.
    function.__qualname__ += f"_{_digest(function):08x}"
    try:
        compiled: Any = _compiled(function, cache=True, nogil=True)
    except RuntimeError:  # neither the installation nor the user's cache folder can be written
        return _compiled(function, nogil=True)
    if numba.version_info.short <= _LAST_KNOWN_NUMBA:
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def _digest(function: Callable[..., Any]) -> int:
    """Of the files from which a function's module takes compiled parts, and so on from those."""
    digest = 0
    for value in list(function.__globals__.values()):
        if isinstance(value, Dispatcher) and value.py_func.__module__ != function.__module__:
            digest = zlib.crc32(_source(value.py_func.__code__.co_filename), digest)
            digest ^= _digest(value.py_func)
    return digest


@cache
def _source(path: str) -> bytes:
    return Path(path).read_bytes()


class _QuickCache(FunctionCache):
    """numba sets up its whole compiler before it loads machine code, which doubles the time of a
    small command. The code needs only the runtime. This leans on numba's insides, so a newer numba
    goes its own way until it has been tried."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def inlined(function: Function) -> Function:
    """Compile a small part of a kernel into its callers. It cannot allocate or return arrays."""
    return _compiled(function, forceinline=True, **_PART)


def subroutine(function: Function) -> Function:
    """Compile a large part of a kernel, once. It cannot allocate or return arrays."""
    return _compiled(function, **_PART)


def vectorised(function: Function) -> Function:
    """`inlined`, for a loop that only sieves: it may round differently, and meets no NaN."""
    return _compiled(function, forceinline=True, fastmath={"contract", "nnan", "nsz"}, **_PART)


def _count_leading_zeros(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(arguments[0], context.get_constant(numba.boolean, True))

    return word(word), generate


leading_zeros = cast(Callable[[int], int], intrinsic(_count_leading_zeros))  # of a word not 0


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(function, error_model="numpy", **options))


# Without numba's runtime, passing an array costs no atomic reference count.
_PART: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True}


def thread_count() -> int:
    """All the cores, unless the environment variable NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def on_all_cores(
    work: Callable[[Task], Result], tasks: Iterable[Task], is_long: bool = True
) -> Iterator[Result]:
    """`map`, on as many threads as are worth starting."""
    tasks = list(tasks)
    threads = min(thread_count(), len(tasks))
    if threads < 2 or not is_long:
        yield from map(work, tasks)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


class _CompileNotice(event.Listener):
    def on_start(self, event: Any) -> None:
        progress.listener.compiling()

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
