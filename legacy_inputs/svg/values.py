"""SVG's lengths, transforms and view boxes. A value that makes no sense raises `BadValue`."""

import math
import re
from collections.abc import Mapping

import numpy as np

from legacy_inputs.source import quoted
from plotter.base.arrays import Floats

MM_PER_PIXEL = 25.4 / 96
NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_PIXELS = {"": 1, "px": 1, "in": 96, "pt": 96 / 72, "pc": 16, "em": 16, "rem": 16, "ex": 8}
_PIXELS |= {unit: mm / MM_PER_PIXEL for unit, mm in (("mm", 1), ("cm", 10), ("q", 0.25))}
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-zA-Z%]*)\s*")
_STEP = re.compile(r"[\s,]*+([a-zA-Z]+)\s*\(([^()]*)\)[\s,]*+")
_DEGREES = {"": 1, "deg": 1, "grad": 0.9, "rad": 180 / math.pi, "turn": 360}


class BadValue(Exception):
    def __init__(self, text: str, what: str) -> None:
        super().__init__(f"{quoted(text)} is not {what}")


def length(text: str, whole: float) -> float:
    """In user units. `whole` is what 100% stands for."""
    match = _LENGTH.fullmatch(text)
    unit = match and (whole / 100 if match[2] == "%" else _PIXELS.get(match[2].lower()))
    if not match or unit is None or not abs(value := float(match[1]) * unit) < 1e30:
        raise BadValue(text, "a length")
    return value


def numbers(text: str) -> list[float]:
    if re.sub(rf"{NUMBER}|[\s,]", "", text):
        raise BadValue(text, "a list of numbers")
    return [float(word) for word in re.findall(NUMBER, text)]


def shift(x: float, y: float) -> Floats:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1.0]])


def transform(text: str) -> Floats:
    """A 3 × 3 matrix for column vectors."""
    matrix, at = np.eye(3), 0
    text = "" if text.strip() in ("", "none") else text
    while at < len(text):
        match = _STEP.match(text, at)
        step = _step(match[1].lower(), match[2]) if match else None
        if not match or step is None:
            raise BadValue(text, "a transform")
        matrix, at = matrix @ step, match.end()
    return matrix


def _step(name: str, arguments: str) -> Floats | None:
    words = re.findall(rf"({NUMBER})([a-z]*)", arguments)
    units = _DEGREES | _PIXELS
    if re.sub(rf"{NUMBER}[a-z]*|[\s,]", "", arguments) or any(u not in units for _, u in words):
        return None
    values = [float(word) * units[unit] for word, unit in words]
    if not all(map(math.isfinite, values)):
        return None
    match name, values:
        case "matrix", [a, b, c, d, e, f]:
            return np.array([[a, c, e], [b, d, f], [0, 0, 1]])
        case "translate" | "translatex", [x]:
            return shift(x, 0)
        case "translatey", [y]:
            return shift(0, y)
        case "translate", [x, y]:
            return shift(x, y)
        case "scale", [_] | [_, _]:
            return np.diag([values[0], values[-1], 1])
        case "rotate", [_] | [_, _, _]:
            x, y = values[1:] or (0, 0)
            cos, sin = math.cos(math.radians(values[0])), math.sin(math.radians(values[0]))
            return (
                shift(x, y) @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ shift(-x, -y)
            )
        case "skewx" | "skewy", [degrees]:
            skew = np.array([[1, math.tan(math.radians(degrees)), 0], [0, 1, 0], [0, 0, 1]])
            return skew if name == "skewx" else skew.T
    return None


def view_box(attributes: Mapping[str, str]) -> list[float] | None:
    if not (text := attributes.get("viewBox", "").strip()):
        return None
    box = numbers(text)
    if len(box) != 4 or not all(1e-30 < side < 1e30 for side in box[2:]):
        raise BadValue(text, "a view box")
    return box


def fitting(attributes: Mapping[str, str], width: float, height: float) -> Floats:
    """From the units of an element's view box to those of a viewport of this size."""
    if (box := view_box(attributes)) is None:
        return np.eye(3)
    way = attributes.get("preserveAspectRatio", "")
    across, down = width / box[2], height / box[3]
    if "none" not in way:
        across = down = max(across, down) if "slice" in way else min(across, down)
    x, y = (0 if f"{axis}Min" in way else 1 if f"{axis}Max" in way else 0.5 for axis in "xY")
    spare = shift(x * (width - box[2] * across), y * (height - box[3] * down))
    return spare @ np.diag([across, down, 1]) @ shift(-box[0], -box[1])
