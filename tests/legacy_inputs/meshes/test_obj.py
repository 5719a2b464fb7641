import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from legacy_inputs.meshes.obj import write_obj
from plotter.model import Model
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import read_as

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"


def lists(packed):
    return [one.tolist() for one in packed]


@pytest.mark.parametrize(
    "face",
    [
        "f 1/1 2/2/2 3//3 4//",
        "f -4 -3 -2 -1\nv 9 9 9",
        "f 1 2 \\\r\n 3 4",
        "f 1 2 3 4 # the floor",
        "usemtl f\ncstype bezier\nf 1 2 3 4",
        "# made in C:\\\nf 1 2 3 4",
        "mtllib C:\\models\\\nf 1 2 3 4",
    ],
)
def test_every_way_to_write_a_face_gives_the_same_polygon(face):
    assert lists(read_as("a.obj", SQUARE + face).faces) == [[0, 1, 2, 3]]


def test_a_weight_or_a_colour_after_a_vertex_is_passed_over():
    model = read_as("a.obj", "v 1 2 3 0.5\nv 4 5 6 1 0 0\nv 7 8 0\nf 1 2 3")
    assert model.vertices.tolist() == [[1, 2, 3], [4, 5, 6], [7, 8, 0]]


def test_polylines_and_names_are_kept():
    model = read_as(
        "a.obj", SQUARE + "o front door\nf 1 2 3\no wire\nl 1 2 4\no front door\nf 1 3 4"
    )
    assert model.object_names == ("front door", "wire")
    assert (model.face_objects.tolist(), model.line_objects.tolist()) == ([0, 0], [1])
    assert lists(model.lines) == [[0, 1, 3]]


def test_groups_name_the_parts_where_objects_do_not():
    assert read_as("a.obj", SQUARE + "g\ng a\nf 1 2 3\ng b\nf 1 3 4").object_names == ("a", "b")


def test_normals_are_kept_only_if_they_are_ours_and_every_corner_has_one():
    text = write_obj(Model(np.eye(4, 3), [[0, 1, 2]], corner_normals=[[0, 0, 1]] * 3)).decode()
    assert read_as("a.obj", text.partition("\n")[2]).corner_normals is None
    assert read_as("a.obj", text).corner_normals.tolist() == [[0, 0, 1]] * 3
    assert read_as("a.obj", text + "f 1 3 4\n").corner_normals is None


@given(st.lists(st.floats(-1e100, 1e100), min_size=12, max_size=12))
def test_what_is_written_reads_back_to_the_last_digit(numbers):
    model = Model(np.reshape(numbers, (4, 3)), [[0, 1, 2, 3], [2, 1, 0]], lines=[[3, 0]])
    back = read_as("a.obj", write_obj(model))
    assert np.array_equal(back.vertices, model.vertices)
    assert (lists(back.faces), lists(back.lines)) == (lists(model.faces), lists(model.lines))


@given(st.text())
def test_no_name_can_add_to_the_geometry(name):
    model = Model(np.eye(3), [[0, 1, 2]], object_names=[name + "\nf 3 2 1\\"])
    assert lists(read_as("a.obj", write_obj(model)).faces) == [[0, 1, 2]]


def test_a_fuzzed_file_with_every_feature_is_read_or_refused():
    text = SQUARE + "vn 0 0 1\nvt 0 0\no a\ng b\nf 1/1/1 2//1 \\\n -2//-1 # c\nl 1 2 3\np 1\n"
    samples = [text, "# maskline: true normals\n" + text]
    assert fuzz(lambda source: read_as("a.obj", source.data, "obj"), samples)
