"""The -o and --json of commands that write anything but one drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click

from devices.targets import Targets
from devices.writers import Kind
from maskline.cli.options import Decorator, checked_targets, json_option, option_group, paths_option
from maskline.cli.terminal import print_json


@dataclass(frozen=True)
class Files:
    targets: Targets
    as_json: bool

    @property
    def takes_standard_output(self) -> bool:
        return self.as_json or self.targets.is_piped

    def tell(self, report: Mapping[str, Any], summary: Sequence[str] = ()) -> None:
        """Print the report, or else the summary and what has been written."""
        if self.as_json:
            print_json(report)
            return
        for line in summary:
            click.echo(printable(line), err=self.targets.is_piped)
        if self.targets and not self.targets.is_piped:
            click.echo(f"wrote {', '.join(self.targets.writers)}")


def file_options(about: str, *kinds: Kind, required: bool = False) -> Decorator:
    """Gives the command `files`, whose suffixes and folders are checked before any work."""

    def build(paths: tuple[str, ...], as_json: bool) -> Files:
        return Files(checked_targets(paths, as_json, *kinds), as_json)

    return option_group("files", build, paths_option(about, *kinds, required=required), json_option)


def printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return "".join(char if char.isprintable() else "?" for char in text)
