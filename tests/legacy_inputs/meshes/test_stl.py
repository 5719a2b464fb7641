import io
import tracemalloc

import numpy as np
import pytest

from legacy_inputs.meshes.stl import triangle_batches, write_stl
from plotter.errors import InputError, MasklineError
from plotter.model import Model
from plotter.shapes import torus
from tests.support.mesh_files import PYRAMID_IN_TRIANGLES, TEXTS, binary_stl, polygons, read_as


@pytest.mark.parametrize(
    "data",
    [
        binary_stl(b"solid made by a CAD program"),
        binary_stl(b"solid x\nfacet normal 0 0 1"),
        binary_stl() + bytes(128),
        binary_stl(b"solid") + b"\r\n",
        binary_stl(count=0),
    ],
)
def test_binary_files_are_read_whatever_their_header_and_padding(data):
    assert polygons(read_as("a.stl", data)) == PYRAMID_IN_TRIANGLES


@pytest.mark.parametrize("count", [2_000_000_000, 7, 4])
def test_a_count_that_disagrees_with_the_size_is_refused(count):
    with pytest.raises(InputError, match=f"a.stl: byte 80: the header claims {count:,} facets"):
        read_as("a.stl", binary_stl(count=count))


def test_a_nan_is_placed_by_facet_and_byte():
    data = bytearray(binary_stl())
    data[150:154] = np.float32("nan").tobytes()
    with pytest.raises(InputError, match=r"facet 2, byte 134: .* is nan"):
        read_as("a.stl", bytes(data))


def test_end_solid_may_be_two_words():
    assert len(read_as("a.stl", TEXTS["a.stl"].replace("endsolid", "END SOLID")).faces) == 5


def test_each_solid_is_an_object():
    text = TEXTS["a.stl"] + "solid\nendsolid\n" + TEXTS["a.stl"].replace("café", "vertex facet")
    model = read_as("a.stl", text)
    assert model.object_names == ("café", "vertex facet")
    assert model.face_objects.tolist() == [0] * 5 + [1] * 5


def test_trimesh_finds_a_written_concave_face_to_have_its_true_area():
    import trimesh

    corners = [[2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0], [0, 0, 0], [2, 0, 0]]
    model = Model(corners[::-1], [[5, 4, 3, 2, 1, 0]])
    mesh = trimesh.load_mesh(io.BytesIO(write_stl(model)), "stl")
    assert mesh.area == 3
    assert mesh.face_normals.tolist() == [[0, 0, 1]] * 4


def test_a_model_of_lines_alone_cannot_be_written():
    with pytest.raises(MasklineError, match="only faces"):
        write_stl(Model(np.eye(3), lines=[[0, 1]]))


def test_batches_add_up_to_the_whole_file_without_holding_it(tmp_path):
    data = write_stl(torus(200, 100))
    (path := tmp_path / "a.stl").write_bytes(data)
    assert np.array_equal(
        np.concatenate(list(triangle_batches(path, 999))).reshape(-1, 3),
        read_as("a.stl", data).vertices,
    )
    tracemalloc.start()
    assert sum(map(len, triangle_batches(path, 1000))) == 40_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(data) / 5


def test_batches_refuse_text_and_a_file_that_is_cut_off(tmp_path):
    for data, cause in (
        (TEXTS["a.stl"].encode(), "not binary"),
        (binary_stl()[:-9], "ends after 5"),
    ):
        (path := tmp_path / "a.stl").write_bytes(data)
        with pytest.raises(InputError, match=cause):
            list(triangle_batches(path, 2))
