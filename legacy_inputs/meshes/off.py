"""Geomview's OFF, in text: a line for each vertex and each face. Colours are passed over."""

import re

import numpy as np

from legacy_inputs.fields import read_integer
from legacy_inputs.meshes.checks import check_coordinates, check_indices, model_of
from legacy_inputs.meshes.words import TextWords
from legacy_inputs.source import Source
from plotter.base.arrays import Floats, Ints, ranges
from plotter.model import Model

_KEYWORD = re.compile(
    r"(?im)^[ \t]*(?:ST)?C?(?-i:N)?C?(?P<weighted>4?)(?P<dimension>(?-i:n)?)OFF"
    r"(?P<binary>[ \t]+BINARY)?(?=[ \t;]*(?:[0-9#]|$))"
)


def is_off(source: Source) -> bool:
    return bool(_KEYWORD.search(source.head))


def read_off(source: Source) -> Model:
    text, keyword = source.text, _KEYWORD.search(source.head)
    if keyword and keyword["binary"]:
        raise source.error(None, "is binary OFF, which is not read: save it as text")
    if keyword:  # the counts may touch it, and a title may stand above it
        text = "\n" * text.count("\n", 0, keyword.end()) + text[keyword.end() :]
    words = TextWords(source, text, comments=True)
    has_dimension = bool(keyword and keyword["dimension"])
    first, (vertex_count, face_count, edge_count) = _counts(words, has_dimension)
    vertex_rows = words.take_rows(first, vertex_count, "vertices")
    face_rows = words.take_rows(vertex_rows.stop, face_count, "faces")
    vertices = _vertices(words, vertex_rows, weighted=bool(keyword and keyword["weighted"]))
    indices, sizes = _faces(words, face_rows, vertex_count)
    spare = words.row_sizes[face_rows.stop :]
    if len(spare) != edge_count or (spare > 3).any():  # a few programs do list the edges
        words.require_end(face_rows.stop, f"the {face_count:,} faces that the header counts")
    return model_of(source, vertices, indices, sizes)


def _counts(words: TextWords, has_dimension: bool) -> tuple[int, list[int]]:
    """The row after the header; and the numbers of vertices, faces and edges."""
    header: list[str] = []
    row = 0
    while len(header) < 2 + has_dimension:
        if row == len(words.row_starts):
            raise words.error(len(words), "the file ends before its counts of vertices and faces")
        header += words.row(row)
        row += 1
    line = words.line(words.row_starts[row - 1])
    if has_dimension and header.pop(0) != "3":
        raise words.source.error(line, "only vertices of 3 dimensions can be read")
    counts = [
        read_integer(words.source, line, word.removesuffix(","), f"the number of {what}")
        for word, what in zip([*header, "0"], ("vertices", "faces", "edges"), strict=False)
    ]
    return row, counts


def _vertices(words: TextWords, rows: slice, weighted: bool) -> Floats:
    firsts = words.row_starts[rows]
    words.require(words.row_sizes[rows] >= 3 + weighted, firsts, "a vertex lacks a coordinate")
    points = words.reals(firsts[:, None] + np.arange(3 + weighted), "a coordinate")
    if weighted:
        with np.errstate(all="ignore"):
            points = points[:, :3] / points[:, 3:]
    check_coordinates(words.source.name, points, lambda row: words.line(firsts[row]))
    return points


def _faces(words: TextWords, rows: slice, vertex_count: int) -> tuple[Ints, Ints]:
    firsts = words.row_starts[rows]
    sizes = words.integers(firsts, "a face's number of vertices")
    words.require(sizes > 0, firsts, "a face's number of vertices must be positive")
    cause = "a face lists fewer vertices than its first number says"
    words.require(sizes < words.row_sizes[rows], firsts, cause)
    corners = ranges(firsts + 1, sizes)
    indices = words.integers(corners, "a vertex number")
    check_indices(words.source, indices, 0, vertex_count, lambda at: words.line(corners[at]))
    return indices, sizes
