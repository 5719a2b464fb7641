"""The keywords of `plot`, checked against its own annotations before any port is opened."""

import reprlib
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from types import UnionType
from typing import Any, Union, get_args, get_origin

from plotter.errors import MasklineError

_NUMBERS: dict[Any, type] = {int: Integral, float: Real}
_ABOVE_ZERO = ("speed_cm_s", "page", "baud", "timeout", "tolerance")
_LARGEST = 1e9
_CHOICES = {
    "order": ("short", "thesis", "none"),
    "parity": ("none", "even", "odd"),
    "data_bits": (7, 8),
    "stop_bits": (1, 2),
    "handshake": ("poll", "xonxoff", "enqack", "hardwire"),
}


def check_keywords(function: Callable[..., Any], given: Mapping[str, Any]) -> None:
    for name, annotation in function.__annotations__.items():
        if annotation is Any or name not in given:
            continue
        value, is_union = given[name], get_origin(annotation) in (Union, UnionType)
        kinds = [get_origin(k) or k for k in (get_args(annotation) if is_union else [annotation])]
        if not isinstance(value, tuple(_NUMBERS.get(kind, kind) for kind in kinds)):
            wanted = " or ".join(kind.__name__.replace("NoneType", "None") for kind in kinds)
        elif value is not None and name in _CHOICES and value not in _CHOICES[name]:
            wanted = f"one of {', '.join(map(str, _CHOICES[name]))}"
        elif value is not None and name in _ABOVE_ZERO and not 0 < given[name] <= _LARGEST:
            wanted = "a number above 0"
        elif name == "pen_speeds_cm_s" and value and not all(map(_is_a_speed, given[name].items())):
            wanted = "a speed above 0 for each pen's number, such as {2: 10}"
        elif name == "pen_at" and value is not None and not _is_a_place(value):
            wanted = "x and y in millimetres, and z if need be"
        else:
            continue
        raise MasklineError(f"{name} must be {wanted}, not {reprlib.repr(value)}")


def _is_a_speed(item: tuple[Any, Any]) -> bool:
    pen, speed = item
    return isinstance(pen, Integral) and isinstance(speed, Real) and 0 < float(speed) <= _LARGEST


def _is_a_place(value: Any) -> bool:
    return len(value) in (2, 3) and all(isinstance(n, Real) and abs(float(n)) < 1e5 for n in value)
