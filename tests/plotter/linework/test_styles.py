"""Sections, contours, hatching and pens."""

import math

import numpy as np
import pytest
import shapely

import maskline
from maskline import Layout, Light, MasklineError, Model, Pen, Plane, View
from plotter.shapes import box, cylinder, torus
from tests.support.coverage import doubled, length

USUAL, TOP = View.parallel(30, 25), View.named("top")
TEN_MM = Layout(scale=10)


def layer(drawing, name):
    return drawing.layer(name).strokes.segments()


def names(drawing):
    return [one.name for one in drawing.layers]


@pytest.mark.parametrize("flip", [1, -1])
def test_a_cut_ring_is_outlined_and_hatched_but_not_its_hole(flip):
    ring = torus(96, 48)
    ring = ring.replace(faces=[face[::flip] for face in ring.faces])
    drawing = maskline.draw(ring, TOP, cut=Plane((0, 0, 1), 0), layout=TEN_MM, hatch_mm=0.5)
    assert length(layer(drawing, "visible")) == pytest.approx(2 * math.pi * 6, rel=1e-3)
    hatch = layer(drawing, "hatch")
    assert length(hatch) * 0.1 == pytest.approx(math.pi * (16 - 4), rel=5e-3)
    assert np.linalg.norm(hatch, axis=2).min() > 1.99


def test_a_cavity_is_not_hatched():
    inner = box((1, 1, 1), (3, 3, 3))
    hollow = Model.merged(
        [box(high=(4, 4, 4)), inner.replace(faces=[f[::-1] for f in inner.faces])]
    )
    drawing = maskline.draw(hollow, TOP, cut=Plane((0, 0, 1), 2), layout=TEN_MM, hatch_mm=0.25)
    assert length(layer(drawing, "hatch")) * 0.05 == pytest.approx(16 - 4, rel=5e-3)


def test_an_open_tube_is_hatched_where_its_loop_closes():
    can = cylinder(1, 40)
    tilt = np.eye(4)
    tilt[:3, :3] = USUAL.axes
    tube = Model(can.vertices, list(can.faces)[:32]).transformed(tilt)
    drawing = maskline.draw(tube, USUAL, [], cut=Plane(tuple(tilt[:3, 2]), 20))
    assert names(drawing) == ["visible", "hatch"]
    assert length(layer(drawing, "visible")) > 3


def test_a_slanting_cut_of_a_cube_is_a_hexagon():
    along_diagonal = View.parallel(45, math.degrees(math.atan(math.sqrt(0.5))))
    drawing = maskline.draw(box(), along_diagonal, [], cut=Plane((1, 1, 1), 1.5))
    assert length(layer(drawing, "visible")) == pytest.approx(6 * math.sqrt(0.5))


def test_contours_lie_at_multiples_of_the_step_and_are_hidden():
    tower = box((0, 0, 0.1), (1, 1, 2.1))
    drawing = maskline.draw(tower, USUAL, contours=0.5)
    two_sides = sum(np.linalg.norm(USUAL.project(np.eye(3)[:2]), axis=1))
    assert length(layer(drawing, "contours")) == pytest.approx(4 * two_sides)
    level = layer(maskline.draw(tower, View.named("front"), contours=0.5), "contours")[..., 1]
    assert set(level.round(9).ravel()) == {0.5, 1.0, 1.5, 2.0}


def tone(angle, shading="cross", **settings):
    """The ink on a square of 4 × 4 that is lit from an angle, in full hatchings of 0.5 mm."""
    lamp = Light((math.sin(math.radians(angle)), 0, math.cos(math.radians(angle))))
    settings = {"hatch_mm": 0.5} | settings
    drawing = maskline.draw(
        box(high=(4, 4, 1)), TOP, shading=shading, lights=[lamp], layout=TEN_MM, **settings
    )
    return length(layer(drawing, "hatch")) * 0.05 / 16


def test_hatching_thickens_as_the_light_slants():
    # Darkness is 0.92 - 0.8 cos i, away from the highlight.
    tones = [tone(angle) for angle in (0, 40, 55, 66, 76, 88)]
    assert tones == pytest.approx([0, 0.25, 0.5, 1, 1.5, 2], abs=0.01)
    assert tone(88, "hatch") == pytest.approx(1, abs=0.01)


def test_hatching_is_spaced_for_the_pen():
    wide = {"hatch": Pen(1, width_mm=0.8)}
    assert tone(88, "hatch", hatch_mm=None, pens=wide) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("view", [USUAL, View.perspective((6, 4, 3))])
def test_hatching_is_hidden_exactly(view):
    dark = box()
    screen = [[2, 0.8, 0.8], [2, 1.6, 0.8], [2, 1.6, 1.5], [2, 0.8, 1.5]]
    from_x = [Light(tuple(view.axes[:, 0]), 1.2)]  # so that the screen is white
    model = Model.merged([dark, Model(screen, [range(4)])])
    hatch = layer(maskline.draw(model, view, shading="cross", lights=from_x), "hatch")
    alone = layer(maskline.draw(dark, view, shading="cross", lights=from_x, layout=None), "hatch")
    shadow = shapely.Polygon(view.project(np.array(screen)))
    assert shapely.multilinestrings(alone).intersection(shadow).length > 1
    assert shapely.multilinestrings(hatch).intersection(shadow).length < 1e-6
    assert doubled(hatch) < 1e-6


def test_pens_by_kind_give_the_outline_a_pen_of_its_own():
    pens = {"silhouettes": Pen(4, "#112233", 0.7)}
    drawing = maskline.draw(box(), USUAL, pens_by="kind", pens=pens, hidden="dashed")
    assert names(drawing) == ["silhouettes", "creases", "hidden"]
    assert [len(one.strokes) for one in drawing.layers] == [6, 3, 3]
    assert [(one.pen, one.colour) for one in drawing.layers] == [
        (4, "#112233"),
        (2, None),
        (3, None),
    ]


@pytest.mark.parametrize("lines", [None, ["edges"]])
def test_pens_by_object_keep_the_names(lines):
    pair = Model.merged([box(name="<one>"), box((0, 3, 0), (1, 4, 1), name="two")])
    drawing = maskline.draw(pair, USUAL, lines, pens_by="object")
    assert [(one.name, one.pen, len(one.strokes)) for one in drawing.layers] == [
        ("<one>", 1, 9),
        ("two", 2, 9),
    ]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"lines": ["outline"]}, "line kind is one of"),
        ({"contours": 1e-12}, "levels"),
        ({"shading": "cross", "hatch_mm": 1e-9}, "space it wider"),
        ({"pens": {"hiden": Pen(2)}}, "no layer is named 'hiden'"),
        ({"crease_degrees": 200}, "0 to 180"),
        ({"engine": "vax"}, "exact or pdp11"),
    ],
)
def test_a_request_that_cannot_be_met_says_why(settings, cause):
    with pytest.raises(MasklineError, match=cause):
        maskline.draw(box(), USUAL, **settings)
