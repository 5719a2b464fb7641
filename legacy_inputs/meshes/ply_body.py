"""The values of a PLY file, in text or in binary, taken an element at a time."""

import re
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy_inputs.meshes.checks import PlaceOf
from legacy_inputs.meshes.ply_header import PlyElement, Property
from legacy_inputs.meshes.words import TextWords
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Ints, ranges
from plotter.errors import InputError


@dataclass(frozen=True, eq=False)
class Column:
    """Where one property's values stand in the body: as words of text, or as bytes."""

    property: Property
    starts: Ints  # (n_rows,)
    sizes: Ints | None = None  # (n_rows,): of a list

    def positions(self, step: int) -> Ints:
        """Of every value, if each takes up `step`."""
        if self.sizes is None:
            return self.starts
        firsts = np.repeat(self.starts, self.sizes)
        return firsts + ranges(np.zeros_like(self.sizes), self.sizes) * step


class TextBody:
    """A line for each row."""

    def __init__(self, source: Source, header_lines: int) -> None:
        body = "".join(source.text.split("\n", header_lines)[header_lines:])
        self._words, self._row = TextWords(source, "\n" * header_lines + body), 0

    def columns(self, element: PlyElement) -> dict[str, Column]:
        words, columns = self._words, {}
        rows = words.take_rows(self._row, element.count, f"lines of {quoted(element.name)}")
        self._row, firsts = rows.stop, words.row_starts[rows]
        at, ends = firsts, firsts + words.row_sizes[rows]
        cause = f"this {quoted(element.name)} does not have the values that the header describes"
        for one in element.properties:
            words.require(at < ends, firsts, cause)
            if one.count_type is None:
                columns[one.name], at = Column(one, at), at + 1
            else:
                sizes = words.integers(at, "the length of a list")
                words.require(sizes >= 0, firsts, cause)
                columns[one.name], at = Column(one, at + 1, sizes), at + 1 + sizes
        words.require(at <= ends, firsts, cause)
        if (at < ends).any():
            spare = f"values that the header does not describe follow this {quoted(element.name)}"
            words.source.note(words.line(firsts[at < ends][0]), f"{spare}, and are passed over")
        return columns

    def finish(self) -> None:
        self._words.require_end(self._row, "all that the header counts")

    def reals(self, column: Column) -> NDArray[Any]:
        return self._words.reals(column.positions(1), "a coordinate")

    def integers(self, column: Column) -> Ints:
        return self._words.integers(column.positions(1), "a vertex number")

    def places(self, column: Column) -> PlaceOf:
        return lambda value: self._words.line(column.positions(1)[value])


class BinaryBody:
    def __init__(self, source: Source) -> None:
        # The first value may itself look like a line end, so the header's own kind is taken.
        ending = b"\r" if re.match(rb"[^\r\n]*\r(?!\n)", source.data) else b"\r\n|\r"
        end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(?:%b|\n)" % ending, source.data)
        if end is None:
            raise source.error(None, "the binary data does not follow end_header")
        self._source, self._at = source, end.end()

    def columns(self, element: PlyElement) -> dict[str, Column]:
        at, columns = self._row_starts(element), {}
        for one in element.properties:
            if one.count_type is None:
                columns[one.name], at = Column(one, at), at + one.type.itemsize
            else:
                sizes = self._values(one.count_type, at).astype(np.int64)
                columns[one.name] = Column(one, at + one.count_type.itemsize, sizes)
                at = columns[one.name].starts + sizes * one.type.itemsize
        return columns

    def finish(self) -> None:
        if spare := len(self._source.data[self._at :].rstrip(b"\0\x1a\r\n\t ")):
            cause = f"{spare:,} bytes follow all that the header counts"
            raise self._source.error(f"byte {self._at}", cause)

    def reals(self, column: Column) -> NDArray[Any]:
        return self._values(column.property.type, column.positions(column.property.type.itemsize))

    def integers(self, column: Column) -> Ints:
        if column.property.type.kind == "f":
            raise self._source.error(None, "vertex numbers must have a whole-number type")
        return self.reals(column).astype(np.int64)

    def places(self, column: Column) -> PlaceOf:
        return lambda value: f"byte {column.positions(column.property.type.itemsize)[value]}"

    def _values(self, kind: np.dtype[Any], positions: Ints) -> NDArray[Any]:
        data = self._source.data
        return np.ndarray((len(data) - kind.itemsize + 1,), kind, data, strides=(1,))[positions]

    def _row_starts(self, element: PlyElement) -> Ints:
        """Most files have rows of one length, which need no walk from each to the next."""
        first = self._at
        if not element.count:
            return np.empty(0, np.int64)
        step = self._walk(element, first, 1)[1] - first
        if first + step * element.count <= len(self._source.data):
            starts = first + step * np.arange(element.count)
            if self._are_alike(element, starts):
                self._at = first + step * element.count
                return starts
        *walked, self._at = self._walk(element, first, element.count)
        return np.array(walked)

    def _are_alike(self, element: PlyElement, starts: Ints) -> bool:
        offset = 0
        for one in element.properties:
            if one.count_type is None:
                offset += one.type.itemsize
                continue
            sizes = self._values(one.count_type, starts + offset)
            if (sizes != sizes[0]).any():
                return False
            offset += one.count_type.itemsize + int(sizes[0]) * one.type.itemsize
        return True

    def _walk(self, element: PlyElement, at: int, count: int) -> list[int]:
        """Where each of `count` rows starts, and where the last ends."""
        data, starts, lists, fixed = self._source.data, [at], [], 0
        for one in element.properties:
            if one.count_type is None:
                fixed += one.type.itemsize
            else:
                lists.append((fixed, _unpacker(one.count_type), one.type.itemsize))
                fixed = 0
        for row in range(count):
            for before, length, width in lists:
                at += before + length.size
                if at > len(data) or (size := length.unpack_from(data, at - length.size)[0]) < 0:
                    raise self._cut_off(element, row, starts[-1])
                at += size * width
            at += fixed
            if at > len(data):
                raise self._cut_off(element, row, starts[-1])
            starts.append(at)
        return starts

    def _cut_off(self, element: PlyElement, row: int, at: int) -> InputError:
        claim = f"the header claims {element.count:,} of {quoted(element.name)}"
        return self._source.error(f"byte {at}", f"{claim}, but the file holds only {row:,}")


def _unpacker(kind: np.dtype[Any]) -> struct.Struct:
    letter = {1: "b", 2: "h", 4: "i", 8: "q"}[kind.itemsize]
    order = ">" if kind.str[0] == ">" else "<"
    return struct.Struct(order + (letter.upper() if kind.kind == "u" else letter))
