import json
from pathlib import Path

import numpy as np
import pytest

from devices.paper import Layout
from maskline.loading import load_drawing
from maskline.sheets import drawing_sheet
from plotter import shapes
from plotter.drawing import Drawing, Layer, box_around
from plotter.errors import MasklineError
from plotter.ink.pen_order import order
from plotter.linework.style import Pen
from plotter.model import Model
from plotter.sheets.lettering import letter
from tests.support.folders import BRACKET

BLOCK = shapes.box((500, -900, 70), (560, -860, 90))  # 60 wide, 40 deep and 20 high


def views_of(sheet):
    """The box of each rectangle on a sheet of BLOCK, by its size in millimetres."""
    boxes = [np.array(box_around(path)) for path in order(sheet).layer("visible").strokes.paths()]
    return {tuple(np.round(box[2:] - box[:2], 6).tolist()): box for box in boxes}


def has_lettering(sheet, text):
    """Whether a run of the sheet's points is this text, at some place and size."""
    wanted, points = letter(text).points, sheet.layer("sheet").strokes.points
    runs = np.lib.stride_tricks.sliding_window_view(points @ (1, 1j), len(wanted))
    shapes = [(run - run[..., :1]) for run in (runs, wanted @ (1, 1j))]
    runs, wanted = (one / (np.abs(one).max(axis=-1, keepdims=True) + 1e-30) for one in shapes)
    return bool((np.abs(runs - wanted).max(axis=1) < 1e-6).any())


@pytest.mark.parametrize(("projection", "side"), [("third", 1), ("first", -1)])
def test_views_line_up_at_one_scale_in_either_projection(projection, side):
    sheet = drawing_sheet(BLOCK, "Block", Layout(scale=0.5), projection=projection)
    front, top, right = (views_of(sheet)[size] for size in [(30, 10), (30, 20), (20, 10)])
    assert top[::2] == pytest.approx(front[::2])
    assert right[1::2] == pytest.approx(front[1::2])
    assert np.sign([top[1] - front[1], right[0] - front[0]]).tolist() == [side, side]
    assert has_lettering(sheet, "1:2") and has_lettering(sheet, "Block")
    assert not has_lettering(sheet, "1:1")


@pytest.mark.parametrize("unit_mm", [1e-3, 1, 25.4, 1000])
def test_the_scale_that_is_stated_is_the_scale_that_is_drawn(unit_mm):
    sheet = drawing_sheet(BLOCK, "", Layout(), unit_mm=unit_mm)
    ratio = sheet.facts["sheet_scale"]
    assert has_lettering(sheet, f"{ratio:g}:1" if ratio > 1 else f"1:{1 / ratio:g}")
    assert tuple(round(side * unit_mm * ratio, 6) for side in (60, 20)) in views_of(sheet)


def test_a_model_with_y_up_gives_the_same_sheet():
    lying = BLOCK.replace(vertices=BLOCK.vertices[:, [0, 2, 1]] * (1, 1, -1))
    sheet = drawing_sheet(lying, "", Layout(scale=1), up="y")
    assert {(60, 20), (60, 40), (40, 20)} <= set(views_of(sheet))
    assert has_lettering(sheet, "60 × 40 × 20 mm")


def test_a_flat_model_has_views_with_no_height():
    plate = Model([(0, 0, 0), (60, 0, 0), (60, 40, 0), (0, 40, 0)], [[0, 1, 2, 3]])
    assert {(60, 0), (60, 40), (40, 0)} <= set(views_of(drawing_sheet(plate, "", Layout(scale=1))))


def test_hatching_is_spaced_in_millimetres_of_the_sheet():
    sheet = drawing_sheet(BLOCK, "", Layout(), unit_mm=1000, shading="hatch", hatch_mm=1.5)
    assert hatch_spacing(sheet).min() == pytest.approx(1.5, abs=1e-3)


def test_an_object_has_one_pen_in_all_views_though_some_hide_it():
    parts = [shapes.box((0, 0, 0), (1, 1, 1), "small"), shapes.box((-2, 1, -2), (3, 2, 3), "wall")]
    roof = shapes.box((-2, -2, 3), (3, 2, 4), "roof")
    pens = {"sheet": Pen(7, width_mm=0.5)}
    model = Model.merged([*parts, roof])
    sheet = drawing_sheet(model, "", Layout(), pens_by="object", hidden="dashed", pens=pens)
    assert sorted(layer.pen for layer in sheet.layers) == [1, 2, 3, 4, 7]
    assert (sheet.layer("hidden").pen, sheet.layer("sheet").width_mm) == (4, 0.5)


def test_a_scale_that_does_not_fit_is_refused_with_one_that_does():
    with pytest.raises(MasklineError, match="a4 paper at 5:1: use larger paper, or the scale 2:1"):
        drawing_sheet(BLOCK, "", Layout(scale=5))


@pytest.mark.parametrize("paper", ["a4", "a3", "letter"])
def test_the_command_keeps_a_sheet_within_the_plotters_reach(run, paper):
    outputs = ["-o", "a.hpgl", "-o", "a.json", "--json"]
    outcome = run("sheet", BRACKET, "--paper", paper, "--scale", "1:2.5", *outputs)
    assert json.loads(outcome.out)["sheet_scale"] == 0.4
    layers = json.loads(Path("a.json").read_text())["layers"]
    assert {layer["name"] for layer in layers} == {"visible", "tangents", "centres", "sheet"}
    assert Path("a.hpgl").read_bytes().startswith(b"IN;")


def test_a_title_is_only_ever_strokes(run):
    run("sheet", BRACKET, "--title", "<script>\x03PG;", "-o", "a.svg", "-o", "a.hpgl")
    assert "script" not in Path("a.svg").read_text()
    assert b"\x03" not in Path("a.hpgl").read_bytes()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--field", "brass"], "Material=brass"),
        (["--scale", "1:1"], "do not fit"),
        (["--paper", "50x50"], "no room"),
        (["--scale", "1e99"], "do not fit"),
        (["--scale", "1e308"], "scale"),
        (["--paper", "11x17"], "17x11in"),
    ],
)
def test_the_command_refuses_in_one_line_and_writes_nothing(run, options, cause):
    assert cause in run("sheet", BRACKET, *options, "-o", "a.svg").refusal()
    assert not Path("a.svg").exists()


def hatch_spacing(sheet):
    segments = sheet.layer("hatch").strokes.segments()
    (dx, dy) = segments[0, 1] - segments[0, 0]
    return np.diff(np.unique(np.round(segments[:, 0] @ (dy, -dx) / np.hypot(dx, dy), 4)))


def test_an_aircrafts_sheet_obeys_the_same_options(run):
    def three_view(*options):
        petrel = BRACKET.with_name("petrel.loft")
        outcome = run("aircraft", "three-view", petrel, "--tolerance", 0.01, *options, "--json")
        return json.loads(outcome.out)["sheet_scale"]

    hatched = ["--shading", "hatch", "--hatch-spacing", 2, "--light", 0, 0, -1, "--order", "none"]
    assert three_view("--fit") > three_view("--pen", "sheet=3", *hatched, "-o", "a.json")
    sheet = load_drawing("a.json")
    assert sheet.layer("sheet").pen == 3
    side = sheet.layer("hatch").strokes.segments()
    side = side[(side[:, 0] > np.array(sheet.paper_mm) * (0.5, 0.55)).all(axis=1)]
    gaps = hatch_spacing(Drawing([Layer("hatch", side)]))
    assert gaps[gaps > 0.01].min() == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("target", ["b.svg", "b.tek"])
def test_an_orientation_that_cannot_apply_earns_a_note(run, target):
    assert run("sheet", BRACKET, "--orientation", "landscape", "-o", "a.json").err == ""
    outcome = run("convert", "a.json", "--orientation", "portrait", "-o", target, "--json")
    assert "--orientation" in json.loads(outcome.out)["notes"][0]
