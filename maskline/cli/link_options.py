"""The options of a serial line, for the commands that talk to a plotter or play one."""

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

    return LineSettings(**{name: value for name, value in values.items() if value is not None})


line_settings_options = option_group(
    "settings",
    _settings,
    click.option("--baud", type=click.IntRange(50, 4_000_000), metavar="N", help="[default: 9600]"),
    click.option("--parity", type=click.Choice(["none", "even", "odd"]), help="[default: none]"),
    click.option("--data-bits", type=click.Choice([7, 8]), help="[default: 8, or 7 with parity]"),
    click.option("--stop-bits", type=click.Choice([1, 2]), help="[default: 1]"),
)
timeout_option = click.option(
    "--timeout",
    type=POSITIVE,
    default=3.0,
    metavar="SECONDS",
    help="How long a plotter may take to answer.  [default: 3]",
)
page_option = click.option(
    "--page", type=click.IntRange(1), metavar="N", help="Of an HP-GL file that has several."
)
