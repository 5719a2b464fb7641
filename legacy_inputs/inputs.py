"""The files that a command has read, so that it writes over none of them.

Every file is opened in one place, so the meshes that a scene names are known too.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Input:
    name: str  # as messages call it
    status: os.stat_result
    format: str | None = None

    def is_at(self, status: os.stat_result) -> bool:
        # Once a file has been saved again its old number is free, and may go to any other.
        with suppress(OSError):
            return os.path.samestat(Path(self.name).stat(), status)
        return os.path.samestat(self.status, status)


_inputs: ContextVar[dict[str, Input] | None] = ContextVar("inputs", default=None)


@contextmanager
def remembering_inputs() -> Iterator[None]:
    token = _inputs.set({})
    try:
        yield
    finally:
        _inputs.reset(token)


def remember(name: str, status: os.stat_result) -> None:
    if (inputs := _inputs.get()) is not None and stat.S_ISREG(status.st_mode):
        inputs.setdefault(name, Input(name, status))


def remember_format(name: str, format: str) -> None:
    """A file whose format is known may be written again in that format."""
    if found := (_inputs.get() or {}).get(name):
        found.format = format


def input_at(path: str | os.PathLike[str]) -> Input | None:
    """The input that this is, under any name or link."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    same = [one for one in (_inputs.get() or {}).values() if one.is_at(status)]
    return max(same, key=lambda one: one.format is not None, default=None)
