"""Sheets that a workshop can use: dimensions, centre lines, sections and the choice of views."""

import json
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely

import maskline
from maskline import Layout, MasklineError, MasklineWarning, Plane, drawing_sheet
from plotter.drawing import box_around
from tests.support.folders import EXAMPLES
from tests.support.parts import arc, plate, rectangle, turned

pytestmark = pytest.mark.filterwarnings("error::plotter.errors.MasklineWarning")
HOUSING = EXAMPLES / "housing.step"
PLATE = plate(rectangle(80, 50), 8, [arc(15, 12, 3), arc(65, 12, 3), arc(40, 30, 8)])


def figures(dimensions, of):
    return sorted((one["value"], one["count"]) for one in dimensions if one["of"] == of)


def words(sheet):
    return [one.text for one in sheet.words]


def assert_nothing_overlaps(sheet):
    """No stroke enters a text's box but its own, and no two boxes meet."""
    boxes = []
    for start, end, top in (one.corners for one in sheet.words):
        boxes.append(shapely.Polygon([start, end, end + top - start, top]))
    assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
    strokes = np.array([shapely.LineString(path) for path in sheet.paths()])
    for box, one in zip(boxes, sheet.words, strict=True):
        touching = strokes[shapely.intersects(strokes, box)]
        assert shapely.contains(box.buffer(1.8), touching).all(), one.text
    width, height = sheet.paper_mm
    assert sheet.bounds() == pytest.approx((15, 15, width - 15, height - 15))


@pytest.mark.parametrize("suffix", [".step", ".stl"])
def test_a_part_of_known_size_is_dimensioned_alike_from_step_and_stl(run, suffix):
    pytest.importorskip("cascadio")
    path = HOUSING
    if suffix == ".stl":
        maskline.save(maskline.load(HOUSING).moved(-300, 70, 11), path := "a.stl")
    report = json.loads(run("sheet", path, "--dimensions", "--json").out)
    told = report["dimensions"]
    assert figures(told, "overall") == [(35, 1), (60, 1), (100, 1)]
    assert figures(told, "hole") == [(4, 1), (5, 1), (6.6, 4), (20, 1), (26, 1)]
    assert (figures(told, "boss"), figures(told, "fillet")) == ([(36, 1)], [(8, 4)])
    assert [value for value, _ in figures(told, "position")] == [10, 10, 21, 22, 30, 50, 55, 90]
    assert figures(told, "step") == [(12, 1)]
    assert {"Ø5 DEEP 8", "Ø26 DEEP 8", "4× Ø6.6 THRU"} <= {one["text"] for one in told}
    assert {one["kind"] for one in told} == {"length", "diameter", "radius"}
    assert report["notes"] == []


def test_a_step_file_in_inches_keeps_its_true_size(run, shared_data):
    pytest.importorskip("cascadio")
    path = shared_data / "more" / "cad" / "base_interface.STEP"
    report = json.loads(run("sheet", path, "--dimensions", "--units", "in", "--json").out)
    sizes = [25.4 * value for value, _ in figures(report["dimensions"], "overall")]
    assert sizes == pytest.approx([4.7625, 599.412, 638.672], abs=0.003)  # Open CASCADE's exact box
    assert figures(report["dimensions"], "hole") == [(0.26, 4), (6, 1)]
    assert report["sheet_scale"] < 0.2


def test_bolts_in_their_holes_draw_no_intersections(shared_data):
    pytest.importorskip("cascadio")
    assembly = maskline.load(shared_data / "more" / "cad" / "as1-oc-214.stp")
    view = maskline.View.named("front")
    lengths = [
        maskline.draw(assembly, view, lines, hidden="dashed").strokes().pen_down_length()
        for lines in ("silhouettes,creases", "silhouettes,creases,intersections")
    ]
    assert lengths[1] == pytest.approx(lengths[0], rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_every_hole_is_told_and_nothing_overlaps(seed):
    random = np.random.default_rng(seed)
    cells = random.choice(35, random.integers(1, 14), replace=False)
    centres = np.c_[cells % 7, cells // 7] * 20 + 12 + random.integers(-2, 3, (len(cells), 2))
    diameters = random.choice([3, 4.5, 6.6, 9, 12], len(cells))
    holes = [arc(*at, size / 2, steps=16) for at, size in zip(centres, diameters, strict=True)]
    part = plate(rectangle(145, 105, 4 * (seed % 2)), random.choice([0.5, 30]), holes)
    cut = Plane((0, 1, 0), centres[0, 1]) if seed % 3 == 0 else None
    between = [[(*centres[0], 0), (145, 105, 0)]]
    projection = ["third", "first"][seed % 2]
    sheet = drawing_sheet(
        part, "Plate", dimensions=True, cut=cut, between=between, projection=projection
    )
    told = sheet.facts["dimensions"]
    assert figures(told, "hole") == list(
        zip(*np.unique(diameters, return_counts=True), strict=True)
    )
    places = sorted([*set(centres[:, 0]), *set(centres[:, 1])])
    assert [value for value, _ in figures(told, "position")] == places
    assert all(one["text"] in words(sheet) for one in told)
    assert_nothing_overlaps(sheet)


def test_a_dimension_line_is_as_long_as_its_figure_says():
    sheet = drawing_sheet(PLATE, "", Layout(scale=1.5), views="top,front", dimensions=True)
    lines = [path for path in sheet.layer("dimensions").strokes.paths() if len(path) == 2]
    lengths = np.array([np.hypot(*(path[1] - path[0])) for path in lines]) / 1.5
    for value in (80, 50, 15, 40, 65, 12, 30, 8):
        assert np.abs(lengths - value).min() < 1e-9


def test_centre_marks_cross_at_the_holes_in_chain_line(tmp_path):
    sheet = drawing_sheet(PLATE, "", Layout(scale=1), views=["top", "front"])
    maskline.save(sheet, tmp_path / "a.dxf")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    circles = document.modelspace().query("CIRCLE[layer=='visible']")
    assert sorted(round(circle.dxf.radius, 4) for circle in circles) == [3, 3, 8]
    middles = sheet.layer("centres").strokes.segments().mean(axis=1)
    assert len(middles) == 6  # the front view does not show the holes
    for circle in circles:
        assert (np.hypot(*(middles - tuple(circle.dxf.center.vec2)).T) < 1e-4).sum() == 2
    assert document.layers.get("centres").dxf.linetype == "CENTER"
    assert (
        len(drawing_sheet(PLATE, "", views="front", hidden="dashed").layer("centres").strokes) == 3
    )
    assert "centres" not in repr(drawing_sheet(PLATE, "", centre_lines=False))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_section_is_one_view_with_no_dashes_and_its_line_on_another(sign):
    settings = {"views": "front,top", "centre_lines": False, "hidden": "dashed"}
    sheet = drawing_sheet(
        PLATE, "", Layout(scale=1), cut=Plane((0, sign, 0), 30 * sign), **settings
    )
    assert [text for text in words(sheet) if "A" in text][:3] == ["SECTION A–A", "A", "A"]
    left, bottom, right, top = box_around(sheet.layer("hatch").strokes.points)
    assert (right - left, top - bottom) == pytest.approx((80, 8), abs=1e-3)
    assert not len(sheet.layer("hidden").strokes)
    plan = sheet.layer("visible").strokes.points
    plan = plan[plan[:, 1] > top + 1]
    assert np.ptp(plan, axis=0) == pytest.approx((80, 50))  # whole
    ((start, end),) = sheet.layer("centres").strokes.segments()
    assert start[1] == pytest.approx(end[1]) == plan[:, 1].min() + 30
    shafts = [path for path in sheet.layer("dimensions").strokes.paths()[:4] if len(path) == 2]
    assert [tip[1] > tail[1] for tail, tip in shafts] == [True, True]  # as the front view looks


def test_each_cut_has_a_section_though_no_view_faces_it():
    cuts = [Plane((1, 0, 0), 15), Plane((1, 0, 0), 40), Plane((1, 1, 0), 70)]
    sheet = drawing_sheet(PLATE, "", Layout(paper="a3"), cut=cuts)
    for letter in "ABC":
        assert f"SECTION {letter}–{letter}" in words(sheet) and words(sheet).count(letter) == 2
    assert_nothing_overlaps(sheet)


@pytest.mark.parametrize(("projection", "sign"), [("third", 1), ("first", -1)])
def test_the_chosen_views_lie_where_the_projection_puts_them(projection, sign):
    sheet = drawing_sheet(PLATE, "", views="left,front,bottom,back", projection=projection)
    at = {one.text: one.corners[:2].mean(axis=0) for one in sheet.words}
    assert "TOP" not in at and "ISOMETRIC" not in at
    assert (sign * np.diff([at[name][0] for name in ("LEFT SIDE", "FRONT", "BACK")]) > 0).all()
    assert np.sign((at["FRONT"] - at["BOTTOM"]).round(6)).tolist() == [0, sign]


def test_the_pictorial_view_shrinks_so_that_the_others_need_not():
    sheet = drawing_sheet(plate(rectangle(140, 20), 20), "")
    assert sheet.facts["sheet_scale"] == 1
    assert any(text.startswith("ISOMETRIC (1:") for text in words(sheet))


def test_inches_are_stated_in_inches():
    part = turned([(0.1875, 0), (1.25, 0), (1.25, 0.5), (0.1875, 0.5)])
    assert "2.5 × 2.5 × 0.5 in" in words(drawing_sheet(part, "", unit_mm=25.4))
    assert {"inches", "Ø0.375 THRU"} <= set(
        words(drawing_sheet(part, "", unit_mm=25.4, dimensions=True))
    )


def test_the_user_adds_dimensions_from_the_command(run):
    maskline.save(PLATE, "a.stl")
    report = json.loads(run("sheet", "a.stl", "--dimension", "15,12,8", "39,30,8", "--json").out)
    assert [(one["kind"], one["value"], one["view"]) for one in report["dimensions"]] == [
        ("length", 30, "top")
    ]
    assert "0,0,12" in run("sheet", "a.stl", "--dimension", "1,2", "3,4,5").refusal()
    assert "--views" in run("sheet", "a.stl", "--views", "iso", "--dimensions").refusal()
    assert "pictorial" in run("sheet", "a.stl", "--views", "front,inside").refusal()


@pytest.mark.parametrize(
    ("settings", "news"),
    [
        ({"between": [[(0, 0, 0), (80, 50, 8)]]}, "marked TRUE"),
        ({"between": [[(0, 0, 0), (150, 0, 0)]]}, "off the model"),
        ({"dimensions": True, "views": "top"}, "no view shows the size along z"),
        ({"cut": Plane((0, 0, 1), 99)}, "misses"),
        ({"cut": Plane((1, 1, 1), 60)}, "no cutting line"),
        ({"shadows": True, "ground": True}, "--ground has no effect"),
        ({"views": "top", "shading": "hatch"}, "no effect"),
    ],
)
def test_what_a_sheet_cannot_say_earns_a_note(settings, news):
    with pytest.warns(MasklineWarning, match=news):
        drawing_sheet(PLATE, "", **settings)


def test_holes_that_lie_askew_or_are_too_many_earn_a_note():
    with pytest.warns(MasklineWarning, match="3 of the holes lie askew"):
        sheet = drawing_sheet(PLATE.turned(30, "x"), "", dimensions=True)
    assert figures(sheet.facts["dimensions"], "hole") == [(6, 2), (16, 1)]
    sieve = plate(
        rectangle(500, 300), 2, [arc(9 + 8 * n, 9 + 4.7 * n, 1, steps=12) for n in range(60)]
    )
    with pytest.warns(MasklineWarning, match="positions of the holes"):
        assert "60× Ø2 THRU" in words(drawing_sheet(sieve, "", dimensions=True))


@pytest.mark.parametrize(
    "between", [[(0, 0, 0)], [[(1, 1, 1)] * 2], [[(0, 0, np.nan), (1, 1, 1)]], "ab"]
)
def test_a_dimension_needs_two_points(between):
    with pytest.raises(MasklineError, match="two points"):
        drawing_sheet(PLATE, "", between=between)
