"""What a reader leaves out is said, in Python as on the command line."""

import warnings

import pytest

import maskline
from legacy_inputs.source import Source
from plotter.errors import MasklineWarning

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.obj", TRIANGLE + "p 1 2\n", "a.obj: left out 2 single points"),
        ("a.obj", TRIANGLE + "surf 0 1 0 1 1 2 3 1\n", "left out 1 free-form surface:"),
        ("a.off", "OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n1 0\n", "1 single point"),
        ("a.hpgl", "IN;SP1;ZZ;PD400,0;", "a.hpgl: byte 7: skipped ZZ"),
        ("a.hpgl", "IN;SP1;PD400,0;PG;PD0,400;", "page 1 of 2"),
    ],
)
def test_what_is_left_out_earns_a_note(name, text, said):
    load = maskline.load_drawing if name.endswith("hpgl") else maskline.load
    with pytest.warns(MasklineWarning, match=said):
        load(Source(name, text.encode()))


def test_our_own_files_earn_none(tmp_path):
    with warnings.catch_warnings(action="error"):
        model = maskline.load(Source("a.obj", TRIANGLE.encode()))
        for name in ("a.hpgl", "a.json"):
            maskline.save(maskline.draw(model, maskline.View.named("top")), tmp_path / name)
            maskline.load_drawing(tmp_path / name)


def test_lines_that_stl_cannot_hold_earn_one(tmp_path):
    model = maskline.load(Source("a.obj", (TRIANGLE + "l 1 2\n").encode()))
    with pytest.warns(MasklineWarning, match="only faces"):
        maskline.save(model, tmp_path / "a.stl")


def test_a_tolerance_does_nothing_to_polygons():
    with pytest.warns(MasklineWarning, match="no effect"):
        maskline.load(Source("a.obj", TRIANGLE.encode()), tolerance=0.01)
