"""No option is lost in silence: neither one that is repeated, nor one that has nothing to do."""

from collections import Counter

import click
from click.core import ParameterSource

from maskline.cli.terminal import note


class Once(click.Option):
    """Given twice it would mean both, which the command cannot do; so that is refused."""


def note_repeats(context: click.Context, command: click.Command, words: list[str]) -> None:
    if isinstance(command, click.Group):
        if words and (inner := command.get_command(context, words[0])):
            note_repeats(context, inner, words[1:])
        return
    trial = click.Context(command, context, resilient_parsing=True)
    _, _, given = command.make_parser(trial).parse_args(list(words))
    for option, count in Counter(given).items():
        takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if count > 1 and takes_one:
            name = max(option.opts, key=len)
            if isinstance(option, Once):
                raise click.UsageError(f"{name} is given {count} times: give one at a time")
            note(f"{name} is given {count} times, and only the last counts: give it once")


def note_idle(lacking: str, *names: str) -> None:
    """For those of these parameters that were given, which do nothing without what is `lacking`."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in names and source is ParameterSource.COMMANDLINE:
            note(f"{max(option.opts, key=len)} has no effect without {lacking}")
