import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import maskline
from maskline import Drawing, Layer, MasklineError

SQUARE = [[(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)]]
PART = Drawing([Layer("visible", SQUARE), Layer("hidden", [[(0, 1), (2, 1)]], 2, dashed=True)])


def looks(drawing):
    return [(one.name, one.pen, one.colour, one.dashed, len(one.strokes)) for one in drawing.layers]


def test_moving_scaling_and_turning_keep_the_layers():
    placed = PART.scaled(3, about=(1, 1)).moved(10, 0).turned(90)
    assert placed.bounds() == (-4, 8, 2, 14)
    assert looks(placed) == looks(PART)


def test_layers_of_one_name_merge():
    row = sum(PART.moved(3 * n, 0) for n in range(3))
    assert looks(row) == [("visible", 1, None, False, 3), ("hidden", 2, None, True, 3)]
    assert row.bounds() == (0, 0, 8, 2)


def test_a_red_and_cyan_pair_keeps_both_pens_through_a_file(tmp_path):
    red, cyan = (Drawing([Layer("visible", SQUARE, *pen)]) for pen in [(1, "red"), (2, "Cyan")])
    maskline.save(red + cyan, tmp_path / "a.json")
    layers = maskline.load_drawing(tmp_path / "a.json").layers
    assert [(layer.pen, layer.colour) for layer in layers] == [(1, "#ff0000"), (2, "#00ffff")]


def test_a_frame_grows_to_hold_what_is_added():
    both = replace(PART, frame=(-1, -1, 3, 3)) + PART.moved(5, 0) + Drawing(())
    assert both.frame == (-1, -1, 7, 3)


def test_ink_that_leaves_its_sheet_keeps_its_true_size():
    sheet = replace(PART, paper_mm=(297.0, 210.0))
    assert (sheet + PART.moved(5, 5)).paper_mm == (297, 210)
    spread = sheet + sheet.moved(300, 0)
    assert (spread.paper_mm, spread.in_mm) == (None, True)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: PART.scaled(0),
        lambda: PART.scaled(1e308).scaled(10),
        lambda: PART.scaled(2, about=1),
        lambda: PART.moved("1", 0),
        lambda: PART.turned(np.nan),
        lambda: Layer("a", [[(0, 0), (1,)]]),
        lambda: Layer("a", SQUARE, pen="red"),
        lambda: Layer("a", SQUARE, colour='"><script>'),
        lambda: Drawing(SQUARE),
    ],
)
def test_mistakes_are_refused(mistake):
    with pytest.raises(MasklineError):
        mistake()


def test_a_drawing_shows_itself_with_no_device_imported():
    visible, hidden = ElementTree.fromstring(PART._repr_svg_())
    assert visible.get("d").startswith("M500,14500L14500,14500")
    assert hidden.get("stroke-dasharray") and not visible.get("stroke-dasharray")
    code = (
        "import sys; from plotter.drawing import Drawing; "
        "assert Drawing(())._repr_svg_().startswith('<svg') and 'devices' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
