"""An option is obeyed, refused or noted, on every command that takes it."""

import json
import shutil
from pathlib import Path

import pytest

import maskline
from tests.support.folders import CASES, EXAMPLES, ROOT

STEP, COLLADA = CASES / "cad" / "plate-in-inches.step", CASES / "robots" / "tetra.dae"
GLTF, HPGL = CASES / "readers" / "morphed.gltf", CASES / "hpgl" / "bezier.hpgl"
BRACKET, WING = EXAMPLES / "bracket.obj", CASES / "aircraft" / "cranked-wing.wgs"


def report_of(run, *words):
    outcome = run(*words, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("path", "command", "key"),
    [
        (STEP, ["draw"], "pen_down_mm"),
        (COLLADA, ["draw"], "pen_down_mm"),
        (COLLADA, ["draw", "--memory", "50MB"], "pen_down_mm"),
        (COLLADA, ["plot", "--dry-run"], "size_mm"),
        (COLLADA, ["sheet"], "scale"),
    ],
)
def test_a_file_of_true_size_keeps_it_in_any_unit(run, path, command, key):
    words = (*command, path, "--scale", "1:2" if path == STEP else "1:20")
    usual, told = report_of(run, *words), report_of(run, *words, "--units", "in")
    assert told[key] == pytest.approx(usual[key], rel=1e-3)
    assert told["notes"] == usual["notes"]


def test_each_of_several_models_comes_to_the_unit(run):
    alone = report_of(run, "draw", COLLADA)["bounds"]
    Path("dot.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    both = report_of(run, "draw", COLLADA, "dot.obj", "--units", "in", "--scale", "1:20")["bounds"]
    assert both[1] == pytest.approx([side / 25.4 for side in alone[1]])


@pytest.mark.parametrize(
    ("command", "key"), [(["draw"], "pen_down_mm"), (["plot", "--dry-run"], "size_mm")]
)
def test_units_overrule_gltf_with_a_note(run, command, key):
    usual = report_of(run, *command, GLTF, "--scale", "1:50")
    told = report_of(run, *command, GLTF, "--scale", "1:500", "--units", "cm")
    assert told[key] == pytest.approx(usual[key])
    assert "enlarges 10 times" in told["notes"][0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["draw", BRACKET, "--units", "in"], "--units has no effect without --scale"),
        (["draw", BRACKET, "--show-pen-up", "-o", "a.svg"], "--show-pen-up has no effect"),
        (["aircraft", "wire", WING, "--units", "in"], "--units has no effect"),
        (["convert", HPGL, "--units", "cm", "--scale", "1:10"], "enlarges 10 times"),
        (["plot", HPGL, "--dry-run", "--units", "in"], "--units has no effect"),
        (["plot", HPGL, "--dry-run", "--margin", "30"], "--margin has no effect"),
        (["plot", HPGL, "--dry-run", "--orientation", "portrait"], "--orientation has no effect"),
        (["plot", HPGL, "--dry-run", "--tolerance", "0.1"], "tolerance has no effect"),
        (["plot", HPGL, "--dry-run", "--plotter", "grbl", "--speed", "1e-5"], "the nearest"),
        (["display", HPGL, "--roll", "20", "-o", "a.svg"], "is already drawn"),
    ],
)
def test_an_idle_option_earns_a_note(run, words, said):
    assert any(said in note for note in report_of(run, *words)["notes"])


@pytest.mark.parametrize("option", [["--lens", "24"], ["--roll", "20"]])
def test_a_hull_is_seen_through_a_lens_or_rolled_from_its_usual_side(run, option):
    net = ("hull", "net", ROOT / "tests" / "release" / "files" / "skiff.hull")
    alone = report_of(run, *net, *option)["pen_down_mm"]
    assert alone == pytest.approx(
        report_of(run, *net, *option, "--view", "isometric")["pen_down_mm"]
    )
    assert alone != pytest.approx(report_of(run, *net)["pen_down_mm"])


def test_a_split_sheet_does_not_take_the_place_of_the_input(run):
    run("draw", BRACKET, "-o", "poster-r1c1.svg")
    shutil.copy("poster-r1c1.svg", "kept")
    outcome = run("convert", "poster-r1c1.svg", "--split", "--paper", "a5", "-o", "poster.svg")
    assert "would be lost" in outcome.refusal()
    assert [path.name for path in Path().glob("*.svg")] == ["poster-r1c1.svg"]
    assert Path("poster-r1c1.svg").read_bytes() == Path("kept").read_bytes()


def test_a_vast_offset_of_hpgl_is_refused_in_one_line(run):
    assert "offset" in run("convert", HPGL, "--offset", "1e99", "0", "-o", "a.hpgl").refusal()


def test_each_of_a_list_of_drawings_is_split(tmp_path):
    drawing, layout = maskline.draw(BRACKET), maskline.Layout(scale=3, split=True)
    maskline.save(drawing, tmp_path / "one.pdf", layout=layout)
    maskline.save([drawing], tmp_path / "list.pdf", layout=layout)
    one, listed = (
        (tmp_path / f"{n}.pdf").read_bytes().count(b"/Contents") for n in ("one", "list")
    )
    assert one == listed > 1


def test_a_plots_log_does_not_take_the_place_of_its_profile(run):
    shutil.copy(ROOT / "tests" / "release" / "files" / "cutter.toml", "my.toml")
    before = Path("my.toml").read_bytes()
    outcome = run("plot", HPGL, "--plotter", "my.toml", "--port", "virtual", "--log", "my.toml")
    assert "would be lost" in outcome.refusal()
    assert Path("my.toml").read_bytes() == before
