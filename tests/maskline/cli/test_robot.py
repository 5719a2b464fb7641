import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from maskline.cli.robot import command
from tests.support.robots import AT_POST, CRANE, EXAMPLES


@pytest.fixture
def robot(run):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    Path("crane.scene").write_text(CRANE)
    return lambda words: run("robot", *words.split())


def test_every_command_has_an_example(robot):
    for name in command.commands:
        assert f"maskline robot {name}" in robot(f"{name} --help").out.split("Example:")[1]


def test_the_example_is_clear_and_can_be_listed(robot):
    assert robot("check cell.scene pick.moves").out == "all 9 moves are clear\n"
    assert "upper_arm" in robot("info cell.scene").out
    assert "-28.5°" in robot("list cell.scene pick.moves").out
    assert json.loads(robot("info crane.scene --json").out)["joints"][1]["low"] == -120


def test_a_refusal_is_one_line_and_a_full_report(robot):
    outcome = robot("check crane.scene --pose swing -10 --joint swing --to 170 --json")
    assert "bar meets post" in outcome.refusal()
    refused = json.loads(outcome.out)["refused"]
    assert (refused["contact"]["amount"], refused["safe"]) == (pytest.approx(AT_POST + 10), 87.31)
    assert robot("check crane.scene --joint swing --to 170 --ignore post bar").status == 0


def test_edits_change_the_file_unless_they_are_refused(robot):
    for edit in ("add @ swing --by -30", "insert @ 1 lift --to 200", "change @ 2 swing --to 180"):
        assert robot(edit.replace("@", "crane.scene a.moves")).status == 0
    before = Path("a.moves").read_text()
    assert before.endswith("move lift to 200\nmove swing to 180\n")
    assert "bar meets post" in robot("delete crane.scene a.moves 1").refusal()
    assert Path("a.moves").read_text() == before
    assert robot("delete crane.scene a.moves 2").out == "deleted move 2\n"


def test_each_joint_takes_the_amount_that_comes_in_its_turn(robot):
    move = "--pose lift 10 --joint swing --to 170 --joint lift --by 1"
    refused = json.loads(robot(f"check crane.scene {move} --json").out)["refused"]
    assert [(one["joint"], one["to"]) for one in refused["joints"]] == [
        ("swing", 170),
        ("lift", 11),
    ]
    assert refused["safe_move"] == {"swing": 77.31, "lift": 0.45}
    assert robot(f"draw crane.scene {move} -o a.svg").status == 0
    assert robot("add crane.scene a.moves lift --to 290 --joint swing --by 180").status == 0
    assert (
        robot("insert crane.scene a.moves 2 --joint swing --by 1 --joint lift --by 2").status == 0
    )
    assert "and  swing" in robot("list crane.scene a.moves").out
    report = json.loads(robot("send crane.scene a.moves --emulate --timeout 3600 --json").out)
    assert report["pose"] == {"lift": 292, "swing": 181}


def test_a_clearance_refuses_a_move_that_only_comes_near(robot):
    assert robot("check crane.scene --joint swing --to 76").status == 0
    assert "clearance of post" in robot("check crane.scene --joint swing --to 76 --clearance 3").err


def test_a_move_can_be_drawn_on_every_output(robot):
    suffixes = ("svg", "hpgl", "png", "json", "dat", "vt11", "tek")
    outputs = " ".join(f"-o a.{suffix}" for suffix in suffixes)
    outcome = robot(f"draw cell.scene --joint waist --by 90 --json {outputs}")
    assert json.loads(outcome.out)["refused"]["contact"]["fixed_part"] == "lamp/pole"
    assert all(Path(f"a.{suffix}").stat().st_size > 1000 for suffix in suffixes)
    layers = json.loads(Path("a.json").read_text())["layers"]
    assert [layer["name"] for layer in layers] == ["visible", "contact", "ghosts"]


@pytest.mark.parametrize(
    ("options", "pens"),
    [
        ("--hidden dashed", {"visible": 1, "hidden": 4, "contact": 2, "ghosts": 3}),
        ("--pen ghosts=4 --pen contact=5,red", {"visible": 1, "contact": 5, "ghosts": 4}),
        ("--wire-frame --pen visible=6", {"visible": 6, "contact": 2, "ghosts": 3}),
    ],
)
def test_each_layer_of_a_move_has_its_own_pen(robot, options, pens):
    assert robot(f"draw crane.scene --joint swing --by 170 {options} -o a.json").status == 0
    layers = json.loads(Path("a.json").read_text())["layers"]
    assert {layer["name"]: layer["pen"] for layer in layers} == pens


def test_a_scale_is_taken_in_the_unit_of_the_scene(robot):
    Path("cm.scene").write_text("units cm\nbox a size 10 10 10")
    report = json.loads(robot("draw cm.scene --scale 1:2 --view top --json").out)
    assert report["pen_down_mm"] == pytest.approx(200)


def test_a_wire_frame_has_the_hidden_edges_too(robot):
    def ink(options):
        return json.loads(robot(f"draw arm.scene --only claw --json {options}").out)["pen_down_mm"]

    assert ink("--wire-frame") > 1.1 * ink("")


def test_a_program_can_be_animated(robot):
    assert robot("animate cell.scene pick.moves --frames 3 --size 99 -o a.gif").status == 0
    assert Path("a.gif").read_bytes().startswith(b"GIF89a")


def test_the_study_shows_what_the_other_methods_miss(robot):
    rows = json.loads(robot("study --turns 25 --step 20 --json").out)["rows"]
    missed = {(row["family"], row["method"]): row["missed"] for row in rows}
    assert missed["unlike sizes", "thesis"] > 0
    assert missed["thin obstacles", "every 20°"] > 0
    assert all(row["false_alarms"] == 0 for row in rows if row["family"] != "grid ties")


def test_a_program_can_be_taught_through_a_pipe(robot, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("add swing by 170\nsafe\nsave\nadd lift by 1\n"))
    outcome = robot("teach crane.scene a.moves --no-window")
    assert "bar meets post" in outcome.out
    assert Path("a.moves").read_text().endswith("move swing by 77.31\n")
    assert "a-unsaved-1.moves" in outcome.err


def test_a_program_reaches_a_controller_in_another_process(robot):
    words = [sys.executable, "-m", "maskline", "robot", "emulate", "cell.scene"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, **pipes) as emulator:
        try:
            port = emulator.stdout.readline().strip()
            first, again = (
                robot(f"send cell.scene pick.moves --port {port} --timeout 3600") for _ in "12"
            )
        finally:
            emulator.terminate()
        assert emulator.stderr.read().count("moved to") == first.out.count("done") == 9
    assert "no move was sent" in again.refusal()


def test_a_program_can_be_sent_with_no_robot(robot):
    report = json.loads(robot("send cell.scene pick.moves --emulate --timeout 3600 --json").out)
    assert (report["moves"], report["pose"]["grip"]) == (9, 19)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("check cell.scene", "give a PROGRAM"),
        ("check pick.moves cell.scene", "not a maskline-scene"),
        ("check cell.scene absent.moves", "absent.moves: cannot be read"),
        ("check cell.scene --joint wiast --by 1", "no joint is named 'wiast'"),
        ("check cell.scene --joint waist --joint waist --by 2", "once"),
        ("check cell.scene --joint waist --by 1 --joint waist --by 2", "waist twice"),
        ("check cell.scene --joint waist --by 1 --by 2", "once for each joint"),
        ("check cell.scene --joint waist --by 1 --clearance -1", "0 or more"),
        ("check cell.scene --joint waist --by 1 --pose grip 1 --pose grip 2", "two values"),
        ("add cell.scene a.moves", "give a JOINT"),
        ("check cell.scene --joint waist", "either --by"),
        ("check cell.scene pick.moves --ignore hand lmap", "no link is named"),
        ("draw cell.scene --pose waist 900", "its limits are"),
        ("draw cell.scene pick.moves --move 10", "from 1 to 9"),
        ("draw cell.scene pick.moves --move 1 --ghosts -1", "ghosts"),
        ("animate cell.scene -o a.gif", "no moves"),
        ("animate cell.scene pick.moves -o a.mp4", ".gif"),
        ("add cell.scene cell.scene waist --by 1", "not a maskline-program"),
        ("send cell.scene pick.moves", "--port"),
        ("study --step 0", "at least"),
    ],
)
def test_a_mistake_is_one_line(robot, words, cause):
    assert cause in robot(words).refusal()
