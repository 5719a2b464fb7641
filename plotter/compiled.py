"""How kernels are compiled, and how they are spread over the cores.

numba's cache watches only a kernel's own file, so a kernel and all that it calls stay together.
Kernels release the GIL and run on plain threads: Ctrl-C and progress work between tasks, and the
results come back in task order, whatever the number of threads.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba
from numba.core import event

from plotter import progress

Function = TypeVar("Function", bound=Callable[..., Any])
Task = TypeVar("Task")
Result = TypeVar("Result")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the installation nor the user's cache folder can be written
        return numba.njit(function, nogil=True, error_model="numpy")


def inlined(function: Function) -> Function:
    """Compile a small part of a kernel into its callers. It cannot allocate or return arrays."""
    return numba.njit(function, forceinline=True, **_PART)


def subroutine(function: Function) -> Function:
    """Compile a large part of a kernel, once. It cannot allocate or return arrays."""
    return numba.njit(function, **_PART)


# Without numba's runtime, passing an array costs no atomic reference count.
_PART: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def thread_count() -> int:
    """All the cores, unless the environment variable NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def on_all_cores(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """`map`, on as many threads as are worth starting."""
    tasks = list(tasks)
    threads = min(thread_count(), len(tasks))
    if threads < 2:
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
