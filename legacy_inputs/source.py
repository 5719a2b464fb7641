"""A file's bytes with its name, and the one place where bytes become text."""

import re
import sys
from dataclasses import dataclass
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path

from plotter.errors import InputError

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class Source:
    """What every reader takes. `name` is what messages call it."""

    name: str
    data: bytes

    @classmethod
    def open(cls, path: FilePath) -> "Source":
        """The whole of a file, or of standard input for `-`."""
        if fspath(path) == "-":
            return cls("standard input", sys.stdin.buffer.read())
        try:
            return cls(fspath(path), Path(path).read_bytes())
        except OSError as error:
            raise InputError(fspath(path), None, f"cannot be read: {error.strerror}") from None

    @property
    def suffix(self) -> str:
        """In lower case, without a VMS version such as `;1`."""
        return Path(re.sub(r";\d+$", "", self.name)).suffix.lower()

    @cached_property
    def text(self) -> str:
        """Decoded, with every line ended by a line feed, and padding removed."""
        encoding = "utf-16" if self.data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        try:
            text = self.data.decode(encoding)
        except UnicodeDecodeError:
            text = self.data.decode("latin-1")
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")

    def error(self, place: int | str | None, cause: str) -> InputError:
        return InputError(self.name, place, cause)
