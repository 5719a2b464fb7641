"""3MF: the items of its build, each in its place, in millimetres."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from legacy_inputs import limits
from legacy_inputs.archives import is_archive, unpacked
from legacy_inputs.meshes.assembly import Part, assembled
from legacy_inputs.meshes.checks import check_coordinates, check_indices, note_left_out
from legacy_inputs.meshes.slicers import HELPERS, NEGATIVE, SlicerObject, Volume, slicer_objects
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Flags, Floats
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
    found = unpacked(source, limits.UNPACKED_BYTES, (".model", ".rels", ".config"))
    members = {_member_name(name): content for name, content in found.items()}

    @cache
    def parsed(member: str) -> _ModelFile:
        if member not in members:
            raise source.error(None, f"is not a whole 3MF file: it lacks {quoted(member)}")
        return _ModelFile(source, member, members[member])

    def part_of(key: _Key) -> Part:
        if key.number not in parsed(key.member).objects:
            cause = f"object {quoted(key.number)} is used, but not defined"
            raise source.error(quoted(key.member), cause)
        one, model_file = parsed(key.member).objects[key.number], parsed(key.member)
        known = sliced.get(key.number) if model_file is root else None
        known = known or SlicerObject()
        if helper := key.helper or one.helper:
            helpers[helper] += 1
            return Part("")
        is_whole = len(known.components) < 2
        children = []
        for inner, matrix in one.components:
            volume = known.components.get(inner.number, Volume())
            name = "" if is_whole else volume.name
            children.append((inner._replace(name=name, helper=volume.helper), matrix))
        kept = np.ones(len(one.corners) // 3, bool)
        for volume in known.volumes:
            if volume.helper:
                kept[volume.triangles.start : volume.triangles.stop] = False
                helpers[volume.helper] += 1
        return Part(key.name or one.name or known.name, model_file.meshes(one, kept), children)

    root = parsed(_root_name(members.get("_rels/.rels", b"")))
    sliced, helpers = slicer_objects(members), Counter[str]()
    inner = {key for one in root.objects.values() for key, _ in one.components}
    everything = [_Key(root.member, number) for number in root.objects]
    outermost = [(key, np.eye(4)) for key in everything if key not in inner]
    model = assembled(source, root.items or outermost, part_of)
    for helper, count in helpers.items():
        uncut = ", and is not cut out of one: export the finished mesh" * (helper == NEGATIVE)
        note_left_out(source, count, helper, f"it is no part{uncut}")
    return model


def _member_name(path: str) -> str:
    return path.lower().lstrip("/")


def _root_name(relationships: bytes) -> str:
    for tag in re.findall(r"<Relationship\s[^<>]*>", Source("", relationships).text):
        if "/3dmodel" in tag and (target := re.search(r"""Target=["']([^"']*)""", tag)):
            return _member_name(target[1])
    return _USUAL_ROOT


class _Key(NamedTuple):
    member: str
    number: str
    name: str = ""  # these two, as a slicer has them for this use of the object
    helper: str | None = None


@dataclass
class _Object:
    number: str
    name: str
    helper: str | None = None
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    beams: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[tuple[_Key, Floats]] = field(default_factory=list)


class _ModelFile:
    """One XML member, read as a stream: a tree of a million elements would take gigabytes."""

    def __init__(self, source: Source, member: str, content: bytes) -> None:
        self.source, self.member = source, member
        self.objects: dict[str, _Object] = {}
        self.items: list[tuple[_Key, Floats]] = []
        self._setting = ""  # the name of the metadata that is being read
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
                limits.PARTS.check(len(self.objects), self.source.name)
                self._object = _Object(values["id"], values.get("name", ""))
                if values.get("type") in ("support", "solidsupport"):
                    self._object.helper = "support"
            case "beam":
                self._object.beams.extend(map(int, (values["v1"], values["v2"])))
            case "metadata" if values.get("name") in HELPERS:
                self._setting, self._parser.CharacterDataHandler = values["name"], self._set
            case "component":
                self._add(self._object.components, values)
            case "item" if self._depth == 3:
                self._add(self.items, values)
            case "model" if self._depth == 1:
                unit = values.get("unit", "millimeter")
                if unit not in _UNITS_MM:
                    raise self._error(f"the unit {quoted(unit)} is none of {', '.join(_UNITS_MM)}")
                self._unit_mm = _UNITS_MM[unit]
                for prefix in values.get("requiredextensions", "").split():
                    self._check_extension(values.get(f"xmlns:{prefix}", prefix))

    def _check_extension(self, address: str) -> None:
        if not re.search("(?i)/(core|production|material|beamlattice|trianglesets)/", address):
            name = re.sub(r".*manufacturing/|/\d.*", "", address)
            cause = f"requires the extension {quoted(name)}, which is not read"
            raise self.source.error(None, f"{cause}: export it as a plain mesh")

    def _set(self, text: str) -> None:
        if text.strip().lower() == "true":
            self._object.helper = HELPERS[self._setting]

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._parser.CharacterDataHandler = None
        if self._depth == 2 and tag.rpartition(":")[2] == "object":
            self.objects[self._object.number], self._object = self._object, _Object("", "")

    def _add(self, placements: list[tuple[_Key, Floats]], values: Attributes) -> None:
        limits.PARTS.check(len(placements), self.source.name)
        paths = [value for key, value in values.items() if key.endswith(":path")]
        key = _Key(_member_name(paths[0]) if paths else self.member, values["objectid"])
        placements.append((key, self._matrix(values.get("transform"))))

    def _matrix(self, transform: str | None) -> Floats:
        matrix = np.eye(4)
        if transform:
            numbers = [float(word) for word in transform.split()]
            numbers[9:] = [shift * self._unit_mm for shift in numbers[9:]]
            matrix[:3] = np.reshape(numbers, (4, 3)).T
        return matrix

    def meshes(self, one: _Object, kept: Flags) -> list[Model]:
        """Of the triangles that are `kept`, and the beams."""
        if not kept.any() and not one.beams:
            return []
        place = f"object {quoted(one.name or one.number)}"
        stored = np.array(one.coordinates).reshape(-1, 3)
        with np.errstate(over="ignore"):
            vertices = stored * self._unit_mm
        corners = np.array(one.corners)
        check_coordinates(self.source.name, vertices, lambda row: f"{place}, vertex {row}")
        check_indices(
            self.source, corners, 0, len(vertices), lambda at: f"{place}, triangle {at // 3}"
        )
        beams = np.array(one.beams)
        check_indices(self.source, beams, 0, len(vertices), lambda _: place, "beam")
        if len(beams):
            self.source.note(None, "its beams are drawn as their centre lines, with no thickness")
        mesh = Model(stored, corners.reshape(-1, 3)[kept], lines=beams.reshape(-1, 2))
        return [mesh.transformed(np.diag([self._unit_mm] * 3 + [1]))]
