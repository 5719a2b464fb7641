from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.paper import Layout, lay_out
from plotter.drawing import Drawing, box_around, outline_of
from plotter.errors import MasklineError, MasklineWarning


def rectangle(width, height, corner=(0.0, 0.0), **fields):
    return replace(Drawing.from_paths([outline_of((0, 0, width, height)) + corner]), **fields)


def with_layer(drawing, **fields):
    return drawing.with_layers([replace(drawing.layers[0], **fields)])


def ink_box(page):
    return box_around(page.drawing.strokes().points)


def test_a_wide_drawing_fills_a4_within_its_margins():
    page = lay_out(rectangle(2, 1))
    assert (page.paper, page.size_mm, page.scale) == ("a4", (297, 210), 133.5)
    assert ink_box(page) == pytest.approx((15, 38.25, 282, 171.75))
    assert page.pen_down_mm() == pytest.approx(6 * 133.5)


@given(st.floats(0.01, 100), st.integers(-90, 90), st.floats(-1e3, 1e3), st.floats(0, 40))
def test_the_better_orientation_is_chosen_at_any_size(shape, decade, corner, margin):
    unit = 10.0**decade
    drawing = rectangle(shape * unit, unit, (corner * unit, -corner * unit))
    page = lay_out(drawing, Layout(margin_mm=margin))
    either = [Layout(margin_mm=margin, orientation=way) for way in ("landscape", "portrait")]
    assert page.scale == pytest.approx(max(lay_out(drawing, way).scale for way in either), abs=0)
    low, high = np.reshape(ink_box(page), (2, 2))
    assert low.min() == pytest.approx(margin, abs=1e-6)
    assert low + high == pytest.approx(page.size_mm)


def test_a_stated_scale_is_kept():
    page = lay_out(rectangle(1000, 500), Layout(scale=0.1))
    assert ink_box(page) == pytest.approx((98.5, 80, 198.5, 130))


def test_a_drawing_that_fits_exactly_is_not_refused():
    assert lay_out(rectangle(2670, 1800), Layout(scale=0.1)).scale == 0.1


def test_a_scale_that_does_not_fit_is_refused_with_ways_out_that_work():
    drawing = rectangle(3000, 500)
    with pytest.raises(MasklineError, match=r"300.0 × 50.0 mm.*use a3 paper.*at most 0.89 times"):
        lay_out(drawing, Layout(scale=0.1))
    assert lay_out(drawing, Layout(scale=0.1, paper="a3")).scale == 0.1
    assert lay_out(drawing, Layout(scale=0.089)).scale == 0.089


def test_ink_stays_within_a_plotters_reach():
    assert ink_box(lay_out(rectangle(1, 2), reach_mm=(200, 150))) == (55, 48.5, 155, 248.5)


@pytest.mark.parametrize(("width", "paper"), [(100, "a4"), (400, "a3"), (3000, "3031x81")])
def test_true_size_is_kept_on_the_least_paper(width, paper):
    page = lay_out(rectangle(width, 50, in_mm=True))
    assert (page.paper, page.scale) == (paper, 1)


def test_true_size_is_given_up_only_when_asked():
    drawing = rectangle(534, 50, in_mm=True)
    with pytest.raises(MasklineError, match="--fit"):
        lay_out(drawing, Layout(paper="a4"))
    assert lay_out(drawing, Layout(paper="a4", fit=True)).scale == 0.5


def test_a_finished_sheet_is_left_where_it_is():
    page = lay_out(rectangle(50, 20, (30, 40), paper_mm=(210.0, 297.0)))
    assert (page.size_mm, ink_box(page)) == ((210, 297), (30, 40, 80, 60))


def test_the_frame_is_fitted_instead_of_the_ink():
    assert ink_box(lay_out(rectangle(1, 1, frame=(0, 0, 2, 2)))) == (58.5, 15, 148.5, 105)


@pytest.mark.parametrize("fields", [{"frame": (0, 0, 1, 1)}, {"paper_mm": (297.0, 210.0)}])
def test_no_ink_falls_off_the_sheet(fields):
    page = lay_out(rectangle(50, 20, (-30, 0), **fields))
    low, high = np.reshape(ink_box(page), (2, 2))
    assert (low >= 0).all() and (high <= page.size_mm).all()


def test_a_dot_is_centred_and_an_empty_drawing_is_a_blank_sheet():
    assert ink_box(lay_out(Drawing.from_paths([[(7, 7)]]))) == (148.5, 105, 148.5, 105)
    assert lay_out(Drawing.from_paths([])).pen_down_mm() == 0


@pytest.mark.parametrize("colour", ["teal", "#008080", "rgb(0, 128, 128)", "TEAL"])
def test_colours_become_hexadecimal(colour):
    assert lay_out(with_layer(rectangle(1, 1), colour=colour)).drawing.layers[0].colour == "#008080"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"colour": '"><script>'}, "not a colour"),
        ({"colour": "rgb(999, 0, 0)"}, "not a colour"),
        ({"width_mm": -1.0}, "mm wide"),
        ({"width_mm": float("nan")}, "mm wide"),
    ],
)
def test_impossible_pens_are_refused(fields, cause):
    with pytest.raises(MasklineError, match=cause):
        lay_out(with_layer(rectangle(1, 1), **fields))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"paper": "a44"}, "no paper is named"),
        ({"paper": "0x100"}, "no paper is named"),
        ({"margin_mm": -1}, "0 mm or more"),
        ({"margin_mm": 105}, "leaves no room"),
        ({"scale": 0}, "above 0"),
        ({"scale": "1:2"}, "a number above 0"),
        ({"scale": 1e308}, "too large"),
        ({"scale": 1e-308}, "too small"),
        ({"scale": 1e140}, r"is 1e\+140 × 1e\+140 mm"),
        ({"margin_mm": 1e308}, "leaves no room"),
        ({"orientation": "sideways"}, "landscape"),
    ],
)
def test_impossible_layouts_are_refused(fields, cause):
    with pytest.raises(MasklineError, match=cause):
        lay_out(rectangle(1, 1), Layout(**fields))


def test_a_drawing_too_wide_to_measure_is_refused():
    with pytest.raises(MasklineError, match="too large"):
        lay_out(Drawing.from_segments([[(-1e308, 0), (1e308, 0)]]))


@pytest.mark.parametrize(
    ("known", "fields", "news"),
    [
        ({"paper_mm": (297.0, 210.0)}, {"orientation": "portrait"}, "portrait cannot apply"),
        ({"paper_mm": (297.0, 210.0)}, {"margin_mm": 30}, "--margin has no effect"),
        ({"in_mm": True}, {"margin_mm": 30}, "--margin has no effect"),
        ({}, {"fit": True, "scale": 1}, "--fit has no effect"),
        ({}, {"scale": 1e-3}, "is a dot"),
    ],
)
def test_a_setting_that_cannot_apply_earns_a_note(known, fields, news):
    with pytest.warns(MasklineWarning, match=news):
        lay_out(rectangle(50, 20, **known), Layout(**fields))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("known", "fields"),
    [
        ({"paper_mm": (297.0, 210.0)}, {"orientation": "portrait", "fit": True, "margin_mm": 30}),
        ({"in_mm": True}, {"orientation": "portrait"}),
    ],
)
def test_a_setting_that_applies_earns_none(known, fields):
    assert lay_out(rectangle(50, 20, **known), Layout(**fields)).size_mm == (210, 297)
