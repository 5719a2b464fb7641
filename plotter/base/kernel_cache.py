"""Machine code on disk. Each file is named by what it was made from, and checked as it is read.

numba's own cache trusts its files, and watches only the kernel's own source. This one leans on
numba's insides, so `compiled.py` does without it where they have changed.
"""

import hashlib
import os
import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from plotter.base.kernel_digest import digest_of

LAST_KNOWN_NUMBA = (0, 68)
STALE_SECONDS = 30 * 24 * 3600  # another installation may still use a younger file
_CHECK_BYTES = hashlib.sha256().digest_size
_rebuild = CompileResult._rebuild  # type: ignore[attr-defined]


class KernelCache(NullCache):
    def __init__(self, kernel: Any) -> None:
        self._kernel, self._names = kernel, dict[Any, str]()
        self._stem = f"{kernel.py_func.__module__}.{kernel.py_func.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        name = self.file_name(sig)
        for folder in _folders():
            with suppress(Exception):  # whatever is wrong with a file, compiling again mends it
                content = (folder / name).read_bytes()
                if content[:_CHECK_BYTES] == hashlib.sha256(content[_CHECK_BYTES:]).digest():
                    _make_ready(target_context)
                    return _rebuild(target_context, *pickle.loads(content[_CHECK_BYTES:]))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses, which hold only in this process
            return
        name, content = self.file_name(sig), dumps(cres._reduce())
        for folder in _folders():
            with suppress(OSError):
                _write(folder / name, hashlib.sha256(content).digest() + content)
                for other in folder.glob(f"{self._stem}-*"):
                    if other.stat().st_mtime < time.time() - STALE_SECONDS:
                        other.unlink()
                return

    def holds(self, signature: Any) -> bool:
        name = self.file_name(signature)
        return any(os.path.exists(folder / name) for folder in _folders())  # noqa: PTH110

    def file_name(self, signature: Any) -> str:
        if signature not in self._names:
            tools = sys.version, numba.__version__, llvmlite.__version__, np.__version__
            switches = [str(getattr(numba.config, name)) for name in ("OPT", "BOUNDSCHECK")]
            machine = self._kernel.targetctx.codegen().magic_tuple()
            key = digest_of(
                self._kernel, list(map(_described, signature)), tools, switches, machine
            )
            self._names[signature] = f"{self._stem}-{key}.nbc"
        return self._names[signature]


def read_note(name: str) -> str:
    """A few words that are kept beside the machine code."""
    for folder in _folders():
        with suppress(OSError):
            return (folder / name).read_text("ascii", "replace")
    return ""


def write_note(name: str, text: str) -> bool:
    for folder in _folders():
        with suppress(OSError):
            _write(folder / name, text.encode())
            return True
    return False


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "maskline")
        return
    yield Path(__file__).with_name("__pycache__")
    from platformdirs import user_cache_path

    yield user_cache_path("maskline", appauthor=False) / "kernels"


def _described(kind: Any) -> Any:
    """A type's name leaves out where a named tuple is defined, and the order of its fields."""
    parts = getattr(kind, "types", ())
    return str(kind), getattr(kind, "instance_class", None), list(map(_described, parts))


def _make_ready(context: Any) -> None:
    # Setting up the whole compiler doubles the time of a small command, and finished code needs
    # only the runtime. A newer numba goes its own way until it has been tried.
    if numba.version_info.short <= LAST_KNOWN_NUMBA:
        rtsys.initialize(context)
    else:
        context.refresh()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(6).hex()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
