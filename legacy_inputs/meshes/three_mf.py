"""3MF: the items of its build, each in its place, in millimetres."""

import re
from array import array
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat

import numpy as np

from legacy_inputs import limits
from legacy_inputs.archives import is_archive, unpacked
from legacy_inputs.meshes.assembly import Part, Placement, assembled
from legacy_inputs.meshes.checks import check_coordinates, check_indices
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats
from plotter.errors import InputError
from plotter.model import Model

_UNITS_MM = {
    "micron": 1e-3,
    "millimeter": 1.0,
    "centimeter": 10.0,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1e3,
}
_USUAL_ROOT = "3d/3dmodel.model"

Attributes = dict[str, str]


def is_three_mf(source: Source) -> bool:
    directory = source.data[-(1 << 16) :]  # a zip archive lists its members at its end
    return is_archive(source) and bool(re.search(rb"(?i)3d/[^\0]{1,200}\.model", directory))


def read_three_mf(source: Source) -> Model:
    found = unpacked(source, limits.UNPACKED_BYTES, (".model", ".rels"))
    members = {_member_name(name): content for name, content in found.items()}

    @cache
    def parsed(member: str) -> _ModelFile:
        if member not in members:
            raise source.error(None, f"is not a whole 3MF file: it lacks {quoted(member)}")
        return _ModelFile(source, member, members[member])

    def part_of(key: tuple[str, str]) -> Part:
        member, number = key
        if number not in parsed(member).parts:
            raise source.error(quoted(member), f"object {quoted(number)} is used, but not defined")
        return parsed(member).parts[number]

    root = parsed(_root_name(members.get("_rels/.rels", b"")))
    everything = [((root.member, number), np.eye(4)) for number in root.parts]
    return assembled(source, root.items or everything, part_of)


def _member_name(path: str) -> str:
    return path.lower().lstrip("/")


def _root_name(relationships: bytes) -> str:
    for tag in re.findall(r"<Relationship\s[^<>]*>", Source("", relationships).text):
        if "/3dmodel" in tag and (target := re.search(r"""Target=["']([^"']*)""", tag)):
            return _member_name(target[1])
    return _USUAL_ROOT


@dataclass
class _Object:
    number: str
    name: str
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[Placement] = field(default_factory=list)


class _ModelFile:
    """One XML member, read as a stream: a tree of a million elements would take gigabytes."""

    def __init__(self, source: Source, member: str, content: bytes) -> None:
        self.source, self.member = source, member
        self.parts: dict[str, Part] = {}
        self.items: list[Placement] = []
        self._unit_mm, self._depth, self._object = 1.0, 0, _Object("", "")
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        try:
            self._parser.Parse(content, True)
        except InputError:
            raise
        except expat.ExpatError as error:
            raise self._error(f"bad XML: {expat.ErrorString(error.code)}") from None
        except KeyError as error:
            raise self._error(f"the attribute {error.args[0]} is missing") from None
        except (LookupError, OverflowError, ValueError):
            raise self._error("a value is not of the kind that 3MF asks") from None

    def _error(self, cause: str) -> InputError:
        place = f"{quoted(self.member)}, line {self._parser.CurrentLineNumber}"
        return self.source.error(place, cause)

    def _start(self, tag: str, values: Attributes) -> None:
        self._depth += 1
        if self._depth > limits.NESTING.most:
            limits.NESTING.check(self._depth, self.source.name, quoted(self.member))
        match tag.rpartition(":")[2]:
            case "triangle":
                self._object.corners.extend(map(int, (values["v1"], values["v2"], values["v3"])))
            case "vertex":
                self._object.coordinates.extend(map(float, (values["x"], values["y"], values["z"])))
            case "object" if self._depth == 3:
                limits.PARTS.check(len(self.parts), self.source.name)
                self._object = _Object(values["id"], values.get("name", ""))
            case "component":
                self._add(self._object.components, values)
            case "item" if self._depth == 3:
                self._add(self.items, values)
            case "model" if self._depth == 1:
                unit = values.get("unit", "millimeter")
                if unit not in _UNITS_MM:
                    raise self._error(f"the unit {quoted(unit)} is none of {', '.join(_UNITS_MM)}")
                self._unit_mm = _UNITS_MM[unit]

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._depth == 2 and tag.rpartition(":")[2] == "object":
            one = self._object
            meshes = [self._mesh(one)] if one.corners else []
            self.parts[one.number] = Part(one.name, meshes, one.components)

    def _add(self, placements: list[Placement], values: Attributes) -> None:
        limits.PARTS.check(len(placements), self.source.name)
        paths = [value for key, value in values.items() if key.endswith(":path")]
        key = (_member_name(paths[0]) if paths else self.member, values["objectid"])
        placements.append((key, self._matrix(values.get("transform"))))

    def _matrix(self, transform: str | None) -> Floats:
        matrix = np.eye(4)
        if transform:
            numbers = [float(word) for word in transform.split()]
            numbers[9:] = [shift * self._unit_mm for shift in numbers[9:]]
            matrix[:3] = np.reshape(numbers, (4, 3)).T
        return matrix

    def _mesh(self, one: _Object) -> Model:
        place = f"object {quoted(one.name or one.number)}"
        stored = np.array(one.coordinates).reshape(-1, 3)
        with np.errstate(over="ignore"):
            vertices = stored * self._unit_mm
        corners = np.array(one.corners)
        check_coordinates(self.source.name, vertices, lambda row: f"{place}, vertex {row}")
        check_indices(
            self.source, corners, 0, len(vertices), lambda at: f"{place}, triangle {at // 3}"
        )
        return Model(stored, corners.reshape(-1, 3)).transformed(np.diag([self._unit_mm] * 3 + [1]))
