"""How a plot makes itself known, since the library never prints."""


class Watcher:
    """Hears of everything, and does nothing."""

    def waiting(self, why: str | None) -> None:
        """The plotter is held up, for as long as it takes; or, with None, it goes on."""

    def progress(self, step: int, seconds_done: float, seconds_left: float) -> None:
        """The pen has come to this step. The times are estimates."""

    def change_pen(self, pen: int, stall: int) -> None:
        """Return once this pen is in this stall. The plotter is idle, and its pen is up."""
