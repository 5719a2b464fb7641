"""What the user sees while the plotter draws."""

import sys
from typing import TYPE_CHECKING

from devices.link.watcher import Watcher
from maskline.cli.terminal import duration, say
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from rich.progress import Progress


class TerminalWatcher(Watcher):
    """A bar on a terminal; elsewhere, a line for each tenth of a plot that takes a while."""

    def __init__(self, asks_for_pens: bool, shows_progress: bool) -> None:
        self._asks_for_pens, self._shows_progress = asks_for_pens, shows_progress
        self._bar: Progress | None = None
        self._hold: str | None = None
        self._tenths = 0

    def note(self, message: str) -> None:
        self.close()
        say(message)

    def waiting(self, why: str | None) -> None:
        if why and why != self._hold:
            self.note(f"waiting for the plotter: {why}")
        self._hold = why

    def progress(self, step: int, seconds_done: float, seconds_left: float) -> None:
        if not self._shows_progress:
            return
        share = seconds_done / ((seconds_done + seconds_left) or 1)
        if sys.stderr.isatty():
            bar = self._bar or self._open_bar()
            left = f"step {step + 1:,}, {duration(seconds_left)} left"
            bar.update(bar.task_ids[0], completed=share, description=left)
        elif self._tenths < int(10 * share) < 10 and seconds_done + seconds_left > 60:
            self._tenths = int(10 * share)
            say(f"{share:.0%} plotted, {duration(seconds_left)} left")

    def change_pen(self, pen: int, stall: int) -> None:
        if not self._asks_for_pens:
            return
        self.note(f"put pen {pen} into stall {stall}, then press Enter")
        if not sys.stdin.readline():
            raise MasklineError(
                f"nobody is there to put pen {pen} into stall {stall} (see --no-prompts)"
            )

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def _open_bar(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn

        columns = ("Plotting", BarColumn(), TaskProgressColumn(), "{task.description}")
        self._bar = Progress(
            *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
        )
        self._bar.add_task("", total=1)
        self._bar.start()
        return self._bar
