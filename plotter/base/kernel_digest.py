"""A digest of all that goes into a kernel's machine code, so that stale code is never found.

It follows the names that the code uses: to parts and their options, and to constants in any file.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def digest_of(*values: Any) -> str:
    words = (word for value in values for word in _words(value, (), set()))
    return hashlib.sha256("\0".join(words).encode()).hexdigest()[:16]


def _words(value: Any, names: tuple[str, ...], seen: set[int]) -> Iterator[str]:
    """`names` are those in the code that uses the value, and so the attributes it may read."""
    if isinstance(value, tuple | list):
        yield f"{type(value).__name__} {getattr(value, '_fields', '')} {len(value)}"
        for part in value:
            yield from _words(part, names, seen)
    elif isinstance(value, dict):
        yield from _words(sorted(value.items()), names, seen)
    elif isinstance(value, set | frozenset):
        yield str(sorted(map(repr, value)))
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_argcount}"
        yield from _words(value.co_consts, names, seen)
    elif value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        yield repr(value)
    elif isinstance(value, ModuleType | type):
        yield f"{getattr(value, '__module__', '')} {value.__name__} {vars(value).get('_fields')}"
        if not _is_foreign(value):
            used = [name for name in names if name in vars(value)]
            for name in used:
                yield from _words(vars(value)[name], tuple(sorted({*names} - {*used})), seen)
    elif hasattr(value, "py_func"):  # compiled
        yield from _words((value.targetoptions, value.py_func), names, seen)
    elif hasattr(value, "__wrapped__"):  # an intrinsic
        yield from _words(value.__wrapped__, names, seen)
    elif isinstance(value, FunctionType) and not _is_foreign(value):
        yield f"{value.__module__} {value.__qualname__}"
        if id(value) not in seen:
            seen.add(id(value))
            names = tuple(names_in(value.__code__))
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            outer = {name: value.__globals__[name] for name in names if name in value.__globals__}
            yield from _words((value.__code__, value.__defaults__, cells, outer), names, seen)
    else:
        yield f"{type(value).__name__} {getattr(value, '__name__', '')}"


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def _is_foreign(value: Any) -> bool:
    """Of Python, numpy or numba, whose versions stand for their contents."""
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    return home.partition(".")[0] in {"builtins", "llvmlite", "numba", "numpy", "typing"}
