import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from plotter.drawing import Drawing, Layer, Strokes, box_around, outline_of
from plotter.errors import MasklineError
from plotter.sheets.composing import Label, Panel, compose_sheet
from plotter.sheets.title_block import projection_symbol, title_block

sizes = st.tuples(st.floats(0.1, 10), st.floats(0.1, 10))


def panel(size, name="visible", **fields):
    return Panel(Drawing((Layer(name, Strokes.from_paths([outline_of((0, 0, *size))])),)), **fields)


@settings(max_examples=40)
@given(st.lists(sizes, min_size=4, max_size=4), st.sampled_from(["a5", "a4", "a0", "900x200"]))
def test_views_stay_inside_the_border_and_clear_of_all_else(shapes, paper):
    panels = [panel(size, str(n), caption="VIEW") for n, size in enumerate(shapes)]
    sheet = compose_sheet([panels[:2], panels[2:]], "Title", paper=paper, projection="first")
    width, height = sheet.paper_mm
    assert sheet.bounds() == pytest.approx((15, 15, width - 15, height - 15))
    views = [shapely.box(*box_around(sheet.layer(str(n)).strokes.points)) for n in range(4)]
    form = shapely.MultiLineString(sheet.layer("sheet").strokes.paths())
    assert shapely.union_all(views).area == pytest.approx(sum(view.area for view in views))
    assert shapely.distance(form, views).min() > 1


@pytest.mark.parametrize(
    ("width", "standard", "fine"), [(200, 1, 1.2), (260, 1 / 2, 1 / 1.1), (3000, 1 / 15, 1 / 12)]
)
def test_the_scale_is_the_largest_that_fits(width, standard, fine):
    rows = [[panel((width, width / 10))]]
    assert compose_sheet(rows, "").facts["sheet_scale"] == pytest.approx(standard)
    assert compose_sheet(rows, "", any_scale=True).facts["sheet_scale"] == pytest.approx(fine)


def test_a_tall_view_turns_the_sheet_upright():
    assert compose_sheet([[panel((10, 200))]], "", scale=1).paper_mm == (210, 297)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_a_label_keeps_its_size_and_follows_its_point(scale):
    label = Label("H", (50, 50), height_mm=4)
    sheet = compose_sheet([[panel((100, 100), labels=[label])]], "", scale=scale)
    middle = np.reshape(box_around(sheet.layer("visible").strokes.points), (2, 2)).mean(axis=0)
    points = sheet.layer("sheet").strokes.points
    near = points[np.abs(points - middle).max(axis=1) < 5] - middle
    assert box_around(near)[1::2] == pytest.approx((-2, 2))


@settings(max_examples=25)
@given(st.text(max_size=300), st.lists(st.tuples(st.text(), st.text()), max_size=6))
def test_no_text_runs_out_of_the_title_blocks_sides(title, fields):
    left, _, right, _ = box_around(title_block(title * 5, fields, "third").strokes().points)
    assert (left, right) == pytest.approx((-130, 0), abs=1e-9)


@pytest.mark.parametrize(("projection", "faces_circles"), [("third", True), ("first", False)])
def test_the_cones_narrow_end_faces_its_circles_only_in_third_angle(projection, faces_circles):
    cone, circle, *_ = projection_symbol(projection).paths()
    nearest = cone[np.argmin(np.abs(cone[:, 0] - circle[:, 0].mean()))]
    assert (abs(nearest[1]) < cone[:, 1].max()) == faces_circles


def test_a_sheet_without_views_is_refused():
    with pytest.raises(MasklineError, match="at least one view"):
        compose_sheet([[None]], "")
