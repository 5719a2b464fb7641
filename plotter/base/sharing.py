"""Compiling on all the cores: numba has one lock, so that takes other processes.

They leave their machine code in the cache, and end with this process, however that ends.
"""

import atexit
import gc
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import numba

from plotter.base.kernel_cache import write_note

MOST_OTHERS = 3  # each takes some 300 MB

_claims: list[Path] = []  # the folder in which each kernel is claimed by one process
_others: list[subprocess.Popen[bytes]] = []
_lock = threading.Lock()


def start(module: str) -> None:
    """Run `python -m module` on each spare core, once. It is to call `join`, and then rehearse."""
    count = min(numba.config.NUMBA_NUM_THREADS - 1, MOST_OTHERS)  # type: ignore[attr-defined]
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    with _lock, suppress(OSError):
        if _claims or not count or not is_python or not write_note("writable", ""):
            return
        _claims.append(Path(tempfile.mkdtemp(prefix="maskline-")))
        atexit.register(stop)
        # -P keeps the user's folder, which may hold a package named `plotter`, off the path.
        home = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path[1:])])
        for _ in range(count):
            _others.append(
                subprocess.Popen(
                    [sys.executable, "-P", "-m", module, _claims[0]],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": home, "OPENBLAS_NUM_THREADS": "1"},
                )
            )


def join() -> None:
    """In one of the other processes."""
    _claims.append(Path(sys.argv[1]))
    gc.set_threshold(100_000)  # compiling makes many objects, and little garbage

    def end_with_the_first() -> None:
        os.read(0, 1)
        shutil.rmtree(_claims[0], ignore_errors=True)
        os._exit(0)

    threading.Thread(target=end_with_the_first, daemon=True).start()


def stop(when_finished: bool = False) -> None:
    for other in _others:
        if when_finished:
            other.wait()
        other.kill()
        other.communicate()
    _others.clear()
    for folder in _claims:
        shutil.rmtree(folder, ignore_errors=True)


def claim(name: str) -> bool:
    try:
        for folder in _claims:
            with (folder / name).open("x") as file:
                file.write(str(os.getpid()))
    except FileExistsError:
        return False
    except OSError:
        pass
    return True


def finish(name: str) -> None:
    with suppress(OSError):
        for folder in _claims:
            (folder / name).write_text("done")


def wait_for(name: str) -> None:
    """While one of the other processes is compiling it."""
    with suppress(OSError):
        while _others:
            holder = (_claims[0] / name).read_text()
            if not any(holder in ("", str(one.pid)) and one.poll() is None for one in _others):
                return
            time.sleep(0.02)
