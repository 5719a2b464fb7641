"""What a drawing option is: a flag, its help, and the sort of value that it holds.

`--help` is made from these, so this file and `style.py` load nothing heavy.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from numbers import Real
from typing import Any, TypeVar

from plotter.errors import MasklineError

T = TypeVar("T")

LARGEST_NUMBER = 1e100  # as for a model's coordinates: products of three stay finite


class Value:
    """A sort of value. In a message, `name` is the keyword or the flag, whichever was used."""

    metavar: str | None = None
    numbers = 0  # how many follow the flag; with none, one word does
    repeats = False  # if so, `parsed` gets what followed each use of the flag

    def parsed(self, name: str, typed: Any) -> Any:
        """From the command line to what Python would give."""
        return typed

    def checked(self, name: str, given: Any) -> Any:
        """As a `Style` holds it."""
        raise NotImplementedError


@dataclass(frozen=True)
class Option:
    flag: str
    value: Value
    help: str
    in_commands: Any = None  # their default, where it is not Python's


def option(default: Any, flag: str, value: Value, help: str, in_commands: Any = None) -> Any:
    """A field of `Style`. A default that is a function is called for each style."""
    metadata = {"option": Option(flag, value, help, in_commands)}
    if callable(default):
        return field(default_factory=default, metadata=metadata)
    return field(default=default, metadata=metadata)


class Switch(Value):
    def checked(self, name: str, given: Any) -> bool:
        if getattr(given, "ndim", 0) or given not in (True, False, None):
            raise wrong(name, "True or False", given)
        return bool(given)


class Choice(Value):
    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def checked(self, name: str, given: Any) -> str:
        if not isinstance(given, str) or given not in self.choices:
            raise wrong(name, f"one of {', '.join(self.choices)}", given)
        return given


class Choices(Value):
    """Any number of the choices, as a list or with commas between."""

    repeats = True

    def __init__(self, what: str, choices: Sequence[str]) -> None:
        self.what, self.choices = what, choices
        self.metavar = f"{what.split()[-1].upper()},…"

    def parsed(self, name: str, typed: Sequence[str]) -> str:
        return ",".join(typed)

    def checked(self, name: str, given: Any) -> tuple[str, ...]:
        if isinstance(given, str):
            given = [word for word in given.lower().replace(",", " ").split() if word != "none"]
        if not isinstance(given, Iterable):
            raise wrong(name, "a list of names", given)
        words = tuple(given)
        for word in words:
            if not isinstance(word, str) or word not in self.choices:
                choices = ", ".join(self.choices)
                raise MasklineError(f"{name}: a {self.what} is one of {choices}, not {word!r}")
        return tuple(dict.fromkeys(words))


class Number(Value):
    """Above 0; or, given `least`, from there to `most`."""

    numbers = 1

    def __init__(
        self, metavar: str, least: float | None = None, most: float = LARGEST_NUMBER
    ) -> None:
        self.metavar, self.least, self.most = metavar, least, most

    def checked(self, name: str, given: Any) -> float:
        if not is_number(given):
            raise wrong(name, "a number", given)
        if self.least is None and not given > 0:
            raise wrong(name, "above 0", given)
        if not (self.least or 0) <= _plain(given) <= self.most:
            raise wrong(name, f"from {self.least or 0:g} to {self.most:g}", given)
        return float(given)


class Numbers(Value):
    """As many as the metavar has words."""

    def __init__(self, metavar: str) -> None:
        self.metavar, self.numbers = metavar, len(metavar.split())

    def checked(self, name: str, given: Any) -> tuple[float, ...]:
        if not are_numbers(given, self.numbers):
            raise wrong(name, f"{self.numbers} finite numbers", given)
        return tuple(map(float, given))


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _plain(number: Any) -> float:
    """numpy would compare in the number's own width, where our limit may not fit."""
    return number.item() if hasattr(number, "item") else number


def are_numbers(values: Any, count: int) -> bool:
    """Whether there are so many, and none is too large to work with."""
    if not isinstance(values, Collection) or getattr(values, "ndim", 1) != 1:
        return False
    return len(values) == count and all(
        is_number(value) and abs(_plain(value)) <= LARGEST_NUMBER for value in values
    )


def each_of(name: str, given: Any, kind: type[T]) -> tuple[T, ...]:
    """One of a kind, or several."""
    several = tuple(given) if isinstance(given, Iterable) else (given,)
    if isinstance(given, str) or not all(isinstance(one, kind) for one in several):
        raise wrong(name, f"a maskline.{kind.__name__}, or a list of them", given)
    return several


def wrong(name: str, expected: str, given: Any) -> MasklineError:
    shown = " ".join(repr(given).split())
    shown = shown if len(shown) <= 60 else f"{shown[:57]}..."
    return MasklineError(f"{name} must be {expected}, not {shown}")


def check_names(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            close = [one for one in known if one.startswith(f"{name}_")]
            close += get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
            raise MasklineError(f"no setting is named {name!r}; {hint}")
