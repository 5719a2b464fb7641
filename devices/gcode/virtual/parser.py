"""One line of G-code, read by GRBL's rules and refused with its numbers. It has no arcs."""

import re
from dataclasses import dataclass, field

LINE_BYTES = 79  # without blanks and comments
NO_LETTER, BAD_NUMBER, BAD_COMMAND, NEGATIVE, NO_HOMING, NOT_IDLE, LOCKED = 1, 2, 3, 4, 5, 8, 9
TOO_LONG, UNSUPPORTED, SAME_GROUP, NO_FEED, AXES_TWICE, REPEATED = 11, 20, 21, 22, 24, 25
NO_AXES, VALUE_MISSING, UNUSED = 26, 28, 36

_GROUPS = {
    "once": "G4 G10 G92 G92.1",
    "motion": "G0 G1",
    "units": "G20 G21",
    "distance": "G90 G91",
    "plane": "G17 G18 G19",
    "feed": "G94",
    "system": "G54",
    "stop": "M0 M2 M30",
    "spindle": "M3 M4 M5",
    "coolant": "M8 M9",
}
_GROUP_OF = {code: group for group, codes in _GROUPS.items() for code in codes.split()}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)")


class Refused(Exception):
    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


@dataclass
class BlockWords:
    codes: dict[str, str] = field(default_factory=dict)  # by group
    values: dict[str, float] = field(default_factory=dict)

    @property
    def axes(self) -> dict[int, float]:
        return {n: self.values[axis] for n, axis in enumerate("XYZ") if axis in self.values}


def cleaned(line: bytes) -> str:
    text = re.sub(r"\([^)]*\)?|;.*|[\x00- /]", "", line.decode("latin-1")).upper()
    if len(text) > LINE_BYTES:
        raise Refused(TOO_LONG)
    return text


def words_of(text: str) -> BlockWords:
    words, at = BlockWords(), 0
    while at < len(text):
        letter, number = text[at], _NUMBER.match(text, at + 1)
        _require("A" <= letter <= "Z", NO_LETTER)
        if number is None:
            raise Refused(BAD_NUMBER)
        value, at = float(number[0]), number.end()
        if letter in "GM":
            code = f"{letter}{value:g}"
            _require(code in _GROUP_OF, UNSUPPORTED)
            _require(_GROUP_OF[code] not in words.codes, SAME_GROUP)
            words.codes[_GROUP_OF[code]] = code
        else:
            _require(letter in "FLNPSTXYZ", UNSUPPORTED)
            _require(letter not in words.values, REPEATED)
            _require(letter not in "FNPST" or value >= 0, NEGATIVE)
            words.values[letter] = value
    once = words.codes.get("once")
    _require(once not in ("G10", "G92") or "motion" not in words.codes, AXES_TWICE)
    _require(once not in ("G10", "G92") or bool(words.axes), NO_AXES)
    _require(once not in ("G4", "G10") or "P" in words.values, VALUE_MISSING)
    _require(once != "G10" or words.values.get("L") in (2, 20), UNSUPPORTED)
    _require(once in ("G4", "G10") or not {"L", "P"} & set(words.values), UNUSED)
    return words


def _require(condition: bool, number: int) -> None:
    if not condition:
        raise Refused(number)
