"""A file of each of our formats, as commit 7aac786 wrote or shipped it, opens whole."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import maskline
from maskline import hull, robot

FILES = Path(__file__).parent / "files"


def holds(new, old):
    """Whether all of the JSON `old` is in `new`, whatever version that has."""
    if isinstance(old, dict):
        return all(key == "version" or (key in new and holds(new[key], old[key])) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("name", ["drawing.json", "true-size.json"])
def test_a_drawing_loses_nothing_when_opened_and_saved(name, tmp_path):
    maskline.save(maskline.load_drawing(FILES / name), tmp_path / name)
    assert holds(json.loads((tmp_path / name).read_text()), json.loads((FILES / name).read_text()))


def test_a_hull_loses_nothing_and_floats_as_it_did(tmp_path):
    ship = hull.load_hull(FILES / "skiff.hull")
    ship.save(tmp_path / "again.hull")
    stored = json.loads((FILES / "skiff.hull").read_text())
    assert holds(json.loads((tmp_path / "again.hull").read_text()), stored)
    assert ship.hydrostatics(10).displacement_tonnes == pytest.approx(0.5982192565736917)


def test_an_interrupted_plot_is_resumed_at_its_step(run):
    shutil.copy(FILES / "job.journal", "job.journal")
    options = ("--port", "virtual", "--journal", "job.journal", "--resume", "--json")
    report = json.loads(run("plot", FILES / "job.hpgl", *options).out)
    assert (report["first_step"], report["steps"], report["paper"]) == (67, 149, "a4")


def test_a_plotter_profile_gives_the_same_instructions(run):
    options = ("--plotter", FILES / "cutter.toml", "--paper", "600x300", "--json")
    report = json.loads(run("convert", FILES / "line.json", *options, "-o", "cut.hpgl").out)
    assert Path("cut.hpgl").read_bytes() == (FILES / "cutter.hpgl").read_bytes()
    assert report["plot_seconds"] == pytest.approx(12.642, rel=1e-3)


def test_a_loft_has_its_components_and_size():
    model = maskline.load(FILES / "petrel.loft")
    assert model.object_names == ("fuselage", "canopy", "intake", "wing", "tailplane", "fin")
    np.testing.assert_allclose(model.bounds, [[0, -4.6, -0.9248], [11, 4.6, 2.5]], atol=0.01)


def test_a_scene_has_its_parts_and_joints():
    scene = robot.load_scene(FILES / "cell.scene")
    assert dict(scene.start) == {"waist": 0, "shoulder": 70, "elbow": -80, "wrist": -80, "grip": 0}
    model = scene.model(scene.start)
    assert (len(model.object_names), len(model.faces)) == (23, 820)
    np.testing.assert_allclose(model.bounds, [[-250, -560, -40], [700, 640, 760]])


def test_a_program_keeps_its_moves_and_remarks(tmp_path):
    program = robot.Program.load(robot.load_scene(FILES / "cell.scene"), FILES / "pick.moves")
    assert program.pose() == {
        "waist": -28.5,
        "shoulder": 36,
        "elbow": -89,
        "wrist": -37,
        "grip": 19,
    }
    program.save(tmp_path / "again.moves")
    _, *stored = (FILES / "pick.moves").read_text().splitlines()
    assert (tmp_path / "again.moves").read_text().splitlines()[1:] == stored
