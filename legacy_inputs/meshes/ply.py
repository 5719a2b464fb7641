"""Stanford's PLY: vertices, polygons, strips and edges. Other properties are passed over."""

import re

import numpy as np

from legacy_inputs.meshes.checks import check_coordinates, check_indices, model_of, strip_triangles
from legacy_inputs.meshes.ply_body import BinaryBody, Column, TextBody
from legacy_inputs.meshes.ply_header import read_header
from legacy_inputs.source import Source
from plotter.base.arrays import Floats, Ints, owners_of
from plotter.model import Model

Body = TextBody | BinaryBody
Columns = dict[str, Column]
Lists = tuple[Ints, Ints]  # packed vertex numbers, and the size of each list


def is_ply(source: Source) -> bool:
    return bool(re.search(r"(?im)^[ \t]*ply[ \t]*\n(?:.*\n){0,20}?[ \t]*format\s", source.head))


def read_ply(source: Source) -> Model:
    header = read_header(source)
    body: Body = BinaryBody(source) if header.is_binary else TextBody(source, header.last_line)
    elements = {one.name: body.columns(one) for one in header.elements if one.properties}
    body.finish()
    vertices = _vertices(source, body, elements.get("vertex", {}))
    lists = [(np.empty(0, np.int64), np.empty(0, np.int64))]
    for name, read in (("face", _faces), ("tristrips", _strips), ("edge", _edges)):
        if name in elements:
            lists += read(source, body, elements[name], len(vertices))
    indices, sizes = map(np.concatenate, zip(*lists, strict=True))
    return model_of(source, vertices, indices, sizes)


def _vertices(source: Source, body: Body, columns: Columns) -> Floats:
    if not all(axis in columns and columns[axis].sizes is None for axis in "xyz"):
        raise source.error(None, "the header describes no vertex with x, y and z")
    axes = [body.reals(columns[axis]) for axis in "xyz"]
    for axis, values in zip("xyz", axes, strict=True):
        check_coordinates(source.name, values, body.places(columns[axis]))
    return np.column_stack(axes)


def _index_list(source: Source, columns: Columns) -> tuple[Column, Ints]:
    column = columns.get("vertex_indices") or columns.get("vertex_index")
    if column is None or column.sizes is None:
        raise source.error(None, "the header gives the faces no list named vertex_indices")
    return column, column.sizes


def _faces(source: Source, body: Body, columns: Columns, vertex_count: int) -> list[Lists]:
    column, sizes = _index_list(source, columns)
    indices = body.integers(column)
    check_indices(source, indices, 0, vertex_count, body.places(column))
    return [(indices, sizes)]


def _strips(source: Source, body: Body, columns: Columns, vertex_count: int) -> list[Lists]:
    """A strip ends with its list, or at a −1."""
    column, sizes = _index_list(source, columns)
    indices = body.integers(column)
    is_break = indices == -1
    check_indices(source, indices + is_break, 0, vertex_count, body.places(column), "strip")
    strips = (owners_of(sizes) + np.cumsum(is_break))[~is_break]
    triangles = strip_triangles(indices[~is_break], strips)
    return [(triangles.ravel(), np.full(len(triangles), 3))]


def _edges(source: Source, body: Body, columns: Columns, vertex_count: int) -> list[Lists]:
    ends = []
    for name in ("vertex1", "vertex2"):
        if name not in columns or columns[name].sizes is not None:
            return []
        ends.append(body.integers(columns[name]))
        check_indices(source, ends[-1], 0, vertex_count, body.places(columns[name]), "edge")
    return [(np.column_stack(ends).ravel(), np.full(len(ends[0]), 2))]
