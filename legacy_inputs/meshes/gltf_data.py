"""A glTF file's JSON, and the arrays that it describes."""

import base64
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from legacy_inputs import limits
from legacy_inputs.json_text import read_json
from legacy_inputs.source import Source, quoted
from plotter.errors import InputError

BINARY_MAGIC = b"glTF"
_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}

Entry = dict[str, Any]


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        text, self._attached = _chunks(source)
        self.top: Entry = read_json(Source(source.name, text))
        if not isinstance(self.top, dict) or not isinstance(self.top.get("asset"), dict):
            raise source.error(None, 'is JSON, but not glTF: it lacks "asset"')
        if not (version := str(self.top["asset"].get("version", 2))).startswith("2"):
            raise source.error(None, f"is glTF {quoted(version)}, but only version 2 is read")
        self._buffers: dict[int, bytes] = {}
        self._values_read = 0

    @contextmanager
    def entry(self, kind: str, number: Any) -> Iterator[Entry]:
        """One of a top-level list. A key that is missing or of the wrong type is blamed on it."""
        entries = self.top.get(kind)
        count = len(entries) if isinstance(entries, list) else 0
        if type(number) is not int or not 0 <= number < count:
            cause = f"entry {quoted(str(number))} of {kind} is called for, but there are {count:,}"
            raise self.source.error(None, cause)
        with self.blaming(f"{kind}[{number}]"):
            yield self.top[kind][number]

    @contextmanager
    def blaming(self, place: str | None) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except KeyError as error:
            raise self.source.error(place, f"{quoted(str(error.args[0]))} is missing") from None
        except (AttributeError, IndexError, OverflowError, TypeError, ValueError) as error:
            raise self.source.error(place, "a value is not of the kind that glTF asks") from error

    def array(self, number: Any, shape: str) -> NDArray[Any]:
        """An accessor's values, with a row for each: (n, 3) for VEC3."""
        with self.entry("accessors", number) as accessor:
            if accessor["type"] != shape:
                raise ValueError
            count, width, place = _size(accessor["count"]), _WIDTHS[shape], f"accessors[{number}]"
            self._values_read += count * width  # many meshes may call for one large array
            limits.PLACED_FACES.check(self._values_read // 12, self.source.name, place)
            kind = _type(accessor)
            if "bufferView" in accessor or "sparse" not in accessor:
                values = self._viewed(accessor, count, width, kind, place)
            else:
                limits.REPEATS.check(count, self.source.name, place)
                values = np.zeros((count, width), kind)
            if "sparse" in accessor:
                values = self._amended(values, accessor["sparse"], place)
            if accessor.get("normalized") and kind.kind != "f":
                return np.maximum(values / np.iinfo(kind).max, -1)
            return values

    def view(self, number: Any) -> memoryview:
        with self.entry("bufferViews", number) as view:
            begin, length = _size(view.get("byteOffset", 0)), _size(view["byteLength"])
            return memoryview(self._buffer(view["buffer"]))[begin : begin + length]

    def _amended(self, values: NDArray[Any], sparse: Entry, place: str) -> NDArray[Any]:
        count, values = _size(sparse["count"]), values.copy()
        rows = self._viewed(sparse["indices"], count, 1, _type(sparse["indices"]), place).ravel()
        if rows.dtype.kind != "u" or (rows >= len(values)).any():
            raise ValueError
        values[rows] = self._viewed(sparse["values"], count, values.shape[1], values.dtype, place)
        return values

    def _viewed(
        self, user: Entry, count: int, width: int, kind: np.dtype[Any], place: str
    ) -> NDArray[Any]:
        start, row = _size(user.get("byteOffset", 0)), width * kind.itemsize
        with self.entry("bufferViews", user["bufferView"]) as view:
            data = self.view(user["bufferView"])
            stride = max(_size(view.get("byteStride", 0)), row)
        if start + (count and stride * (count - 1) + row) > len(data):
            cause = f"it claims {count:,} values, but its data is only {len(data):,} bytes"
            raise self.source.error(place, cause)
        return np.ndarray((count, width), kind, data, start, (stride, kind.itemsize))

    def _buffer(self, number: Any) -> bytes:
        with self.entry("buffers", number) as buffer:
            if number not in self._buffers:
                is_attached = "uri" not in buffer and self._attached
                self._buffers[number] = (
                    self._attached if is_attached else self._fetch(buffer["uri"])
                )
                held = sum(map(len, self._buffers.values()))
                limits.FILE_BYTES.check(held, self.source.name)
            return self._buffers[number]

    def _fetch(self, uri: str) -> bytes:
        """A model may name its own companions, and no other file or address."""
        if uri.startswith("data:"):
            return base64.b64decode(uri.partition(",")[2])
        folder = Path(self.source.name).parent
        path = folder / unquote(uri).replace("\\", "/")
        if ":" in uri or ".." in path.parts[len(folder.parts) :] or Path(unquote(uri)).anchor:
            raise self.source.error(None, f"its data, {quoted(uri)}, is not in the model's folder")
        try:
            return Source.open(path.absolute()).data
        except InputError as error:
            raise self.source.error(None, f"its data, {quoted(uri)}, {error.cause}") from None


def _chunks(source: Source) -> tuple[bytes, bytes]:
    """The JSON, and the data that a .glb holds beside it."""
    data = source.data
    if not data.startswith(BINARY_MAGIC):
        return data, b""
    if len(data) < 20 or (stated := struct.unpack_from("<I", data, 8)[0]) > len(data):
        raise source.error(f"byte {len(data)}", "the file is shorter than it says: it is cut off")
    if data[4] != 2:
        raise source.error("byte 4", f"is glTF {data[4]}, but only version 2 is read")
    end = 20 + struct.unpack_from("<I", data, 12)[0]
    return data[20:end], data[end + 8 : stated]


def _size(value: Any) -> int:
    if type(value) not in (int, float) or value < 0 or value != int(value):
        raise ValueError
    return int(value)


def _type(entry: Entry) -> np.dtype[Any]:
    if entry["componentType"] not in _TYPES:
        raise ValueError
    return np.dtype(_TYPES[entry["componentType"]])
