import io

import numpy as np
import pytest
from PIL import Image, ImageColor

from devices.paper import Layout, lay_out
from devices.preview import write_png
from plotter.drawing import Drawing, Layer, Strokes

PER_MM = 10


def picture_of(*layers, **options):
    page = lay_out(Drawing(layers, paper_mm=(160.0, 100.0)))
    return np.asarray(Image.open(io.BytesIO(write_png(page, **options))).convert("RGB"))


def layer_of(segments, **fields):
    return Layer("visible", Strokes.from_segments(segments), **fields)


@pytest.mark.parametrize("degrees", [0, 0.05, 17, 45, 90, 133, 260])
@pytest.mark.parametrize("width", [0.1, 0.3, 4])
def test_a_line_covers_the_area_that_its_nib_sweeps_at_any_angle(degrees, width):
    start = np.array([80.03, 50.02])
    end = start + 40 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    ink = 1 - picture_of(layer_of([[start, end]], width_mm=width))[..., 0] / 255
    assert ink.sum() / PER_MM**2 == pytest.approx(40 * width + np.pi * width**2 / 4, rel=0.05)


def test_a_dot_shows_in_its_place_and_colour_with_y_up():
    picture = picture_of(layer_of([[(10, 90), (10, 90)]], colour="#1565c0", width_mm=1))
    assert tuple(picture[100, 100]) == (0x15, 0x65, 0xC0)
    assert np.argwhere(picture.min(axis=2) < 255).mean(axis=0) == pytest.approx((99.5, 99.5))


def test_pen_up_moves_show_only_when_asked():
    layer = layer_of([[(10, 10), (10, 50)], [(90, 50), (90, 10)]])
    red, _, blue = picture_of(layer, pen_up=True)[500, 500].astype(int)
    assert red > blue + 80
    assert (picture_of(layer)[:, 200:800] == 255).all()


def test_many_crossing_pens_keep_their_colours_and_the_paper_stays_white():
    colours = [f"hsl({hue}, 90%, 40%)" for hue in range(0, 360, 12)]
    layers = [
        layer_of([[(5 + 5 * n, 5), (5 + 5 * n, 20)], [(5 * n, 30), (150 - 4 * n, 95)]], colour=c)
        for n, c in enumerate(colours)
    ]
    picture = picture_of(*layers).astype(int)
    assert np.abs(picture[900, 50:1501:50] - [ImageColor.getrgb(c) for c in colours]).max() < 12
    assert (picture[:20] == 255).all()


def test_a_blank_sheet_is_white_and_prints_at_the_papers_size():
    page = lay_out(Drawing(()), Layout(paper="a3"))
    picture = Image.open(io.BytesIO(write_png(page, pen_up=True)))
    assert np.array(picture.size) / picture.info["dpi"] * 25.4 == pytest.approx((420, 297), abs=0.2)
    assert picture.convert("L").getextrema() == (255, 255)
