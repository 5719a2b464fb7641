"""What is peculiar to each of OFF, PLY and Movie.BYU."""

import re

import numpy as np
import pytest
from fortranformat import FortranRecordWriter

from plotter.errors import InputError
from plotter.shapes import torus
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import (
    PLY_HEADER,
    PYRAMID,
    TEXTS,
    VERTICES,
    binary_ply,
    polygons,
    read_as,
    volume,
)

OFF_BODY = TEXTS["a.off"].partition("5 5 8\n")[2]


@pytest.mark.parametrize(
    "header", ["5 5 8", "OFF 5 5", "OFF5 5 0", "OFF\n5\n5 8", "nOFF\n3\n5 5 8", "STCNOFF\n5 5 8"]
)
def test_every_kind_of_off_header_is_read(header):
    assert polygons(read_as("a.off", f"{header}\n{OFF_BODY}")) == PYRAMID


def test_off_colours_are_passed_over_and_weights_divide():
    coloured = OFF_BODY.replace("\n", " 255 0 0 255\n")
    assert polygons(read_as("a.off", f"COFF\n5 5 8\n{coloured}")) == PYRAMID
    weighted = OFF_BODY.replace("\n", " 2\n", 5)
    assert np.array_equal(read_as("a.off", f"4OFF\n5 5 8\n{weighted}").vertices, VERTICES / 2)


def test_binary_off_is_refused_by_name():
    with pytest.raises(InputError, match="binary OFF"):
        read_as("a.off", b"OFF BINARY\n\0\0\0\5")


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
def test_binary_ply_is_read_in_either_byte_order_after_any_line_end(order, ending):
    header, mark, body = binary_ply(order).partition(b"end_header\n")
    assert polygons(read_as("a.ply", (header + mark).replace(b"\n", ending) + body)) == PYRAMID


ODD_PLY = (
    "ply\nformat {} 1.0\nelement camera 1\nproperty list uchar short spots\n"
    "element vertex 4\nproperty uchar z\nproperty uchar red\nproperty uchar y\nproperty uchar x\n"
    "element tristrips 1\nproperty list uchar char vertex_indices\nproperty uchar flags\n"
    "element edge 1\nproperty uchar vertex1\nproperty uchar vertex2\nend_header\n"
)
ODD_ROWS = [[0], [5, 9, 0, 0], [5, 9, 0, 1], [5, 9, 1, 0], [5, 9, 1, 1]]
ODD_ROWS += [[8, 0, 1, 2, 3, -1, 3, 2, 0, 7], [0, 3]]
ODD_PLYS = [
    ODD_PLY.format("ascii") + "".join(" ".join(map(str, row)) + "\n" for row in ODD_ROWS),
    ODD_PLY.format("binary_big_endian").encode() + np.concatenate(ODD_ROWS).astype("i1").tobytes(),
]


@pytest.mark.parametrize("content", ODD_PLYS)
def test_ply_strips_edges_and_unknown_elements_are_read_in_the_headers_order(content):
    model = read_as("a.ply", content)
    assert model.vertices.tolist() == [[0, 0, 5], [1, 0, 5], [0, 1, 5], [1, 1, 5]]
    assert [face.tolist() for face in model.faces] == [[0, 1, 2], [2, 1, 3], [3, 2, 0]]
    assert model.lines[0].tolist() == [0, 3]


def test_a_ply_type_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match=r"a.ply:5: 'real' is not one of PLY's types"):
        read_as("a.ply", PLY_HEADER.format("ascii").replace("float x", "real x"))


def fortran_byu(model, integers, reals):
    indices = model.faces.indices + 1
    indices[model.faces.offsets[1:] - 1] *= -1
    count = len(model.faces)
    records = [
        (integers, [2, len(model.vertices), count, len(indices)]),
        (integers, [1, 2, 3, count]),
        (reals, model.vertices.ravel().tolist()),
        (integers, indices.tolist()),
    ]
    return "".join(FortranRecordWriter(layout).write(values) + "\n" for layout, values in records)


@pytest.mark.parametrize("integers", ["(16I5)", "(16I6)", "(10I8)"])
@pytest.mark.parametrize("reals", ["(6E12.5)", "(6D12.5)", "(6F12.5)"])
def test_byu_is_read_in_every_width_that_fortran_wrote(integers, reals):
    ring = torus(7, 5)
    model = read_as("no suffix", fortran_byu(ring, integers, reals))
    assert np.allclose(polygons(model), polygons(ring), atol=1e-4)
    assert np.bincount(model.face_objects).tolist() == [2, 33]


def test_byu_numbers_that_fill_their_columns_are_told_apart():
    points = np.arange(3 * 10_002.0).reshape(-1, 3) % 1000
    coordinates = re.sub("(.{72})", "\\1\n", "".join(f"{x:12.6E}" for x in points.ravel()))
    model = read_as("a.g", f"    110002    1    3\n    1    1\n{coordinates}1000210001-9999\n")
    assert np.array_equal(model.vertices, points)
    assert model.faces[0].tolist() == [10_001, 10_000, 9998]


def test_byu_elements_of_two_vertices_are_lines():
    model = read_as("a.g", TEXTS["a.byu"].replace("5 16\n1 5", "7 19\n1 7") + "-2 1 -3\n")
    assert (len(model.faces), model.lines[0].tolist()) == (5, [0, 2])
    assert volume(model) > 0


@pytest.mark.parametrize(
    ("format", "samples"),
    [
        ("ply", [*ODD_PLYS, binary_ply(">")]),
        ("off", ["4nOFF 3 3 1\n0 0 0 1\n1 0 0 2\n0 1 0 1\n3 0 1 2 9"]),
        ("byu", [fortran_byu(torus(3, 3), "(16I5)", "(6E12.5)")]),
    ],
)
def test_fuzzed_files_of_the_rarer_kinds_are_read_or_refused(format, samples):
    assert fuzz(lambda source: read_as("a", source.data, format), samples, rounds=200)
