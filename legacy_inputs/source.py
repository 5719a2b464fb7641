"""A file's bytes with its name, and the one place where bytes become text."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import BinaryIO

from legacy_inputs import inputs, limits
from plotter.errors import InputError, MasklineError, note

FilePath = str | os.PathLike[str]

_HEAD_BYTES = 1 << 16
_PADDING = "\0\x1a\ufeff"  # tape leader, DOS's end of file, the mark of a file that was appended
_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@dataclass(frozen=True)
class Source:
    """What every reader takes. `name` is what messages call it."""

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def open(cls, path: FilePath) -> "Source":
        """The whole of a file, or of standard input for `-`."""
        name = os.fspath(path)
        if name == "-":
            return cls("standard input", _standard_input("standard input"))
        with opened(path) as file:
            status = os.fstat(file.fileno())
            if stat.S_ISCHR(status.st_mode) and not file.isatty():
                raise InputError(name, None, "cannot be read: it is a device, not a file")
            limits.FILE_BYTES.check(status.st_size, name)
            return cls(name, file.read() if status.st_size else _drained(file, name))

    @property
    def suffix(self) -> str:
        """In lower case, without a VMS version such as `;1`."""
        return suffix_of(self.name)

    @property
    def stem(self) -> str:
        """The name without folder, suffix or version."""
        return _unversioned(self.name).stem

    @cached_property
    def decoded(self) -> str:
        """The characters as they were saved, for formats in which control codes have a meaning."""
        return _decoded(self.data)

    @cached_property
    def text(self) -> str:
        """Decoded, with line feeds for line ends, and without padding. Lines keep their numbers."""
        return _tidied(_decoded(self.data))

    @cached_property
    def lines(self) -> list[str]:
        """Line n is `lines[n - 1]`. Unlike `str.splitlines`, this counts as an editor does."""
        return self.text.removesuffix("\n").split("\n") if self.text else []

    @cached_property
    def head(self) -> str:
        """The first whole lines of `text`, for telling a format without decoding a large file."""
        if len(self.data) <= _HEAD_BYTES:
            return self.text
        text = _tidied(_decoded(self.data[:_HEAD_BYTES], whole=False))
        return text[: text.rfind("\n") + 1] or text

    def error(self, place: int | str | None, cause: str) -> InputError:
        return InputError(self.name, place, cause)

    def note(self, place: int | str | None, message: str) -> None:
        """Say what was guessed, mended or left out, placed as an error would be."""
        note(str(self.error(place, message)))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Geometry knows no file, so its refusals are given this one's name."""
        try:
            yield
        except InputError:
            raise
        except MasklineError as error:
            raise self.error(None, str(error)) from None


@contextmanager
def opened(path: FilePath) -> Iterator[BinaryIO]:
    """A file open for reading, with the system's complaints turned into ours."""
    name = os.fspath(path)
    if "\0" in name:
        raise InputError(repr(name), None, "cannot be read: a file's name cannot hold a NUL")
    try:
        with open(path, "rb") as file:  # noqa: PTH123, since Path("") is the current folder
            inputs.remember(name, os.fstat(file.fileno()))
            yield file
    except OSError as error:
        raise InputError(name, None, f"cannot be read: {error.strerror}") from None


def suffix_of(path: FilePath) -> str:
    """In lower case, without a VMS version such as `;1`."""
    return _unversioned(path).suffix.lower()


def quoted(word: str | bytes) -> str:
    """A piece of a file, short and printable enough for a message of one line."""
    text = word.decode("utf-8", "replace") if isinstance(word, bytes) else word
    return repr(text if len(text) <= 40 else text[:39] + "…")


def _unversioned(path: FilePath) -> PurePath:
    return PurePath(re.sub(r";\d+$", "", os.fspath(path)))


def _standard_input(name: str) -> bytes:
    with suppress(OSError, AttributeError):  # it need not be a file of the system's
        inputs.remember(name, os.fstat(sys.stdin.fileno()))
    try:
        return _drained(sys.stdin.buffer, name)
    except OSError as error:
        raise InputError(name, None, f"cannot be read: {error.strerror}") from None


def _drained(stream: BinaryIO, name: str) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(1 << 24):
        size += len(piece)
        limits.FILE_BYTES.check(size, name)
        pieces.append(piece)
    return b"".join(pieces)


def _decoded(data: bytes, whole: bool = True) -> str:
    if encoding := _wide_encoding(data):
        # Padding that was added byte by byte is not a whole number of characters.
        width = 4 if "32" in encoding else 2
        end = len(data.rstrip(b"\0\x1a"))
        body = data[: end + -end % width]
        return body.decode(encoding, "replace").lstrip("\ufeff")
    try:
        return codecs.utf_8_decode(data, "strict", whole)[0].lstrip("\ufeff")
    except UnicodeDecodeError:
        data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("cp1252")  # what Windows means by Latin-1
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the NUL that goes with every ASCII character.
    sample = data[:512].rstrip(b"\0")
    even, odd, pairs = sample[0::2].count(0), sample[1::2].count(0), len(sample) // 2
    if pairs and max(even, odd) > 0.7 * pairs and min(even, odd) < 0.1 * pairs:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _tidied(text: str) -> str:
    if "\r" in text:
        if "\r\r\n" in text and text.count("\r\r\n") == text.count("\n"):  # converted twice
            text = text.replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if any(character in text for character in _PADDING):
        # CP/M leaves whatever was in memory between its Ctrl-Z and the end of the 128-byte record.
        if (end := text.find("\n\x1a", max(0, len(text) - 129))) >= 0:
            text = text[: end + 1]
        # A NUL inside a line is damage, not padding: it stays, for the reader to complain of.
        text = "\n".join(line.strip(_PADDING) for line in text.split("\n"))
    return text
