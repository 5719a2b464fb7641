"""What commands say: notes and progress on standard error, reports on standard output."""

import json
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import click

from maskline.cli.streams import ClosedOutput
from plotter.base import progress
from plotter.errors import MasklineError, MasklineWarning

QUIET_SECONDS = 0.7  # work that ends sooner shows no bar

_notes: dict[str, None] = {}  # of this command, in order


def say(message: str) -> None:
    """One line on standard error that is no note: a refusal, or news of the work."""
    # A message may quote a file, whose control characters must not reach the terminal.
    line = " ".join(part.strip() for part in message.splitlines())
    printable = "".join(char if char.isprintable() else repr(char)[1:-1] for char in line)
    with suppress(OSError):
        click.echo(f"maskline: {printable}", err=True)


def note(message: str) -> None:
    if message not in _notes:
        _notes[message] = None
        say(message)


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print the library's notes as they come, each once."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if issubclass(category, MasklineWarning):
            note(str(message))
        else:
            usual(message, category, *place)

    _notes.clear()
    with warnings.catch_warnings():
        warnings.simplefilter("always", MasklineWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def print_json(report: Mapping[str, Any]) -> None:
    notes = list(dict.fromkeys([*_notes, *report.get("notes", ())]))
    if isinstance(sys.stdout, ClosedOutput):
        raise MasklineError("standard output: cannot be written: it is closed")
    click.echo(json.dumps({**report, "notes": notes}, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], title: str = "") -> None:
    """A table whose first column is text, and whose others are figures."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(title=title or None, title_justify="left", box=box.SIMPLE_HEAD)
    for number, heading in enumerate(headings):
        table.add_column(heading, justify="right" if number else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 200
    Console(markup=False, highlight=False, emoji=False, width=width).print(table)


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"


class _TerminalListener(progress.Listener):
    def __init__(self) -> None:
        self._said_compiling = self._said_uncompiled = False
        self._bar_in_use = threading.Lock()

    def running_uncompiled(self) -> None:
        if sys.stderr.isatty() and not (self._said_uncompiled or self._said_compiling):
            self._said_uncompiled = True
            say("running uncompiled, which suits small models; `maskline compile` makes all quick")

    def compiling(self) -> None:
        if not self._said_compiling:
            self._said_compiling = True
            say("compiling for this machine; later runs start at once")

    @contextmanager
    def task(self, title: str, total: int | None) -> Iterator[Callable[[], None]]:
        # Only the outermost task has a bar.
        if not sys.stderr.isatty() or not self._bar_in_use.acquire(blocking=False):
            yield lambda: None
            return
        bar = _LateBar(title, total)
        try:
            yield bar.advance
        finally:
            bar.close()
            self._bar_in_use.release()


class _LateBar:
    """A progress bar that appears, and loads rich, only once the work has proved long."""

    def __init__(self, title: str, total: int | None) -> None:
        self._done = 0
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, args=(title, total), daemon=True)
        self._thread.start()

    def advance(self) -> None:
        self._done += 1

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _show(self, title: str, total: int | None) -> None:
        if self._closed.wait(QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(escape(title), total=total)
            while not self._closed.wait(0.1):
                bar.update(task, completed=self._done)


@contextmanager
def showing_progress() -> Iterator[None]:
    before, progress.listener = progress.listener, _TerminalListener()
    try:
        yield
    finally:
        progress.listener = before
