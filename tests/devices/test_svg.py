import io
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from devices import svg
from devices.paper import Layout, lay_out
from devices.preview import render
from plotter.drawing import Drawing, Layer, Strokes, outline_of
from tests.support.vpype_peer import import_or_skip

SVG, INKSCAPE = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}"
MM = 96 / 25.4
SQUARE = Strokes.from_paths([outline_of((0, 0, 100, 100))])


def scribble(count, seed=0):
    random = np.random.default_rng(seed)
    return Strokes.from_paths(random.random((random.integers(2, 6), 2)) * 100 for _ in range(count))


def read_by_vpype(page):
    vpype = import_or_skip("vpype")
    return vpype.read_multilayer_svg(io.StringIO(svg.write_svg(page).decode()), quantization=0.1)


def paths_in(content):
    data = "".join(path.get("d") for path in ElementTree.fromstring(content).iter(SVG + "path"))
    return [np.array(re.split("[L, ]", part), float).reshape(-1, 2) for part in data.split("M")[1:]]


@pytest.mark.parametrize("paper", ["a4", "letter", "50000x1000"])
def test_vpype_reads_every_stroke_in_order_and_in_true_millimetres(paper):
    page = lay_out(Drawing((Layer("visible", scribble(700)),)), Layout(paper=paper))
    document = read_by_vpype(page)
    assert np.array(document.page_size) / MM == pytest.approx(page.size_mm, rel=1e-6)
    lines = document.layers[1]
    assert [len(line) for line in lines] == np.diff(page.drawing.strokes().offsets).tolist()
    points = np.concatenate(list(lines)) / MM
    upright = np.c_[points.real, page.size_mm[1] - points.imag]
    assert np.allclose(upright, page.drawing.strokes().points, rtol=1e-6, atol=0.002)


def test_each_pen_is_one_layer_with_its_colour_and_width():
    layers = (
        Layer("hidden", SQUARE, pen=3, colour="#123456", width_mm=0.5, dashed=True),
        Layer("visible", scribble(5)),
        Layer("part 7", scribble(2)),
        Layer("nothing", scribble(0), pen=2),
    )
    page = lay_out(Drawing(layers), Layout(scale=0.9))
    read = read_by_vpype(page).layers
    assert {pen: len(lines) for pen, lines in read.items()} == {1: 7, 3: 100}
    assert read[1].property("vp_name") == "1 visible, part 7"
    assert read[3].property("vp_color").as_hex() == "#123456"
    assert read[3].property("vp_pen_width") / MM == pytest.approx(0.5, rel=1e-4)
    assert read[3].length() / MM == pytest.approx(240, rel=1e-3)


@given(st.sampled_from(["<script>", '"/><script>', "]]>&amp;", "a\x03\x00", "\ud800"]) | st.text())
def test_any_name_stays_text(name):
    root = ElementTree.fromstring(svg.write_svg(lay_out(Drawing((Layer(name, SQUARE),)))))
    assert {element.tag for element in root.iter()} <= {
        SVG + tag for tag in ("svg", "defs", "g", "path")
    }
    label = root.find(SVG + "g").get(INKSCAPE + "label")
    assert label == f"1 {name}" if name.isprintable() else len(label) == len(name) + 2


@given(st.integers(0, 99), st.integers(2, 9), st.integers(9, 12))
def test_cutting_into_path_elements_loses_no_segment(seed, usual, most):
    long = Strokes.from_paths([np.random.default_rng(seed).random((2 + seed, 2))])
    page = lay_out(Drawing((Layer("visible", Strokes.joined([scribble(5, seed), long, SQUARE])),)))
    whole = Strokes.from_paths(paths_in(svg.write_svg(page)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(svg, "POINTS_IN_A_PATH", usual)
        patch.setattr(svg, "MOST_POINTS_IN_A_STROKE", most)
        cut = paths_in(svg.write_svg(page))
    assert max(map(len, cut)) <= most
    assert np.array_equal(Strokes.from_paths(cut).segments(), whole.segments())


def test_ink_on_the_very_edge_of_the_sheet_is_written():
    page = lay_out(Drawing.from_segments([[(0, 0), (0.297, 0.21)]]), Layout(margin_mm=0))
    assert b'd="M0,210L297,0"' in svg.write_svg(page)


def test_the_preview_shows_what_another_renderer_makes_of_the_svg(oracle):
    layers = (Layer("visible", scribble(20)), Layer("other", SQUARE, pen=2, width_mm=2))
    page = lay_out(Drawing(layers), Layout(paper="320x200"))
    command = [oracle("rsvg-convert"), "--width=1600", "--height=1000", "--background-color=white"]
    made = subprocess.run(command, input=svg.write_svg(page), capture_output=True, check=True)
    theirs, ours = (
        255.0 - np.asarray(picture.convert("RGB"))
        for picture in (Image.open(io.BytesIO(made.stdout)), render(page))
    )
    assert np.abs(ours - theirs).sum() < 0.08 * theirs.sum()
