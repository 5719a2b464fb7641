"""The files that have been asked for, each with its writer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import fspath
from pathlib import Path
from typing import Any

from devices.files import check_not_an_input, check_writable, write_file, written_together
from devices.writers import Kind, Writer, listed_suffixes, writers_by_suffix
from legacy_inputs.source import FilePath
from plotter.errors import MasklineError


@dataclass(frozen=True)
class Targets:
    writers: Mapping[str, Writer] = field(default_factory=dict)  # by path; "-" is standard output

    @classmethod
    def checked(cls, paths: Iterable[FilePath], *kinds: Kind) -> "Targets":
        """Refuses a wrong suffix or an unwritable file, so call it before the work.

        Standard output is such as `-.hpgl`, or `-` for the first format of the first kind.
        """
        choices, writers = writers_by_suffix(*kinds), {}
        for name in [fspath(path) for path in paths]:
            suffix = next(iter(choices)) if name == "-" else Path(name).suffix.lower()
            if suffix not in choices:
                one_of = "one of " * (len(set(choices.values())) > 1)
                raise MasklineError(f"{name}: the suffix must be {one_of}{listed_suffixes(*kinds)}")
            target = "-" if is_standard_output(name) else name
            if target == "-" and target in writers:
                raise MasklineError("only one file can go to standard output")
            check_writable(target)
            check_not_an_input(target, choices[suffix].name)
            writers[target] = choices[suffix]
        return cls(writers)

    def __len__(self) -> int:
        return len(self.writers)

    @property
    def is_piped(self) -> bool:
        return "-" in self.writers

    @property
    def formats(self) -> set[str]:
        return {writer.name for writer in self.writers.values()}

    def taking(self, *kinds: Kind) -> "Targets":
        return Targets({path: one for path, one in self.writers.items() if one.takes in kinds})

    def write(
        self, settings: object = None, ready: Mapping[str, bytes] | None = None, **subjects: Any
    ) -> None:
        """All the files, or none: `write(table=Table(…), chart=make_chart)`.

        A subject that is a function is called only if a file takes it. `ready` has, by the name of
        a format, bytes that take the place of its writer's.
        """
        made: dict[Writer, bytes] = {}
        for writer in dict.fromkeys(self.writers.values()):
            if ready and writer.name in ready:
                made[writer] = ready[writer.name]
                continue
            if callable(subjects[writer.takes]):
                subjects[writer.takes] = subjects[writer.takes]()
            made[writer] = writer.encode(subjects[writer.takes], settings)
        with written_together():
            for path, writer in self.writers.items():
                write_file(path, made[writer], writer.name)


def is_standard_output(path: FilePath) -> bool:
    return fspath(path) in ("-", "-" + Path(path).suffix)
