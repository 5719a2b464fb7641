"""An option that takes one value, and is given several, loses none of them in silence."""

from collections import Counter

import click

from maskline.cli.terminal import note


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
            note(f"{name} is given {count} times, and only the last counts: give it once")
