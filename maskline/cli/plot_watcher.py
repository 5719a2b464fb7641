"""What the user sees while the plotter draws."""

import sys
from typing import TYPE_CHECKING

from maskline.cli.terminal import duration, say
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from rich.progress import Progress

    from maskline.plotting.reports import PlotProgress


class TerminalWatcher:
    """A bar on a terminal; elsewhere, a line for each tenth of a plot that takes a while."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._hold: str | None = None
        self._tenths = 0
        self.stalls = 1

    def show(self, news: "PlotProgress") -> None:
        if news.waiting and news.waiting != self._hold:
            self._say(f"waiting for the plotter: {news.waiting}")
        self._hold = news.waiting
        if news.waiting or not news.step:
            return
        left = f"{duration(news.seconds_left)} left"
        if sys.stderr.isatty():
            bar = self._bar or self._open_bar()
            place = f"step {news.step:,}, {left}"
            bar.update(bar.task_ids[0], completed=news.share, description=place)
        elif self._tenths < int(10 * news.share) < 10 and news.seconds_done > 60 * news.share:
            self._tenths = int(10 * news.share)
            say(f"{news.share:.0%} plotted, {left}")

    def ask_for_pen(self, pen: int, stall: int) -> None:
        place = "the holder" if self.stalls == 1 else f"stall {stall}"
        self._say(f"put pen {pen} into {place}, then press Enter")
        if not sys.stdin.readline():
            raise MasklineError(f"nobody is there to put pen {pen} into {place} (see --no-prompts)")

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def _say(self, message: str) -> None:
        self.close()
        say(message)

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
