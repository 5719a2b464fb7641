"""The main job, as a user runs it."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import maskline
from legacy_inputs.meshes.obj import write_obj
from plotter.shapes import box
from tests.support.folders import EXAMPLES
from tests.support.hpgl import length, read_segments

VIEW = ("--azimuth", 30, "--elevation", 25)
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"


@pytest.fixture
def cube(run):
    Path("cube.obj").write_bytes(write_obj(box()))
    return "cube.obj"


@pytest.mark.parametrize(
    ("plane", "span"), [("x=5", "0 to 1"), ("-z=-3", "-1 to 0"), ("1,1,1=4", "0 to 3")]
)
def test_a_cut_that_misses_the_model_says_where_the_model_lies(run, cube, plane, span):
    assert f"lies from {span} along" in run("draw", cube, f"--cut={plane}", "-o", "a.svg").err
    assert run("draw", cube, "--cut", "x=0.5", "-o", "a.svg").err == ""


def test_a_name_too_long_for_the_system_is_refused_wherever_it_is_given(run, cube):
    name = "a" * 300
    assert name in run("draw", name, "--memory", "1GB", "-o", "a.svg").refusal()
    assert name in run("draw", cube, "--plotter", name, "-o", "a.svg").refusal()


def test_all_outputs_and_the_report_agree(run, cube):
    outcome = run("draw", cube, *VIEW, "-o", "a.json", "-o", "a.hpgl", "-o", "a.svg", "--json")
    report = json.loads(outcome.out)
    assert length(maskline.load_drawing("a.json").segments()) == pytest.approx(7.2521, abs=1e-4)
    assert (report["faces"], report["strokes"]) == (6, 2)
    assert report["pen_down_mm"] == pytest.approx(7.2521 * report["scale"], rel=1e-4)
    plotted_mm = length(read_segments(Path("a.hpgl").read_bytes())) / 40.2
    assert plotted_mm == pytest.approx(report["pen_down_mm"], rel=1e-3)
    assert ElementTree.parse("a.svg").getroot().get("width").endswith("mm")


def test_json_keeps_hidden_lines_whole_in_their_own_layer(run, cube):
    assert run("draw", cube, *VIEW, "--hidden", "dashed", "-o", "a.json").status == 0
    stored = json.loads(Path("a.json").read_text())
    assert (stored["format"], stored["version"]) == ("maskline-drawing", 1)
    assert [(one["name"], one["pen"]) for one in stored["layers"]] == [
        ("visible", 1),
        ("hidden", 2),
    ]
    hidden = maskline.load_drawing("a.json").layer("hidden").strokes.segments()
    assert length(hidden) == pytest.approx(2.4174, abs=1e-4)


def test_a_stated_scale_is_kept_or_refused(run, cube):
    front = ("draw", cube, "--view", "front", "--units", "m", "--json")
    assert json.loads(run(*front, "--scale", "1:10").out)["pen_down_mm"] == pytest.approx(400)
    assert "500" in run(*front, "--scale", "1:2").refusal()


def test_every_sample_mesh_draws(run, shared_data):
    paths = [path for path in (shared_data / "meshes").glob("*.*") if path.suffix != ".md"]
    assert len(paths) >= 20
    for path in paths:
        outcome = run("draw", path, "-o", "a.svg", "-o", "a.hpgl", "--json")
        assert outcome.status == 0, outcome.err
        assert json.loads(outcome.out)["pen_down_mm"] > 100, path


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("a.obj", TRIANGLE + "f 1 2 4\n", (), r"a\.obj:4: .*vertex 4"),
        ("a.obj", TRIANGLE + "v nan 0 0\nf 1 2 4\n", (), r"a\.obj:4: .*nan"),
        ("a.obj", TRIANGLE, (), r"a\.obj: .*no faces"),
        ("a.obj", "", (), r"a\.obj: is empty"),
        ("a.off", "OFF\n3 2000000000 0\n0 0 0\n1 0 0\n0 1 0\n", (), r"a\.off:5: .*2,000,000,000"),
        ("a.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0", (), r"a\.stl:4: .*cut off"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--eye", 1, 1, 1, "--target", 1, 1, 1), "on its target"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("-o", "nowhere/b.svg"), r"nowhere/b\.svg"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("-o", "b.docx"), r"b\.docx: the suffix must be"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--lines", "outlines"), "one of edges"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--azimuth", "nan"), "not a finite number"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--cut", "w=1"), "--cut takes"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--contours", 1e-9, "--contour-axis", "x"), "levels"),
        ("a.obj", TRIANGLE + "f 1 2 3", ("--shading", "cross", "--hatch-spacing", 1e-9), "lines"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_the_output_as_it_was(name, text, options, cause, run):
    Path(name).write_text(text)
    Path("old.svg").write_text("kept")
    assert re.search(cause, run("draw", name, "-o", "old.svg", *options).refusal())
    assert {path.name for path in Path().iterdir()} == {name, "old.svg"}
    assert Path("old.svg").read_text() == "kept"


def test_an_objects_name_stays_text(run):
    Path("a.obj").write_text("o <script>&\x03\n" + TRIANGLE + "f 1 2 3\n")
    assert run("draw", "a.obj", "--pens-by", "object", "-o", "a.svg", "-o", "a.hpgl").status == 0
    assert not any("script" in element.tag for element in ElementTree.parse("a.svg").iter())
    assert b"\x03" not in Path("a.hpgl").read_bytes()


def test_an_empty_view_is_told(run):
    outcome = run("draw", EXAMPLES / "bracket.obj", "--window", 900, 900, 901, 901, "-o", "a.svg")
    assert outcome.status == 0 and "the drawing is empty" in outcome.err


def test_the_demo_draws_and_plots_the_lattice(run):
    assert run("demo").status == 0
    assert len(read_segments(Path("maskline-demo/lattice.hpgl").read_bytes())) > 200
    assert "<path" in Path("maskline-demo/lattice.svg").read_text()
    for name in ("lattice.png", "lattice-plotted.png"):
        assert Image.open(Path("maskline-demo", name)).convert("L").getextrema() == (0, 255)
