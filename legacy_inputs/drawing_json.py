"""Our own format for drawings. A key that has its usual value is left out."""

import json
import re
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from legacy_inputs import limits
from legacy_inputs.json_text import read_json
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import offsets_of
from plotter.drawing import Drawing, Layer, Strokes
from plotter.model import LARGEST_COORDINATE

FORMAT, VERSION = "maskline-drawing", 1
_LAST_PEN = 1_000_000


def _is_number(value: Any) -> bool:
    return type(value) is float and abs(value) <= LARGEST_COORDINATE


def _are_numbers(value: Any, count: int) -> bool:
    return type(value) is list and len(value) == count and all(map(_is_number, value))


# For each key: what it must be, in words and as a test, and the type that it becomes.
Rules = dict[str, tuple[str, Callable[[Any], Any], Callable[[Any], Any]]]
_FLAG = ("true or false", lambda value: type(value) is bool, bool)
_DRAWING_KEYS: Rules = {
    "frame": (
        "[left, bottom, right, top]",
        lambda box: _are_numbers(box, 4) and box[0] <= box[2] and box[1] <= box[3],
        tuple,
    ),
    "in_mm": _FLAG,
    "paper_mm": ("[width, height]", lambda size: _are_numbers(size, 2) and min(size) > 0, tuple),
    "needs_ordering": _FLAG,
}
_LAYER_KEYS: Rules = {
    "name": (
        "text",
        lambda name: type(name) is str,
        lambda name: name.encode(errors="replace").decode(),
    ),
    "pen": (
        f"a whole number from 0 to {_LAST_PEN:,}",
        lambda pen: _is_number(pen) and pen.is_integer() and 0 <= pen <= _LAST_PEN,
        int,
    ),
    "colour": (
        'like "#1a2b3c"',
        lambda text: type(text) is str and re.fullmatch("#[0-9a-fA-F]{6}", text),
        str,
    ),
    "width_mm": ("a positive number", lambda width: _is_number(width) and width > 0, float),
    "dashed": _FLAG,
    "chain": _FLAG,
}


def is_drawing_json(source: Source) -> bool:
    return source.head.lstrip().startswith("{") and f'"{FORMAT}"' in source.text


def read_drawing_json(source: Source) -> Drawing:
    document = read_json(source, whole_numbers=float)
    if type(document) is not dict or document.get("format") != FORMAT:
        raise source.error(None, f'is JSON, but not a drawing: it lacks "format": "{FORMAT}"')
    if not _is_number(version := document.get("version")):
        raise source.error(None, f'"version" must be a number, such as {VERSION}')
    if version != VERSION:
        raise source.error(None, f"is of version {version:g}, but only version {VERSION} is known")
    if type(layers := document.get("layers")) is not list:
        raise source.error(None, '"layers" must be a list')
    limits.LAYERS.check(len(layers), source.name)
    return Drawing(
        tuple(_layer(source, f"layer {number}", one) for number, one in enumerate(layers, 1)),
        **_checked(source, None, document, _DRAWING_KEYS),
    )


def _checked(
    source: Source, place: str | None, entry: dict[str, Any], rules: Rules
) -> dict[str, Any]:
    values = {}
    for key, (expected, is_sound, convert) in rules.items():
        if entry.get(key) is not None:
            if not is_sound(entry[key]):
                raise source.error(place, f'"{key}" must be {expected}')
            values[key] = convert(entry[key])
    return values


def _layer(source: Source, place: str, entry: Any) -> Layer:
    if type(entry) is not dict or type(entry.get("paths")) is not list:
        raise source.error(place, 'a layer must be an object with a list of "paths"')
    values: dict[str, Any] = {"name": "visible"} | _checked(source, place, entry, _LAYER_KEYS)
    # Another program's hidden layer says nothing of dashes, but its name does.
    values.setdefault("dashed", values["name"] == "hidden")
    return Layer(strokes=_strokes(source, place, entry["paths"]), **values)


def _strokes(source: Source, place: str, paths: list[Any]) -> Strokes:
    if (strokes := _plain_strokes(paths)) is not None:
        return strokes
    for number, path in enumerate(paths, 1):
        if type(path) is not list:
            raise source.error(f"{place}, path {number}", "a path must be a list of points")
        for step, point in enumerate(path, 1):
            if not _are_numbers(point, 2):
                cause = f"a point must be two finite numbers, but is {quoted(json.dumps(point))}"
                raise source.error(f"{place}, path {number}, point {step}", cause)
    return Strokes.from_paths(paths)


def _plain_strokes(paths: list[Any]) -> Strokes | None:
    """With no loop in Python, if every path is two sound points or more."""
    if set(map(type, paths)) != {list} or min(sizes := list(map(len, paths))) < 2:
        return None
    points = list(chain.from_iterable(paths))
    if set(map(type, points)) != {list} or set(map(len, points)) != {2}:
        return None
    numbers = list(chain.from_iterable(points))
    if set(map(type, numbers)) != {float}:
        return None
    array = np.array(numbers).reshape(-1, 2)
    return Strokes(array, offsets_of(sizes)) if np.abs(array).max() <= LARGEST_COORDINATE else None


def write_drawing_json(drawing: Drawing) -> bytes:
    """A path to a line, with every digit of the coordinates."""
    head = {"format": FORMAT, "version": VERSION}
    head |= {key: value for key in _DRAWING_KEYS if (value := getattr(drawing, key))}
    layers = ",\n".join(map(_layer_text, drawing.layers))
    return f'{_unclosed(head)}, "layers": [\n{layers}\n]}}\n'.encode()


def _layer_text(layer: Layer) -> str:
    head = {key: value for key in _LAYER_KEYS if (value := getattr(layer, key)) is not None}
    if layer.dashed == (layer.name == "hidden"):
        del head["dashed"]
    if not layer.chain:
        del head["chain"]
    sizes = np.diff(layer.strokes.offsets).tolist()
    layouts = {size: f"\n[{','.join(['[%r,%r]'] * size)}]" for size in set(sizes)}
    paths = ",".join(map(layouts.__getitem__, sizes)) % tuple(layer.strokes.points.ravel().tolist())
    return f'{_unclosed(head)}, "paths": [{paths}]}}'


def _unclosed(entry: dict[str, Any]) -> str:
    return json.dumps(entry, default=lambda scalar: scalar.item()).removesuffix("}")
