"""The examples are drawn as commit 7aac786 drew them."""

import json
from pathlib import Path

import pytest

from tests.release import ink

RELEASED = json.loads((Path(__file__).parent / "drawings.json").read_text())
# Where that commit was wrong, in the layer `visible`.
CORRECTED = {
    # It lifted the pen twice at gaps of a rounding step in the cut's outline.
    "bracket.obj --cut z=3 --fuse": {"strokes": 3},
    # It drew a line across the back wall, at the T-junctions between the two windows.
    "house.obj --eye 12 -16 4 --shading cross": {"strokes": 71, "length": 163.19521870489825},
    "house.obj --eye 6 -8 3 --fov 30 --up y": {"strokes": 54, "length": 75.05017603881376},
}
# It counted hatch lines from the middle of the model's box, so they shifted as the model turned.
SHIFTED = {
    "bracket.obj --cut z=3 --fuse": {"length": 4508.124525704987},
    "house.obj --eye 12 -16 4 --shading cross": {"strokes": 911, "length": 566.7833809566923},
    "house.obj --pens-by object --shading hatch --light -1 1 1 --hatch-spacing 2": {
        "strokes": 193,
        "length": 217.45869787829355,
    },
}


@pytest.mark.parametrize("words", ink.DRAWINGS)
def test_each_layer_keeps_its_pen_strokes_and_length(words, run):
    assert run(*ink.draw_command(words)).status == 0
    layers = ink.measures("drawn.json")
    assert layers.keys() == RELEASED[words].keys()
    for name, released in RELEASED[words].items():
        right = released | {"visible": CORRECTED, "hatch": SHIFTED}.get(name, {}).get(words, {})
        assert layers[name] == pytest.approx(right, rel=1e-7), name


@pytest.mark.parametrize("words", SHIFTED)
def test_shifted_hatching_has_as_much_ink(words):
    released = RELEASED[words]["hatch"]
    assert released | SHIFTED[words] == pytest.approx(released, rel=0.01)
