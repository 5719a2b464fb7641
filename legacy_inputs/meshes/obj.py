"""Wavefront OBJ: vertices, polygons, polylines, normals and names."""

import re
from itertools import pairwise

import numpy as np

from legacy_inputs import limits
from legacy_inputs.meshes.checks import (
    check_coordinates,
    check_indices,
    named_objects,
    no_faces,
    note_left_out,
    note_points,
)
from legacy_inputs.meshes.words import Keywords, TextWords
from legacy_inputs.source import Source
from plotter.base.arrays import Flags, Floats, Ints, offsets_of, ranges, unit
from plotter.errors import InputError
from plotter.model import IndexLists, Model

# Exporters average their normals across creases, so only those under this comment are trusted.
_TRUE_NORMALS = "# maskline: true normals"
_PRECISION = "# maskline: precision"  # of a model whose digits do not show it


def is_obj(source: Source) -> bool:
    return bool(re.search(r"(?im)^[ \t]*v([ \t;]+[-+.,0-9][^\s;]*){3}", source.head))


def read_obj(source: Source) -> Model:
    words = TextWords(source, comments=True)
    keywords = words.keywords(words.row_starts)
    is_vertex, is_face = keywords.are("v"), keywords.are("f") | keywords.are("fo")
    is_line = (keywords.are("l") | (is_face & (words.row_sizes == 3))) & (words.row_sizes > 2)
    is_short = (is_face & (words.row_sizes < 4)) | (keywords.are("l") & ~is_line)
    is_face &= ~is_short
    limits.VERTICES.check(is_vertex.sum(), source.name)
    limits.FACES.check(is_face.sum(), source.name)
    vertices = _points(words, is_vertex)
    if not is_face.any() and not is_line.any():
        if keywords.are("surf").any():
            raise source.error(None, "has only free-form surfaces: export it as polygons")
        raise no_faces(source, len(vertices))
    _note_the_rest(words, keywords)
    if is_short.any():
        line, count = words.line(words.row_starts[is_short][0]), int(is_short.sum())
        which = f"this and {count - 1:,} more have" if count > 1 else "this has"
        source.note(line, f"{which} too few vertices: two are drawn as a line, and one not at all")
    faces = _index_lists(words, is_face, is_vertex, "face")
    names, objects = _objects(
        words, keywords, np.concatenate([np.flatnonzero(is_face), np.flatnonzero(is_line)])
    )
    return Model(
        vertices,
        faces,
        lines=_index_lists(words, is_line, is_vertex, "line"),
        object_names=names,
        face_objects=objects[: len(faces)],
        line_objects=objects[len(faces) :],
        corner_normals=_corner_normals(words, is_face, keywords.are("vn")),
        precision=_stated_precision(source),
    )


def _stated_precision(source: Source) -> float | None:
    stated = re.search(rf"(?m)^{_PRECISION} (\d\.\d+e[-+]\d\d)\s*$", source.head)
    return float(stated[1]) if stated else None


def _note_the_rest(words: TextWords, keywords: Keywords) -> None:
    for keyword, what in (("surf", "free-form surface"), ("curv", "free-form curve")):
        count = int(keywords.are(keyword).sum())
        note_left_out(words.source, count, what, "export the model as polygons")
    note_points(words.source, int((words.row_sizes[keywords.are("p")] - 1).sum()))


def _points(words: TextWords, rows: Flags) -> Floats:
    """The first three numbers of each row: a weight or a colour may follow."""
    firsts = words.row_starts[rows]
    words.require(words.row_sizes[rows] > 3, firsts, "a vertex needs three coordinates")
    points = words.reals(firsts[:, None] + np.arange(1, 4), "a coordinate")
    check_coordinates(words.source.name, points, lambda row: words.line(firsts[row]))
    return points


def _index_lists(words: TextWords, rows: Flags, is_vertex: Flags, what: str) -> IndexLists:
    firsts, sizes = words.row_starts[rows], words.row_sizes[rows] - 1
    corners = ranges(firsts + 1, sizes)
    written = words.integers(corners, "a vertex number", until="/")
    indices = _counted_forwards(written, rows, sizes, is_vertex)
    if (too_far_back := (written < 0) & (indices < 1)).any():
        corner = int(np.argmax(too_far_back))
        above = indices[corner] - written[corner] - 1
        cause = f"{what} uses vertex {written[corner]}, but only {above} vertices come before it"
        raise words.error(corners[corner], cause)
    check_indices(
        words.source, indices, 1, int(is_vertex.sum()), lambda at: words.line(corners[at]), what
    )
    return IndexLists(indices - 1, offsets_of(sizes))


def _counted_forwards(indices: Ints, rows: Flags, sizes: Ints, is_counted: Flags) -> Ints:
    """A negative index counts back from the last of its kind above it."""
    if not len(indices) or indices.min() >= 0:
        return indices
    above = np.repeat(np.cumsum(is_counted)[rows], sizes)
    return np.where(indices < 0, above + 1 + indices, indices)


def _corner_normals(words: TextWords, is_face: Flags, is_normal: Flags) -> Floats | None:
    """Only if every corner has a sound one. A drawing needs none, so a fault is no refusal."""
    if _TRUE_NORMALS not in words.source.head:
        return None
    sizes = words.row_sizes[is_face] - 1
    written = words.third_integers(ranges(words.row_starts[is_face] + 1, sizes))
    if written is None:
        return None
    indices = _counted_forwards(written, is_face, sizes, is_normal) - 1
    try:
        normals = unit(_points(words, is_normal))
    except InputError:
        return None
    if not 0 <= indices.min() <= indices.max() < len(normals):
        return None
    return normals.take(indices, axis=0) if np.abs(normals).sum(axis=1)[indices].all() else None


def _objects(words: TextWords, keywords: Keywords, rows: Ints) -> tuple[list[str], Ints]:
    """The `o` names; or the `g` names, where they alone tell the parts apart."""

    def by(keyword: str) -> tuple[list[str], Ints]:
        headings = keywords.are(keyword)
        lines = (words.rest_of_line(first) for first in words.row_starts[headings])
        names = ["", *(re.split(r"(?:^|\s)#\s", line)[0].strip() for line in lines)]
        return named_objects(names, np.cumsum(headings, dtype=np.int64)[rows])

    objects = by("o")
    if len(objects[0]) > 1 or not keywords.are("g").any():
        return objects
    groups = by("g")
    return groups if len(groups[0]) > 1 or not keywords.are("o").any() else objects


def write_obj(model: Model) -> bytes:
    """With every digit of the coordinates, and with faces and lines in the model's order."""
    parts = [_rows("v", model.vertices)]
    corner, numbers = " %d", model.faces.indices[:, None] + 1
    if model.corner_normals is not None:
        normals, which = np.unique(model.corner_normals, axis=0, return_inverse=True)
        parts = [f"{_TRUE_NORMALS}\n", *parts, _rows("vn", normals)]
        corner, numbers = " %d//%d", np.column_stack([numbers, which.ravel() + 1])
    step = float(np.median(model.precision))
    if step > 2 * np.median(model.replace(vertices=model.vertices).precision):
        parts.insert(0, f"{_PRECISION} {model.precision[model.precision < 16 * step].max():.2e}\n")
    names = [_one_line(name) for name in model.object_names]
    parts += _elements("f", corner, numbers, model.faces, model.face_objects, names)
    parts += _elements("l", " %d", model.lines.indices + 1, model.lines, model.line_objects, names)
    return "".join(parts).encode("utf-8", "replace")


def _rows(keyword: str, points: Floats) -> str:
    return f"{keyword} %r %r %r\n" * len(points) % tuple(points.ravel().tolist())


def _elements(
    keyword: str, corner: str, numbers: Ints, lists: IndexLists, objects: Ints, names: list[str]
) -> list[str]:
    parts, sizes = [], lists.sizes
    runs = np.flatnonzero(np.diff(objects, prepend=-1, append=-1)).tolist()
    for start, end in pairwise(runs):
        layout = "".join([f"{keyword}{corner * size}\n" for size in sizes[start:end].tolist()])
        values = numbers[lists.offsets[start] : lists.offsets[end]].ravel().tolist()
        parts += [f"o {names[objects[start]]}\n", layout % tuple(values)]
    return parts


def _one_line(name: str) -> str:
    """A name that cannot end its line, or continue it."""
    return "".join(letter if letter.isprintable() else " " for letter in name).rstrip("\\ ")
