"""The options of a serial line, for the commands that talk to a plotter or play one."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import option_group

if TYPE_CHECKING:
    from devices.link.port import LineSettings


class _Positive(click.ParamType):
    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not 0 < number <= 1e9:
            self.fail(f"{value} is not a number above 0", param, ctx)
        return number


POSITIVE = _Positive()


def _settings(**values: Any) -> "LineSettings":
    from devices.link.port import LineSettings

    return LineSettings.of(**values)


LINE_FLAGS = (
    click.option(
        "--baud",
        type=click.IntRange(50, 4_000_000),
        metavar="N",
        help="The line's rate; 115200 for a GRBL profile.  [default: 9600]",
    ),
    click.option("--parity", type=click.Choice(["none", "even", "odd"]), help="[default: none]"),
    click.option("--data-bits", type=click.Choice([7, 8]), help="[default: 8, or 7 with parity]"),
    click.option("--stop-bits", type=click.Choice([1, 2]), help="[default: 1]"),
)
line_settings_options = option_group("settings", _settings, *LINE_FLAGS)
line_keywords = option_group("line", dict, *LINE_FLAGS)
timeout_option = click.option(
    "--timeout",
    type=POSITIVE,
    default=3.0,
    metavar="SECONDS",
    help="How long a plotter may take to answer.  [default: 3]",
)
page_option = click.option(
    "--page",
    type=click.IntRange(1),
    metavar="N",
    help="Which page of an HP-GL file, or in plot which sheet of --split.",
)


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    """A closed terminal, or a request to end, is taken as Ctrl-C."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, n)]
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # nohup
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
