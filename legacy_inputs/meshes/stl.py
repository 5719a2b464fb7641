"""STL, binary and text."""

import mmap
import os
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from legacy_inputs import limits
from legacy_inputs.meshes.checks import check_coordinates, model_of, named_objects
from legacy_inputs.meshes.words import TextWords
from legacy_inputs.source import FilePath, Source, opened
from plotter.base.arrays import Ints, ranges, unit
from plotter.errors import InputError, MasklineError, note
from plotter.model import Model

_HEADER = 84  # 80 bytes of anything, then the number of facets
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_LONGEST_PADDING = 1 << 16
_MANY_FACETS = 50_000  # from here it pays to drop the six copies of each vertex at once
_TEXT = re.compile(r"(?im)^[ \t]*(facet\s+normal\s|outer\s+loop\s|endsolid\b)")

Triangles = NDArray[np.float32]  # (n, 3, 3)


def is_stl(source: Source) -> bool:
    if _is_text(source.data[:_HEADER], len(source.data), source):
        return bool(_TEXT.search(source.head))
    spare = len(source.data) - _size_for(_stated_count(source.data))
    return (
        _stated_count(source.data) > 0
        and spare >= 0
        and _is_padding(source.data[len(source.data) - spare :])
    )


def read_stl(source: Source) -> Model:
    data = source.data
    if _is_text(data[:_HEADER], len(data), source):
        return _read_text(source)
    count = _facet_count(source.name, data[:_HEADER], len(data), data[-_LONGEST_PADDING:])
    limits.FACES.check(count, source.name, "byte 80")
    corners = _triangles(source.name, np.frombuffer(data, _FACET, count, _HEADER), 0).reshape(-1, 3)
    if count < _MANY_FACETS:
        return model_of(source, corners, np.arange(3 * count, dtype=np.int32), np.full(count, 3))
    from plotter.topology.welding import without_copies

    return model_of(source, *without_copies(corners), np.full(count, 3))


def is_binary_file(path: FilePath) -> bool:
    """Whether its size, or else its suffix and its first bytes, say that a file is binary STL."""
    with opened(path) as file:
        size, start = os.fstat(file.fileno()).st_size, Source(os.fspath(path), file.read(4096))
    if size > _HEADER and size == _size_for(_stated_count(start.data)):
        return True
    is_stranger = start.data.startswith((b"\x1f\x8b", b"PK", b"ply", b"glTF"))
    return start.suffix == ".stl" and not (is_stranger or _is_text(start.data, size, start))


def triangle_batches(path: FilePath, batch_size: int) -> Iterator[Triangles]:
    """The facets of a binary STL file of any size. Only one batch is in memory at a time."""
    name = os.fspath(path)
    with opened(path) as file:
        size = os.fstat(file.fileno()).st_size
        start = Source(name, file.read(4096))
        if _is_text(start.data, size, start):
            raise InputError(name, None, "is not binary STL, the only kind that is read in parts")
        file.seek(max(0, size - _LONGEST_PADDING))
        count = _facet_count(name, start.data, size, file.read())
        for first in range(0, count, batch_size):
            begin, end = _size_for(first), _size_for(min(first + batch_size, count))
            lead = begin % mmap.ALLOCATIONGRANULARITY
            window = mmap.mmap(
                file.fileno(), end - begin + lead, access=mmap.ACCESS_READ, offset=begin - lead
            )
            batch = _triangles(name, np.frombuffer(window, _FACET, offset=lead), first)
            window.close()
            yield batch


def _stated_count(header: bytes) -> int:
    return int.from_bytes(header[80:_HEADER], "little")


def _size_for(count: int) -> int:
    return _HEADER + _FACET.itemsize * count


def _is_padding(data: bytes) -> bool:
    return not data.strip(b"\0\x1a\r\n\t ")


def _is_text(header: bytes, size: int, source: Source) -> bool:
    """A binary header may begin with `solid` too, so the size speaks first."""
    if size == _size_for(_stated_count(header)):
        return False
    start = source.head[:1024]
    return bool(_TEXT.search(start)) or (bool(start.strip()) and not re.search("[\0-\x08]", start))


def _facet_count(name: str, header: bytes, size: int, tail: bytes) -> int:
    if size < _HEADER:
        raise InputError(name, f"byte {size}", "the file ends inside its 84-byte header")
    count, (room, odd) = _stated_count(header), divmod(size - _HEADER, _FACET.itemsize)
    if count == 0 and not odd and not _is_padding(tail[-(size - _HEADER) :]):
        return room  # a program that writes to a pipe cannot go back to fill in the count
    spare = size - _size_for(count)
    if spare < 0:
        cause = f"the header claims {count:,} facets, but the file ends after {room:,}"
        raise InputError(name, "byte 80", cause)
    if spare >= _FACET.itemsize and not (spare <= len(tail) and _is_padding(tail[-spare:])):
        cause = f"the header claims {count:,} facets, but the file is long enough for {room:,}"
        raise InputError(name, "byte 80", cause)
    if count == 0:
        raise InputError(name, None, "has no faces")
    return count


def _triangles(name: str, facets: NDArray[np.void], first: int) -> Triangles:
    corners = np.array(facets["corners"], np.float32)
    check_coordinates(
        name, corners, lambda at: f"facet {first + at + 1}, byte {_size_for(first + at)}"
    )
    return corners


def _read_text(source: Source) -> Model:
    words = TextWords(source)
    heads = words.keywords(words.row_starts)
    opens, closes = heads.are("solid"), heads.are("endsolid")
    seconds = words.keywords(np.minimum(words.row_starts + 1, len(words) - 1))
    closes |= heads.are("end") & seconds.are("solid")
    if not (opens | heads.are("facet")).any():
        raise source.error(None, "is not STL: it is text, but no line begins with solid or facet")
    # A solid's name, or a title above it, may hold any word.
    is_name = opens | closes | (np.arange(len(opens)) < np.argmax(opens | heads.are("facet")))
    in_body = np.ones(len(words), bool)
    in_body[ranges(words.row_starts[is_name], words.row_sizes[is_name])] = False
    keywords = words.keywords(slice(None))
    facets, vertices, ends = (
        np.flatnonzero(keywords.are(keyword) & in_body)
        for keyword in ("facet", "vertex", "endloop")
    )
    if (
        not closes.any()
        or (
            words.row_starts[closes][-1]
            < np.concatenate([facets, vertices, words.row_starts[opens]])
        ).any()
    ):
        raise words.error(len(words), "the file ends before endsolid: it is cut off")
    sizes = _loop_sizes(words, facets, vertices, ends)
    points = words.reals(vertices[:, None] + np.arange(1, 4), "a coordinate")
    check_coordinates(source.name, points, lambda row: words.line(vertices[row]))
    solids = words.row_starts[opens]
    names, objects = named_objects(
        ["", *map(words.rest_of_line, solids)], np.searchsorted(solids, facets)
    )
    return model_of(source, points, np.arange(len(points)), sizes, names, objects)


def _loop_sizes(words: TextWords, facets: Ints, vertices: Ints, ends: Ints) -> Ints:
    is_next = np.zeros(len(words) + 4, bool)
    is_next[vertices] = is_next[ends] = True
    cause = "a vertex needs three coordinates, and then another vertex or endloop"
    words.require(is_next[vertices + 4], vertices, cause)
    words.require(
        np.searchsorted(facets, ends) == np.arange(len(ends)) + 1,
        ends,
        "facet and endloop do not take turns",
    )
    sizes = np.bincount(np.searchsorted(facets, vertices), minlength=len(facets) + 1)
    words.require(
        vertices > (facets[0] if len(facets) else len(words)),
        vertices,
        "a vertex is outside any facet",
    )
    words.require(sizes[1:] >= 3, facets, "a facet needs at least 3 vertices")
    return sizes[1:]


def write_stl(model: Model) -> bytes:
    """Binary. Polygons are cut into triangles; lines and names have no place in STL."""
    from plotter.topology import triangulate

    if not len(model.faces):
        raise MasklineError("STL holds only faces, and the model has none")
    if np.abs(model.bounds).max() > float(np.finfo(np.float32).max):
        raise MasklineError("the model's coordinates are too large for STL's 32-bit numbers")
    if len(model.lines):
        note(f"STL holds only faces, so {len(model.lines):,} lines were left out: OBJ keeps them")
    corners = model.vertices[model.faces.indices[triangulate(model)[0]]]
    facets = np.zeros(len(corners), _FACET)
    facets["corners"] = corners
    facets["normal"] = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    header = b"binary STL from maskline".ljust(80) + len(facets).to_bytes(4, "little")
    return header + facets.tobytes()
