"""What a person does at the screen. Places are screen addresses, from the bottom left."""

from dataclasses import dataclass

Place = tuple[float, float]


@dataclass(frozen=True)
class Key:
    name: str  # the character typed, or such as "left", "escape", "return" and "ctrl-z"


@dataclass(frozen=True)
class Press:
    at: Place
    is_pen: bool = True  # the first button; any other, or the first with Shift, is not the pen


@dataclass(frozen=True)
class PointerMove:
    at: Place


@dataclass(frozen=True)
class Release:
    at: Place


@dataclass(frozen=True)
class Wheel:
    at: Place
    steps: float  # away from the hand is positive


@dataclass(frozen=True)
class WindowClosed:
    pass


Event = Key | Press | PointerMove | Release | Wheel | WindowClosed
