"""Standard streams that are closed, full, or unable to carry every letter."""

import errno
import io
import os
import sys
from typing import Any


class _Closed(io.RawIOBase):
    def write(self, content: Any) -> int:
        raise OSError(errno.EBADF, "it is closed")


class ClosedOutput(io.StringIO):
    """A summary may go unread. A file, which is written as bytes, is refused."""

    encoding, buffer = "utf-8", _Closed()  # type: ignore[assignment]


def prepare() -> None:
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(io.BytesIO())
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        sys.stdout = ClosedOutput()
    elif isinstance(sys.stdout, io.TextIOWrapper):
        # An ASCII locale, or a pipe on Windows, cannot carry every unit's sign or user's name.
        sys.stdout.reconfigure(errors="replace")


def drop_what_cannot_be_written() -> None:
    """Or Python tries again as it exits, and prints a traceback."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
