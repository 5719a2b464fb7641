"""The one commit: files are written whole, all or none, and never over an input."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from legacy_inputs.inputs import input_at
from legacy_inputs.source import FilePath
from plotter.errors import MasklineError


@dataclass(frozen=True)
class _File:
    path: str
    content: bytes
    format: str | None


_waiting: ContextVar[list[_File] | None] = ContextVar("waiting", default=None)


def check_writable(path: FilePath) -> None:
    """Refuse, before any long work, an output that plainly cannot be written."""
    if os.fspath(path) == "-":
        return
    if "\0" in os.fspath(path):
        raise MasklineError(f"{os.fspath(path)!r}: cannot be written: the name holds a NUL")
    with _blaming(path):
        target = Path(path) if _is_stream(path) else _real(path)
        with suppress(FileNotFoundError, NotADirectoryError):
            target.stat()  # raises for a name too long, which is_dir hides from Python 3.14 on
        if target.is_dir():
            cause = "it is a folder"
        elif not target.parent.is_dir():
            cause = f"there is no folder {Path(path).parent}"
        elif not os.access(target if target.exists() else target.parent, os.W_OK):
            cause = "permission denied"
        else:
            return
    raise MasklineError(f"{os.fspath(path)}: cannot be written: {cause}")


def check_not_an_input(path: FilePath, format: str | None = None) -> None:
    """A file that this command has read may be written again only in the format that it has."""
    found = None if os.fspath(path) == "-" else input_at(path)
    if found and (format is None or found.format != format):
        which = "an input" if found.name == os.fspath(path) else f"the input {found.name}"
        raise MasklineError(
            f"{os.fspath(path)}: is {which}, and would be lost: give the output another name"
        )


def write_file(path: FilePath, content: bytes, format: str | None = None) -> None:
    """Replace a file in one step. `-` is standard output. `format` is as its reader names it."""
    with written_together() as waiting:
        waiting.append(_File(os.fspath(path), content, format))


def write_files(contents: Mapping[FilePath, bytes]) -> None:
    with written_together():
        for path, content in contents.items():
            write_file(path, content)


@contextmanager
def written_together() -> Iterator[list[_File]]:
    """Whatever is saved within is kept back, and at the end all of it is written, or none."""
    if (waiting := _waiting.get()) is not None:
        yield waiting
        return
    token = _waiting.set(waiting := [])
    try:
        yield waiting
    finally:
        _waiting.reset(token)
    _commit(waiting)


def _commit(files: list[_File]) -> None:
    streams: list[_File] = []
    stored: dict[Path, _File] = {}
    for file in files:
        check_writable(file.path)
        check_not_an_input(file.path, file.format)
        if _is_stream(file.path):
            streams.append(file)
        elif (twin := stored.setdefault(_real(file.path), file)).content != file.content:
            same = "" if twin.path == file.path else f", with {twin.path},"
            raise MasklineError(f"{file.path}: is one file{same} for two different outputs")
    drafts = {target: _beside(target, "part") for target in stored}
    try:
        for target, file in stored.items():
            with _blaming(file.path):
                drafts[target].write_bytes(file.content)
                if target.exists():
                    shutil.copymode(target, drafts[target])
        # What a stream has taken cannot be taken back, nor can it be tried beforehand.
        for file in streams:
            _pour(file)
        _replace(drafts, stored)
    finally:
        _remove(*drafts.values())


def _replace(drafts: Mapping[Path, Path], stored: Mapping[Path, _File]) -> None:
    """A folder may refuse even this last step, so the old files are kept until all is done."""
    kept: dict[Path, Path | None] = {}
    try:
        for number, (target, draft) in enumerate(drafts.items(), 1):
            with _blaming(stored[target].path):
                if number < len(drafts):
                    kept[target] = _spare_of(target)
                draft.replace(target)
    except BaseException:
        for target, spare in kept.items():
            with suppress(OSError):
                spare.replace(target) if spare else target.unlink()
        raise
    finally:
        _remove(*filter(None, kept.values()))


def _spare_of(target: Path) -> Path | None:
    if not target.exists():
        return None
    spare = _beside(target, "old")
    try:
        spare.hardlink_to(target)
    except OSError:  # as on a memory stick
        shutil.copy2(target, spare)
    return spare


def _pour(file: _File) -> None:
    with _blaming("standard output" if file.path == "-" else file.path):
        if file.path == "-":
            sys.stdout.buffer.write(file.content)
            sys.stdout.buffer.flush()
        else:
            Path(file.path).write_bytes(file.content)


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _beside(target: Path, ending: str) -> Path:
    return target.with_name(f".maskline-{os.urandom(6).hex()}.{ending}")


def _real(path: FilePath) -> Path:
    """A link is written through, not replaced."""
    return Path(os.path.realpath(path))


def _is_stream(path: FilePath) -> bool:
    """Standard output, a pipe or a device: written to, never replaced."""
    return os.fspath(path) == "-" or (Path(path).exists() and not Path(path).is_file())


@contextmanager
def _blaming(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise MasklineError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None
