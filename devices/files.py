"""Files are written whole, or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from legacy_inputs.source import FilePath
from plotter.errors import MasklineError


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


def write_file(path: FilePath, content: bytes) -> None:
    """Replace a file in one step. `-` is standard output."""
    write_files({path: content})


def write_files(contents: Mapping[FilePath, bytes]) -> None:
    """Replace none of the files until all of them have been written in full."""
    drafts: dict[FilePath, Path] = {}
    try:
        for path, content in contents.items():
            check_writable(path)
            if not _is_stream(path):
                target = _real(path)
                drafts[path] = target.with_name(f".maskline-{os.urandom(6).hex()}.part")
                with _blaming(path):
                    drafts[path].write_bytes(content)
                    if target.exists():
                        shutil.copymode(target, drafts[path])
        # A stream may still fail, so the streams come before any file is replaced.
        for path in sorted(contents, key=lambda path: path in drafts):
            with _blaming(path):
                if path in drafts:
                    drafts[path].replace(_real(path))
                elif os.fspath(path) == "-":
                    sys.stdout.buffer.write(contents[path])
                    sys.stdout.buffer.flush()
                else:
                    Path(path).write_bytes(contents[path])
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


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
