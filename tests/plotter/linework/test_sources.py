"""The seam for kinds of line: the table, callers' own lines, several cuts, pens and notes."""

import sys
import types

import numpy as np
import pytest

import maskline
from maskline import Layout, Light, MasklineError, MasklineWarning, Model, Pen, Plane, View
from plotter.drawing import Layer, Strokes
from plotter.linework import kinds, layers, pens, pipeline, sources
from plotter.linework.extra import ExtraLines
from plotter.linework.idle import without
from plotter.linework.stage import Lines
from plotter.shapes import box, torus
from tests.support.coverage import doubled, length

pytestmark = pytest.mark.filterwarnings("error")

USUAL, TOP = View.parallel(30, 25), View.named("top")
X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def ink(drawing, name):
    return length(drawing.layer(name).strokes.segments())


def test_a_kind_costs_one_module_and_one_row(monkeypatch):
    def lines(stage):
        yield Lines("axis", stage.in_mesh_units([[(-1, 0.5, 0.5), (2, 0.5, 0.5)]]))

    monkeypatch.setitem(sys.modules, f"{sources.__name__}.axis", types.SimpleNamespace(lines=lines))
    table = (*kinds.KINDS, kinds.Kind("axis", "axis", "", is_dashed_behind=True))
    for module in (kinds, layers, pens, sources):
        monkeypatch.setattr(module, "KINDS", table)
    drawing = maskline.draw(box(), TOP, pens_by="kind", hidden="dashed", pens={"axis": Pen(5)})
    assert (ink(drawing, "axis"), ink(drawing, "hidden")) == pytest.approx((2, 1))
    assert drawing.layer("axis").pen == 5


def test_all_kinds_are_hidden_in_one_pass(monkeypatch):
    passes, hide = [], pipeline.visible_runs
    monkeypatch.setattr(pipeline, "visible_runs", lambda *scene: passes.append(1) or hide(*scene))
    extra = [ExtraLines("rod", np.array([[(0, 0, -5), (0, 0, 5.0)]]))]
    settings = {"shading": "cross", "contours": 0.5, "cut": Plane(X, 1), "extra": extra}
    drawing = maskline.draw(torus(24, 12), USUAL, **settings)
    assert [one.name for one in drawing.layers] == ["visible", "contours", "hatch", "rod"]
    assert len(passes) == 1


def test_a_callers_lines_are_hidden_cut_and_given_a_layer_each():
    over, under, inside = ([(-1, 0.5, z), (2, 0.5, z)] for z in (2, -1, 0.5))
    extra = [
        ExtraLines("over", np.add([over], (0, 0.2, 0)), 2, "#ff0000"),
        ExtraLines("under", np.array([under]), 3, dashed=True),
        ExtraLines("inside", np.clip([inside], 0.2, 0.8)),
    ]
    drawing = maskline.draw(box(), TOP, extra=extra, hidden="dashed", pens={"over": Pen(6)})
    assert [ink(drawing, one.name) for one in extra] == pytest.approx([3, 2, 0])
    looks = {one.name: (one.pen, one.colour, one.dashed) for one in drawing.layers}
    assert looks["over"] == (6, "#ff0000", False)
    assert looks["under"] == (3, None, True)
    assert ink(drawing, "hidden") == 0
    assert ink(maskline.draw(box(), TOP, extra=extra, cut=Plane(X, 0.5)), "over") == 1.5


def test_one_name_has_one_pen_and_a_callers_pens_are_left_free():
    none = Strokes.from_segments([])
    given = [Layer(name, none, 9) for name in ("b", "a", "b")]
    given += [Layer("hidden", none, dashed=True), Layer("contact", none, 2, width_mm=0.5)]
    assert [one.pen for one in pens.with_pens(given, {}, "object", "ab")] == [1, 3, 1, 4, 2]
    chosen = {"contact": Pen(7), "ghosts": Pen(4)}
    inked = pens.with_pens(given, chosen, "object", "ab", also=["ghosts"])
    assert [one.pen for one in inked] == [1, 2, 1, 3, 7]
    assert inked[-1].width_mm == 0.5
    with pytest.raises(MasklineError, match="no layer is named 'ghosts'"):
        pens.with_pens(given, chosen, "object", "ab")


@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("view", [USUAL, View.perspective((9, 7, 8))])
def test_several_cuts_leave_the_smaller_box(view, fuse):
    cuts = [Plane(X, 3), Plane(Y, share=0.5), Plane(Z, 1), Plane((0, 0, 2), 2)]
    settings = {"hidden": "dashed", "fuse": fuse}
    cut = maskline.draw(box(high=(4, 4, 4)), view, cut=cuts, **settings)
    small = maskline.draw(box(high=(3, 2, 1)), view, **settings)
    for name in ("visible", "hidden"):
        assert ink(cut, name) == pytest.approx(ink(small, name))
    assert doubled(cut.layer("hatch").strokes.segments()) < 1e-6


def test_each_of_several_cut_faces_is_hatched():
    settings = {"layout": Layout(scale=10), "hatch_mm": 0.25}
    drawing = maskline.draw(box(high=(4, 4, 4)), USUAL, cut=[Plane(X, 3), Plane(Z, 1)], **settings)
    area = 4 * 1 * USUAL.axes[2, 0] + 3 * 4 * USUAL.axes[2, 2]
    assert ink(drawing, "hatch") * 0.05 == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"cut": Plane(Z, 3)}, "misses the model, which lies from 0 to 1 .* nothing is cut"),
        ({"cut": Plane((0, 0, 1e-300), -1e100)}, "nothing is left"),
        ({"cut": Plane(Z, share=1.5)}, "nothing is cut"),
        ({"cut": [Plane(Z, 0.2), Plane(Z, 0.7)]}, "one --cut has no effect"),
        ({"cut": [Plane(Z, 0.2), Plane((0, 0, -1), -0.7)]}, "leave no cut face"),
        ({"contours": 5}, "contours 5 apart miss the model.*try --contours 0.1"),
        ({"contour_axis": "x"}, "--contour-axis has no effect here; add --contours"),
        ({"lights": [Light(X)]}, "--light has no effect here; add --shading"),
        ({"hatch_mm": 2}, "--hatch-spacing has no effect"),
        ({"pens": {"hidden": Pen(3)}}, "layer hidden has no effect here; add --hidden"),
        ({"lines": "edges", "crease_degrees": 10}, "--crease has no effect"),
    ],
)
def test_a_setting_without_effect_earns_one_note(settings, words):
    with pytest.warns(MasklineWarning, match=words) as notes:
        maskline.draw(box(), USUAL, **settings)
    assert len(notes) == 1


def test_lines_alone_take_no_shading():
    with pytest.warns(MasklineWarning, match="no faces"):
        maskline.draw(Model(np.eye(3), lines=[[0, 1, 2]]), USUAL, shading="hatch")


def test_a_view_can_go_without_a_setting_and_earn_no_note():
    settings = {"shading": "hatch", "hatch_mm": 2, "lights": [Light(X)], "pens": {"hatch": Pen(2)}}
    assert without(settings, "shading") == {"pens": {}}
    assert set(without(settings | {"cut": Plane(X)}, "shading")) == {"hatch_mm", "pens", "cut"}
    assert without({"hatch_mm": 2}, "shading") == {"hatch_mm": 2}


@pytest.mark.parametrize("size", [1e-320, 1e-200, 1e100])
def test_a_lamps_direction_may_have_any_length(size):
    def hatch(direction):
        return ink(maskline.draw(box(), USUAL, shading="cross", lights=[Light(direction)]), "hatch")

    assert hatch((size, 0, size)) == pytest.approx(hatch((1, 0, 1)))


@pytest.mark.parametrize(
    "words", ["--detail 1e308", "--light 1e308 1e308 0", "--cut z=1e308", "--cut 1e308,1e308,0=1"]
)
def test_a_huge_number_is_refused_in_one_line(run, words):
    maskline.save(box(), "box.obj")
    assert run("draw", "box.obj", "--shading", "hatch", *words.split()).refusal()
