"""How kernels are compiled, and how they are spread over the cores.

Kernels release the GIL and run on plain threads: Ctrl-C and progress work between tasks, and the
results come back in task order, whatever the number of threads.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

from plotter.base import progress
from plotter.base.first_run import Kernel
from plotter.base.kernel_digest import digest_of

Function = TypeVar("Function", bound=Callable[..., Any])
Task = TypeVar("Task")
Result = TypeVar("Result")

# numba compiles a part anew for each width of integer, and each literal, that it is called with.
index = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled: Any = _compiled(function, nogil=True)
    try:
        from plotter.base.kernel_cache import KernelCache

        compiled._cache = KernelCache(compiled)
        compiled = Kernel(compiled)
    except (ImportError, AttributeError):
        # numba's own cache is named after the function, so a digest there keeps stale code out.
        function.__qualname__ += f"_{digest_of(compiled)}"
        with suppress(RuntimeError):  # no folder can be written
            compiled = _compiled(function, cache=True, nogil=True)
    return cast(Function, compiled)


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
vars(leading_zeros)["plain_form"] = lambda word: 64 - (word % 2**64).bit_length()


def _compiled(function: Function, **options: Any) -> Function:
    options["no_cfunc_wrapper"] = True
    return cast(Function, numba.njit(function, error_model="numpy", **options))


# Without numba's runtime, passing an array costs no atomic reference count. Python never calls a
# part, so no time goes into compiling a way in from there.
_PART: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True}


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


with suppress(ImportError):  # the notice is a courtesy
    from numba.core import event

    class _CompileNotice(event.Listener):
        def on_start(self, event: Any) -> None:
            progress.listener.compiling()

        def on_end(self, event: Any) -> None:
            pass

    event.register("numba:compile", _CompileNotice())
