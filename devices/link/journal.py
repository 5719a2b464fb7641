"""Where a plot has got to, kept on disk so that it outlives the process and the power."""

import hashlib
import json
import os
import threading
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from types import TracebackType

from legacy_inputs.source import Source
from plotter.errors import MasklineError

FORMAT, VERSION = "maskline-journal", 1
SECTOR = 512  # bytes: a disk writes so many whole, or not at all


@dataclass(frozen=True)
class PenPlace:
    """For a plotter that can lose its position. In millimetres."""

    pen: tuple[float, ...] | None = None  # on the sheet, where a clean stop left it
    corner: tuple[float, ...] | None = None  # the sheet's, in the machine's own coordinates


@dataclass(frozen=True)
class JournalEntry:
    job: str  # the plan's digest
    paper: str
    steps: int
    next_step: int  # every earlier one is on the paper
    confirmed: bool  # by the plotter; for a mute one, `next_step` is a guess
    place: PenPlace = field(default_factory=PenPlace)


def journal_path(artwork: str, port: str, resuming: bool = False) -> Path:
    """One for each port and artwork, which is known by its whole path or its digest. An adapter
    that is plugged in again may get a new name, so a resumed plot takes the artwork's latest
    journal if its own port has none.
    """
    from platformdirs import user_state_path

    folder = user_state_path("maskline", appauthor=False) / "journals"
    stem = _short_hash(artwork)
    own = folder / f"{stem}-{_short_hash(port)}.json"
    if own.exists() or not resuming:
        return own
    return max(folder.glob(f"{stem}-*.json"), key=lambda path: path.stat().st_mtime, default=own)


def read_journal(source: Source) -> JournalEntry:
    try:
        content = json.loads(source.text) if len(source.data) <= 8 * SECTOR else None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise source.error(None, "is not the journal of a plot")
    if (version := content.get("version")) != VERSION:
        raise source.error(
            None, f"is a journal of version {version!r:.20}, and this maskline reads {VERSION}"
        )
    plain = fields(JournalEntry)[:-1]
    for one in plain:
        if type(content.get(one.name)) is not one.type:
            raise source.error(None, f"is damaged: it has no {one.name}")
    points = {one.name: content[one.name] for one in fields(PenPlace) if one.name in content}
    for name, point in points.items():
        is_point = isinstance(point, list) and len(point) in (2, 3)
        if not is_point or not all(type(n) in (int, float) and abs(n) < 1e10 for n in point):
            raise source.error(None, f"is damaged: {name} is not a point")
    place = PenPlace(**{name: tuple(point) for name, point in points.items()})
    entry = JournalEntry(**{one.name: content[one.name] for one in plain}, place=place)
    if not 0 <= entry.next_step <= entry.steps:
        raise source.error(None, "is damaged: next_step is not one of its steps")
    return entry


class Journal:
    """One sector, written over in place. A thread waits for the disk, so that the pen need not."""

    def __init__(self, path: Path, entry: JournalEntry) -> None:
        self._path, self._entry = path, entry
        self._is_dirty, self._is_closing = threading.Event(), False
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            if not path.is_file() or not _is_a_journal(path):
                raise MasklineError(f"{path}: is not a journal, and will not be written over")
            self._file = path.open("r+b", buffering=0)
            self._write()
            self._file.truncate()
        except OSError as error:
            raise self._unwritable(error) from None
        self._syncer = threading.Thread(target=self._keep_synced, daemon=True)
        self._syncer.start()

    def record(self, next_step: int, place: PenPlace) -> None:
        self._entry = replace(self._entry, next_step=next_step, place=place)
        try:
            self._write()
        except OSError as error:
            raise self._unwritable(error) from None

    def __enter__(self) -> "Journal":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """The journal of a finished plot is removed."""
        self._is_closing = True
        self._is_dirty.set()
        self._syncer.join()
        self._file.close()
        if kind is None:
            self._path.unlink(missing_ok=True)

    def _write(self) -> None:
        content = {"format": FORMAT, "version": VERSION, **vars(self._entry)}
        points = vars(content.pop("place")).items()
        text = json.dumps(content | {name: point for name, point in points if point})
        self._file.seek(0)
        self._file.write(text.ljust(SECTOR - 1).encode() + b"\n")
        self._is_dirty.set()

    def _keep_synced(self) -> None:
        is_last = False
        while not is_last:
            self._is_dirty.wait()
            self._is_dirty.clear()
            is_last = self._is_closing
            with suppress(OSError):  # not every file system can
                os.fsync(self._file.fileno())

    def _unwritable(self, error: OSError) -> MasklineError:
        return MasklineError(
            f"{self._path}: the journal cannot be written: {error.strerror}; "
            "--journal names another place"
        )


def _is_a_journal(path: Path) -> bool:
    """Or what a power cut can make of a new one."""
    with path.open("rb") as file:
        head = file.read(SECTOR)
    return FORMAT.encode() in head or not any(head)


def _short_hash(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
