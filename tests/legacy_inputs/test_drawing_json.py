import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from legacy_inputs.drawing_json import read_drawing_json, write_drawing_json
from legacy_inputs.source import Source
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import InputError
from tests.support.fuzzing import fuzz
from tests.support.saved_as import SAVED_AS

PLAIN = {
    "format": "maskline-drawing",
    "version": 1,
    "layers": [{"name": "visible", "pen": 1, "paths": [[[0.0, 0.0], [1.0, 0.5]]]}],
}
TEXT = json.dumps(PLAIN, indent=1)


def read(text):
    return read_drawing_json(Source("a.json", text if isinstance(text, bytes) else text.encode()))


def sheet(name, paths):
    layer = Layer(name, Strokes.from_paths(paths), 3, "#12ab34", 0.35, dashed=True)
    empty = Layer("hidden", Strokes.from_paths([]))
    return Drawing((layer, empty), frame=(0, 1, 2, 3), in_mm=True, paper_mm=(297, 210))


def test_a_plain_drawing_is_written_with_only_the_documented_keys():
    assert json.loads(write_drawing_json(Drawing.from_segments([[[0, 0], [1, 0.5]]]))) == PLAIN


points = st.tuples(st.floats(-1e100, 1e100), st.floats(-1e100, 1e100))


@given(st.text(), st.lists(st.lists(points, min_size=1, max_size=4), max_size=3))
def test_a_drawing_reads_back_whole(name, paths):
    drawing = sheet(name, paths)
    back = read(write_drawing_json(drawing))
    assert np.array_equal(back.segments(), drawing.segments())
    assert (back.frame, back.in_mm, back.paper_mm) == ((0, 1, 2, 3), True, (297, 210))
    for ours, theirs in zip(drawing.layers, back.layers, strict=True):
        assert vars(ours) | {"strokes": None} == vars(theirs) | {"strokes": None}


@pytest.mark.parametrize("way", SAVED_AS)
def test_it_reads_the_same_however_it_was_saved(way):
    assert read(SAVED_AS[way](TEXT)).segments().tolist() == [[[0, 0], [1, 0.5]]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 2, but only version 1"),
        ("maskline-drawing", "other", "not a drawing"),
        ("0.5", "NaN", "layer 1, path 1, point 2: a point must be two finite numbers"),
        ("0.5", "0.5, 1", "layer 1, path 1, point 2"),
        ('"pen": 1', '"pen": 1.5', 'layer 1: "pen" must be a whole number'),
        ('"pen": 1,', '"pen": 1', "a.json:8: bad JSON"),
        (TEXT[-20:], "", "cut off"),
    ],
)
def test_a_fault_is_placed(old, new, message):
    with pytest.raises(InputError, match=message):
        read(TEXT.replace(old, new))


def test_a_fuzzed_drawing_is_read_or_refused():
    assert fuzz(read_drawing_json, [TEXT, write_drawing_json(sheet("é", [[[1, 2], [3, 4]]]))])
