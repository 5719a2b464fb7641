"""The lines of a scene or a program: a keyword, names, then settings such as `at 0 0 80`."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from legacy_inputs.fields import read_integer, read_real
from legacy_inputs.limits import Limit
from legacy_inputs.source import Source, quoted
from plotter.base.units import UNITS_MM
from plotter.collision.scene import unknown
from plotter.errors import InputError, MasklineError

TEXT_BYTES = Limit(50_000_000, "bytes of scene, URDF or program")
LONGEST_NAME = 200
LARGEST_NUMBER = 1e9

_WORD = re.compile(r'"((?:[^"]|"")*)"|#(.*)|([^\s"#]+)|(")')


@dataclass(frozen=True)
class Statement:
    source: Source
    line: int | None
    words: tuple[str, ...]
    comment: str | None = None

    @classmethod
    def parse(cls, source: Source, line: int | None, text: str) -> "Statement":
        words, comment = [], None
        for match in _WORD.finditer(text):
            if match[4]:
                raise source.error(line, "a quotation mark is not closed")
            if match[2] is not None:
                comment = match[2].strip()
            else:
                words.append(match[3] or match[1].replace('""', '"'))
        return cls(source, line, tuple(words), comment)

    @property
    def keyword(self) -> str:
        return self.words[0].lower() if self.words else ""

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line, cause)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this line as the place of any fault that has none of its own."""
        try:
            yield
        except MasklineError as error:
            if isinstance(error, InputError) and error.place is not None:
                raise
            raise self.error(str(error)) from None

    def arguments(self, form: str) -> tuple[str, ...]:
        """The words after the keyword, which must be as many as in a form such as `JOINT VALUE`."""
        if len(self.words) != 1 + len(form.split()):
            raise self.error(f"write this as: {self.keyword} {form}".rstrip())
        return self.words[1:]

    def name(self, word: str | None = None) -> str:
        """A word that is fit to be a name: by default, the one after the keyword."""
        if word is None and len(self.words) < 2:
            raise self.error(f"{self.keyword} needs a name")
        name = self.words[1] if word is None else word
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise self.error(
                f"a name is 1 to {LONGEST_NAME} printable characters, unlike {quoted(name)}"
            )
        return name

    def number(self, word: str, what: str) -> float:
        value = read_real(self.source, self.line, word, what)
        if abs(value) > LARGEST_NUMBER:
            raise self.error(f"{what} is {value:g}, which is past the limit of ±{LARGEST_NUMBER:g}")
        return value

    def unit(self, word: str) -> str:
        if word.lower() not in UNITS_MM:
            raise self.error(unknown("unit", word, list(UNITS_MM)))
        return word.lower()

    def settings(self, counts: Mapping[str, int]) -> "StatementSettings":
        """What follows the name. `counts` says how many values each setting takes."""
        self.name()
        values: dict[str, tuple[str, ...]] = {}
        position = 2
        while position < len(self.words):
            key = self.words[position].lower()
            if key not in counts:
                raise self.error(
                    f"after {self.keyword} and a name come {', '.join(counts)}, "
                    f"but not {quoted(self.words[position])}"
                )
            if key in values:
                raise self.error(f"{key} is given twice")
            values[key] = self.words[position + 1 : position + 1 + counts[key]]
            if len(values[key]) < counts[key]:
                raise self.error(f"{key} takes {counts[key]} value{'s' * (counts[key] > 1)}")
            position += 1 + counts[key]
        return StatementSettings(self, values)


@dataclass(frozen=True)
class StatementSettings:
    statement: Statement
    values: Mapping[str, tuple[str, ...]]

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def word(self, key: str) -> str:
        return self._words(key)[0]

    def name(self, key: str) -> str | None:
        return self.statement.name(self.word(key)) if key in self else None

    def numbers(self, key: str, *default: float) -> list[float]:
        if default and key not in self:
            return list(default)
        return [self.statement.number(word, f"a value of {key}") for word in self._words(key)]

    def sizes(self, key: str, *default: float) -> list[float]:
        values = self.numbers(key, *default)
        if min(values) <= 0:
            raise self.statement.error(f"{key} must be above 0, but is {min(values):g}")
        return values

    def _words(self, key: str) -> tuple[str, ...]:
        if key not in self:
            raise self.statement.error(f"this {self.statement.keyword} needs its {key}")
        return self.values[key]


def statements(
    source: Source, header: str, keywords: Collection[str], newest: int = 1
) -> Iterator[Statement]:
    """The lines that hold a statement or a comment. A title above the header is a comment."""
    TEXT_BYTES.check(len(source.data), source.name)
    firsts = ["".join(text.split(None, 1)[:1]).lower() for text in source.lines]
    header_line = firsts.index(header) + 1 if header in firsts else 0
    for line, (text, first) in enumerate(zip(source.lines, firsts, strict=True), 1):
        if not first:
            continue
        is_title = line < header_line and first not in keywords and not first.startswith("#")
        statement = Statement.parse(source, line, f"# {text}" if is_title else text)
        if statement.keyword == header:
            _check_version(statement, newest)
        elif statement.keyword.startswith("maskline-"):
            raise statement.error(f"this file is a {quoted(statement.keyword)}, not a {header}")
        elif statement.words and statement.keyword not in keywords:
            raise statement.error(unknown("statement", statement.keyword, list(keywords)))
        else:
            yield statement


def as_word(name: str) -> str:
    """A name, quoted if it would not be read back as one word."""
    return name if re.fullmatch(r'[^\s"#]+', name) else '"' + name.replace('"', '""') + '"'


def _check_version(header: Statement, newest: int) -> None:
    (word,) = header.arguments("VERSION")
    version = read_integer(header.source, header.line, word, "the version")
    if not 1 <= version <= newest:
        known = " and ".join(map(str, range(1, newest + 1)))
        advice = ": upgrade maskline" if version > newest else ""
        raise header.error(f"this is version {version}, but only {known} can be read{advice}")
