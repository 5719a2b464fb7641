"""The header of a PLY file, which says what the body holds and in what order."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from legacy_inputs import limits
from legacy_inputs.fields import read_integer
from legacy_inputs.source import Source, quoted

_BYTE_ORDERS = {"ascii": None, "binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = {
    name: code
    for code, names in {
        "i1": "char int8",
        "u1": "uchar uint8",
        "i2": "short int16",
        "u2": "ushort uint16",
        "i4": "int int32",
        "u4": "uint uint32",
        "i8": "int64",
        "u8": "uint64",
        "f2": "float16",
        "f4": "float float32",
        "f8": "double float64",
    }.items()
    for name in names.split()
}


@dataclass(frozen=True)
class Property:
    name: str
    type: np.dtype[Any]
    count_type: np.dtype[Any] | None = None  # of a list


@dataclass(frozen=True)
class PlyElement:
    name: str
    count: int
    line: int
    properties: list[Property] = field(default_factory=list)


@dataclass(frozen=True)
class Header:
    elements: list[PlyElement]
    is_binary: bool
    last_line: int


def read_header(source: Source) -> Header:
    start = re.search(r"(?im)^[ \t]*ply[ \t]*$", source.head)
    end = start and re.compile(r"(?im)^[ \t]*end_header\b").search(source.head, start.end())
    if not start or not end:
        lack = "its header never reaches end_header" if start else "it does not begin with ply"
        raise source.error(None, f"is not a whole PLY file: {lack}")
    lines = source.head[start.start() : end.end()].lower().split("\n")
    first_line = source.head.count("\n", 0, start.start()) + 1
    order, elements = None, list[PlyElement]()
    for line, text in enumerate(lines, first_line):
        match text.split():
            case ["format", name, *_] if name in _BYTE_ORDERS:
                order = _BYTE_ORDERS[name]
            case ["element", name, count]:
                number = read_integer(source, line, count, f"the count of {quoted(name)}")
                elements.append(PlyElement(name, number, line))
            case ["property", "list", count, kind, name] if elements:
                types = (_type(source, line, one, order) for one in (kind, count))
                elements[-1].properties.append(Property(name, *types))
            case ["property", kind, name] if elements:
                elements[-1].properties.append(Property(name, _type(source, line, kind, order)))
            case ["format" | "element" | "property", *_]:
                raise source.error(line, f"the header line {quoted(text)} is not understood")
    for element in elements:
        _check(source, element)
    return Header(elements, order is not None, first_line + len(lines) - 1)


def _type(source: Source, line: int, name: str, order: str | None) -> np.dtype[Any]:
    if name not in _TYPES:
        raise source.error(line, f"{quoted(name)} is not one of PLY's types")
    return np.dtype((order or "=") + _TYPES[name])


def _check(source: Source, element: PlyElement) -> None:
    if not 0 <= element.count <= len(source.data):
        claim = f"the header claims {element.count:,} of {quoted(element.name)}"
        raise source.error(element.line, f"{claim}, in a file of {len(source.data):,} bytes")
    if any(one.count_type is not None and one.count_type.kind == "f" for one in element.properties):
        raise source.error(element.line, "the length of a list must have a whole-number type")
    limit = limits.VERTICES if element.name == "vertex" else limits.FACES
    limit.check(element.count, source.name, element.line)
