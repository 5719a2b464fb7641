"""Every command writes all its files or none, and never over an input."""

import shutil
from pathlib import Path

import pytest

from tests.support.folders import EXAMPLES

TABLE = "x,0,1,2\n0,0,0.2,0.4\n5,1,1.5,2\n10,1,1.5,2\n15,0,0.5,1\n"


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture
def inputs(run):
    Path("c.csv").write_text(TABLE)
    Path("a.hpgl").write_text("IN;SP1;PU0,0;PD400,0,400,400;PU;")
    shutil.copy(EXAMPLES / "house.obj", "a.obj")
    assert run("mesh", "a.obj", "-o", "OBJECT.DAT").status == 0


@pytest.mark.parametrize("link", [None, Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(
    ("command", "name", "alias"),
    [
        ("hull hydrostatics", "c.csv", "b.csv"),
        ("hull offsets", "c.csv", "b.csv"),
        ("draw", "OBJECT.DAT", "b.svg"),
        ("display", "OBJECT.DAT", "b.png"),
    ],
)
def test_an_input_is_never_written_over(run, inputs, command, name, alias, link):
    if link:
        link(Path(alias), name)
    before = folder()
    outcome = run(*command.split(), name, "-o", alias if link else name)
    assert (outcome.status, folder()) == (2, before)
    assert "would be lost" in outcome.err


def test_a_file_that_an_input_names_is_an_input(run, inputs):
    Path("a.gltf").write_text(
        '{"asset": {}, "buffers": [{"uri": "data.stl"}], "meshes": [{"primitives": [{"attributes":'
        '{"POSITION": 0}}]}], "bufferViews": [{"buffer": 0, "byteLength": 36}], "accessors":'
        '[{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}]}'
    )
    Path("data.stl").write_bytes((bytes(14) + b"\x80\x3f") * 3)
    assert "would be lost" in run("mesh", "a.gltf", "-o", "data.stl").refusal()


def test_a_file_may_be_written_again_as_its_own_kind(run, inputs):
    assert run("hull", "fit", "c.csv", "-o", "a.hull").status == 0
    for words in ("hull fair a.hull", "convert a.hpgl", "mesh OBJECT.DAT"):
        assert run(*words.split(), "-o", words.split()[-1]).status == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("words", "failing"),
    [
        ("display a.obj -o a.svg -o full.png", "full.png"),
        ("convert a.hpgl -o a.svg -o full.hpgl", "full.hpgl"),
        ("hull hydrostatics c.csv -o a.svg -o full.csv", "full.csv"),
        ("hull fair c.csv -o a.svg -o full.hull", "full.hull"),
        ("hull curvature c.csv -o a.svg --colour full.png", "full.png"),
    ],
)
def test_all_files_or_none(run, inputs, words, failing):
    Path(failing).symlink_to("/dev/full")
    outcome = run(*words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert not Path("a.svg").exists()


def test_mesh_chooses_the_objects_of_polygons_too(run):
    Path("a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\no a\nf 1 2 3\no b\nf 3 2 1\n")
    assert run("mesh", "a.obj", "--without", "a", "-o", "b.obj").status == 0
    assert Path("b.obj").read_text().endswith("0.0\no b\nf 3 2 1\n")
