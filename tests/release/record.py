"""Stores what a release does. Run it in that release's tree, with this folder copied into it:

python -m tests.release.record
"""

import json
import tempfile
from contextlib import chdir
from pathlib import Path

from maskline.cli import main
from tests.release import ink, surface

HERE = Path(__file__).resolve().parent


def store(name, entries):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    (HERE / name).write_text(f"{{\n{lines}\n}}\n")


def command_lines():
    for path, command in surface.commands().items():
        yield path, [surface.describe_parameter(each) for each in surface.arguments_of(command)]
        for flag, option in surface.options_of(command).items():
            yield f"{path} {flag}", surface.describe_parameter(option)


def drawings():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for words in ink.DRAWINGS:
            assert main(ink.draw_command(words)) == 0
            yield words, ink.measures("drawn.json")


if __name__ == "__main__":
    store("commands.json", dict(command_lines()))
    store("api.json", {k: v for k, v in surface.api().items() if surface.is_promised(k)})
    store("drawings.json", dict(drawings()))
