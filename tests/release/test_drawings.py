"""The examples are drawn as commit 7aac786 drew them."""

import json
from pathlib import Path

import pytest

from tests.release import ink

RELEASED = json.loads((Path(__file__).parent / "drawings.json").read_text())


@pytest.mark.parametrize("words", ink.DRAWINGS)
def test_each_layer_keeps_its_pen_strokes_and_length(words, run):
    assert run(*ink.draw_command(words)).status == 0
    layers = ink.measures("drawn.json")
    assert layers.keys() == RELEASED[words].keys()
    for name, released in RELEASED[words].items():
        assert layers[name] == pytest.approx(released, rel=1e-7), name
