import json
import re
from pathlib import Path

import numpy as np
import pytest

import maskline
from devices.paper import lay_out, sheets_of
from maskline import Drawing, Layer, Layout, MasklineError, MasklineWarning
from tests.support.hpgl import length

ELL = Layer("ell", [[(0, 20), (0, 0), (60, 0)]], 1)
TICK = Layer("tick", [[(10, 5), (20, 5)]], 2)
TRUE_SIZE = Drawing((ELL, TICK), in_mm=True)
HPGL = "IN;SP1;PU1000,1000;PD7000,1000;SP2;PU2000,2000;CI400;PU1000,3000;PD1000,4000;"


def box(drawing=TRUE_SIZE, **placing):
    return lay_out(drawing, Layout(**placing)).drawing.bounds()


def test_a_drawing_goes_to_its_corner_and_then_by_its_offset():
    assert box() == (118.5, 95, 178.5, 115)
    assert box(offset_mm=(10, -5)) == (128.5, 90, 188.5, 110)
    assert box(corner="bottom-left") == (15, 15, 75, 35)
    assert box(corner="top-right", margin_mm=10, offset_mm=(-7, 0)) == (220, 180, 280, 200)
    with pytest.raises(MasklineError, match="5 mm over the left edge"):
        box(corner="top-left", offset_mm=(-20, 0))


def test_a_turn_leaves_the_sheet_as_it_was():
    page = lay_out(TRUE_SIZE, Layout(turn_degrees=90))
    assert page.size_mm == (297, 210)
    assert page.drawing.paths()[0].tolist() == [[138.5, 75], [158.5, 75], [158.5, 135]]
    sheet = Drawing((ELL,), paper_mm=(297, 210))
    assert box(sheet, turn_degrees=180) == (237, 190, 297, 210)


def test_copies_keep_a_true_size_or_share_the_sheet():
    page = lay_out(Drawing((ELL, TICK), paper_mm=(297, 210)), Layout(copies=(3, 2)))
    assert (page.pen_down_mm(), page.drawing.bounds()) == (540, (53.5, 82.5, 243.5, 127.5))
    fitted = lay_out(Drawing((ELL,)), Layout(copies=(2, 2)))
    assert fitted.scale == pytest.approx((267 - 5) / 120)
    with pytest.raises(MasklineError, match="has room for"):
        box(copies=(5, 1), paper="a4")


def test_one_pen_falls_where_it_would_among_the_rest():
    unsized = Drawing((ELL, TICK))
    (layer,) = lay_out(unsized, Layout(only_pens=[2], pen_map={2: 5})).drawing.layers
    assert layer.pen == 5
    assert np.array_equal(layer.strokes.points, lay_out(unsized).drawing.layers[1].strokes.points)
    with pytest.raises(MasklineError, match="pens are 1, 2"):
        box(only_pens=[3])
    with pytest.warns(MasklineWarning, match="pen 4"):
        box(pen_map={4: 1})


@pytest.mark.parametrize(
    "wrong",
    [{"copies": (0, 1)}, {"copies": 3}, {"offset_mm": "a"}, {"corner": []}, {"pen_map": [1]}],
)
def test_a_wrong_keyword_is_refused(wrong):
    with pytest.raises(MasklineError):
        Layout(**wrong)


def ink_of(path):
    return {layer.pen: layer.strokes.segments() for layer in maskline.load_drawing(path).layers}


@pytest.mark.parametrize("command", [("convert",), ("plot", "--port", "virtual")])
@pytest.mark.parametrize("source", ["a.hpgl", "a.svg"])
def test_a_finished_file_is_moved_by_just_the_offset(run, command, source):
    Path("a.hpgl").write_text(HPGL)
    run("convert", "a.hpgl", "-o", "a.svg")
    assert run(*command, source, "-o", "whole.hpgl").status == 0
    placing = ("--offset", 12.5, -3, "--only-pen", 2, "--map-pen", "2=4")
    assert run(*command, source, *placing, "-o", "part.hpgl").err == ""
    whole, part = ink_of("whole.hpgl"), ink_of("part.hpgl")
    assert list(part) == [4]
    assert part[4] == pytest.approx(whole[2] + (12.5, -3), abs=0.08)  # 40.2 units a mm
    assert ("CI400" in Path("part.hpgl").read_text()) == (source == "a.hpgl")


@pytest.mark.parametrize("seed", range(3))
def test_split_sheets_join_at_their_crosses_into_the_whole(seed):
    whole = Drawing.from_segments(np.random.default_rng(seed).uniform(0, 100, (30, 2, 2)))
    parts = []
    for name, sheet in sheets_of(whole, Layout(split=True, scale=6)).items():
        crosses = sheet.layer("marks").strokes.segments()[:8].mean(axis=1)
        row, column = map(int, re.findall(r"\d+", name))
        corner = np.ptp(crosses, axis=0) * (column, row) - crosses.min(axis=0)
        parts.append(sheet.layer("visible").strokes.segments() + corner)
    joined, given = np.concatenate(parts), 6 * whole.segments()
    assert length(joined) == pytest.approx(length(given))
    ends, wanted = (one.reshape(-1, 2) - one.min(axis=(0, 1)) for one in (joined, given))
    assert np.linalg.norm(wanted[:, None] - ends, axis=2).min(axis=1).max() < 1e-9


def test_the_commands_write_and_plot_the_same_sheets(run):
    maskline.save(TRUE_SIZE, "a.json")
    split = ("a.json", "--scale", "10:1", "--split")
    report = json.loads(run("convert", *split, "-o", "a.hpgl", "-o", "a.pdf", "--json").out)
    assert report["sheets"] == len(report["files"]) - 1 == 4
    assert run("plot", *split, "--page", 2, "--port", "virtual", "-o", "b.hpgl").status == 0
    assert ink_of("b.hpgl")[1] == pytest.approx(ink_of(report["files"][2])[1])
    assert "page 1 of 4" in run("plot", *split, "--dry-run").err
    assert "--scale" in run("convert", "a.json", "--split", "--fit").refusal()
