"""What `plot` tells of a plot: before it, on the way, and after it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PlotReport:
    """Steps are counted from 1, as `start_at` takes them. Times but the last are estimates."""

    plotter: str  # the profile's name
    title: str
    paper: str
    buffer_bytes: int
    size_mm: tuple[float, float]  # of the box around the ink
    pens: tuple[int, ...]
    stalls: int
    steps: int
    first_step: int
    plot_seconds: float
    confirms: bool  # whether the plotter says what it has drawn: a mute one does not
    finished: bool = False
    next_step: int | None = None  # of a plot that was stopped: the first that may be missing
    elapsed_seconds: float | None = None  # by the plotter's own clock, if it is virtual


@dataclass(frozen=True)
class PlotProgress:
    step: int
    steps: int
    seconds_done: float
    seconds_left: float
    waiting: str | None = None  # why the plotter is held up, such as by its VIEW button

    @property
    def share(self) -> float:
        """Of the time, from 0 to 1."""
        return self.seconds_done / ((self.seconds_done + self.seconds_left) or 1)
