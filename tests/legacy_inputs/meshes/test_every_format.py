"""Laws that hold for every format of polygons."""

import re

import numpy as np
import pytest

from legacy_inputs.formats import FORMATS
from plotter.errors import InputError
from tests.support import mesh_files as files
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import PYRAMID, TEXTS, polygons, read_as, volume
from tests.support.saved_as import SAVED_AS

BINARIES = {
    "b.stl": files.binary_stl(),
    "b.ply": files.binary_ply(),
    "b.glb": files.glb(),
    "b.3mf": files.three_mf(),
}
EVERY = {name: text.encode() for name, text in TEXTS.items()} | BINARIES
EVERY["b.gltf"] = files.gltf().encode()
DECIMAL = re.compile(r"-?\d+\.\d+")


def respelled(name, spell):
    """With every coordinate spelled another way, in columns of the same width where they count."""
    head, mark, body = TEXTS[name].rpartition("end_header")
    if name == "a.dat":
        return re.sub(r" *-?\d+\.\d+", lambda old: spell(float(old[0])).rjust(16), body)
    return head + mark + DECIMAL.sub(lambda old: spell(float(old[0])), body)


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved_and_whatever_it_is_called(name, way):
    for called in (name, name.upper() + ";1", "no suffix"):
        assert polygons(read_as(called, SAVED_AS[way](TEXTS[name]))) == PYRAMID


TYPED = {
    "tabs": lambda name: re.sub(" +", "\t", TEXTS[name]),
    "empty rows": lambda name: TEXTS[name].replace("\n", "\n\n"),
    "a title": lambda name: "Great pyramid, 2 June 1980\n\n" + TEXTS[name],
    "capitals": lambda name: TEXTS[name].upper(),
    "D exponents": lambda name: respelled(name, lambda x: f"{x:.5E}".replace("E", "D")),
    "decimal commas": lambda name: respelled(name, lambda x: str(x).replace(".", ",")),
    "semicolons and decimal commas": lambda name: re.sub(
        r"(?m)^[-\d, ]+$",
        lambda line: ";".join(line[0].split()),
        respelled(name, lambda x: str(x).replace(".", ",")),
    ),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("way", TYPED)
def test_a_file_reads_the_same_however_it_was_typed(name, way):
    for called in (name, "no suffix"):
        assert polygons(read_as(called, TYPED[way](name))) == PYRAMID


@pytest.mark.parametrize("name", EVERY)
def test_content_tells_the_format_even_against_the_suffix(name):
    expected = polygons(read_as(name, EVERY[name]))
    for called in ("no suffix", "a.dat", "a.obj", "a.stl", "a.json"):
        assert polygons(read_as(called, EVERY[name])) == expected


@pytest.mark.parametrize("name", EVERY)
def test_faces_come_anticlockwise_from_outside(name):
    cubic_mm = 1e9 if ".gl" in name else 1
    assert volume(read_as(name, EVERY[name])) == pytest.approx(files.PYRAMID_VOLUME * cubic_mm)


@pytest.mark.parametrize("name", [name for name in EVERY if name != "a.obj"])  # OBJ has no counts
def test_a_file_that_is_cut_off_anywhere_is_refused_or_has_lost_nothing(name):
    data, whole = EVERY[name], polygons(read_as(name, EVERY[name]))
    for end in range(0, len(data), 1 if len(data) < 500 else 5):
        try:
            assert polygons(read_as(name, data[:end])) == whole, data[:end]
        except InputError as error:
            assert str(error).startswith(name)


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("word", ["nan", "inf", "1e999", "1e200", "1_0", "x"])
def test_a_bad_coordinate_is_refused_with_its_line(name, word):
    old = re.search(r"-3\.1250*", TEXTS[name])
    with pytest.raises(InputError, match="finite number") as refusal:
        read_as(name, TEXTS[name].replace(old[0], word.rjust(len(old[0])), 1))
    assert refusal.value.place == TEXTS[name].count("\n", 0, old.start()) + 1


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.obj", "f 3 2 5", "f 3 2 9", "a.obj:9: face uses vertex 9, but .* from 1 to 5"),
        ("a.obj", "f 3 2 5", "f 3 2 0", "a.obj:9: face uses vertex 0"),
        ("a.obj", "f 3 2 5", "f 3 2 -6", "a.obj:9: face uses vertex -6, but only 5"),
        ("a.off", "3 2 1 4", "3 2 1 5", "a.off:11: face uses vertex 5, but .* from 0 to 4"),
        ("a.ply", "3 2 1 4", "3 2 1 -1", "a.ply:18: face uses vertex -1"),
        ("a.byu", "4 3 -5", "4 3 -6", "a.byu:9: face uses vertex 6"),
        ("a.dat", "   3   5   2", "   3   6   2", "a.dat:10: face uses vertex 6"),
        ("a.off", "5 5 8", "5 2000000000 8", "claims 2,000,000,000 faces"),
        ("a.ply", "face 5", "face 2000000000", "a.ply:8: the header claims 2,000,000,000"),
        ("a.byu", "1 5 5 16", "1 5 2000000000 16", "a.byu:1: the header claims 2,000,000,000"),
        ("a.dat", "\n   5\n", "\n2000000000\n", "a.dat:7: the count of faces is 2,000,000,000"),
        ("a.off", "5 5 8", "5 4 8", "a.off:13: more follows"),
        ("a.ply", "face 5", "face 4", "a.ply:20: more follows"),
        ("a.byu", "5 16\n1 5", "4 16\n1 4", "a.byu:9: more follows"),
        ("a.dat", "\n   5\n", "\n   4\n", "a.dat:12: more follows"),
    ],
)
def test_a_fault_is_told_with_file_line_and_cause(name, old, new, message):
    with pytest.raises(InputError, match=message):
        read_as(name, TEXTS[name].replace(old, new))


@pytest.mark.parametrize("name", ["a.off", "a.ply", "a.byu", "a.dat"])
@pytest.mark.parametrize("count", [4, 6])
def test_a_wrong_count_of_vertices_is_never_read_as_another_shape(name, count):
    old = re.search(r"(?:café\n|vertex |^1 |^   )(5)", TEXTS[name])
    with pytest.raises(InputError):
        read_as(name, TEXTS[name][: old.start(1)] + str(count) + TEXTS[name][old.end(1) :])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.obj", "v 0 0 0\nv 1 0 0\np 1 2\n"),
        ("a.off", "OFF\n1 0 0\n0 0 0\n"),
        ("a.ply", files.PLY_HEADER.format("ascii").replace("face 5", "face 0") + "0 0 0\n" * 5),
        ("a.stl", "solid\nendsolid\n"),
        ("a.stl", files.binary_stl(b"x", count=0)[:84]),
        ("a.dat", "3\n0 0 0\n1 0 0\n0 1 0\n0\n"),
        ("a.gltf", files.gltf(nodes=[{}])),
    ],
)
def test_a_file_with_no_faces_says_so(name, content):
    with pytest.raises(InputError, match=f"{name}: has no faces"):
        read_as(name, content)


# Vertices and faces as stored, and the volume where it is known, from the samples' own list.
SAMPLES = {
    "fandisk.obj": (2877, 5750, 0.679353),
    "spot_triangulated.obj": (2930, 5856, 0.718259),
    "spot_control_mesh.obj": (188, 180, None),
    "suzanne.ply": (1966, 500, None),
    "regr01.obj": (2108, 2710, None),
    "cycloidal.ply": (21384, 43368, None),
    "motor.g": (1710, 1572, None),
    "teapot.g": (1976, 3751, -24.78),
    "negative_indices.obj": (8, 6, 8),
    "wallhole.obj": (92, 13, 1066.67),
    "concave_polygon.obj": (64, 1, None),
    "testmixed.obj": (8, 6, None),
    "sphereWithHole.stl": (855, 285, None),
    "multibody.stl": (96, 32, None),
    "Spider_binary.stl": (4104, 1368, None),
    "angle_block.STL": (2112, 704, 1.14552),
    "comments.off": (8, 6, 12.3168),
    "whitespace.off": (8, 6, 12.3168),
    "cube.ply": (8, 6, 1),
    "cube_binary_starts_with_nl.ply": (8, 6, 1),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_other_programs_files_have_their_published_counts(shared_data, name):
    model = read_as("no suffix", (shared_data / "meshes" / name).read_bytes())
    vertices, faces, known_volume = SAMPLES[name]
    assert (len(model.vertices), len(model.faces)) == (vertices, faces)
    if known_volume:
        assert volume(model) == pytest.approx(known_volume, rel=2e-4)


@pytest.mark.parametrize("name", ["fandisk.obj", "cycloidal.ply", "sphereWithHole.stl"])
def test_trimesh_reads_the_same_triangles(shared_data, name):
    import trimesh

    path = shared_data / "meshes" / name
    model = read_as(name, path.read_bytes())
    theirs = trimesh.load_mesh(path, process=False).triangles
    assert np.array_equal(model.vertices[model.faces.indices].reshape(-1, 3, 3), theirs)


@pytest.mark.parametrize("name", [name for name in EVERY if name != "b.3mf"])
def test_a_fuzzed_file_is_read_or_refused_in_one_line(name):
    reader = next(one for one in FORMATS if name[1:] in one.suffixes).read
    assert fuzz(reader, [EVERY[name]], name=name, rounds=200) > 0
