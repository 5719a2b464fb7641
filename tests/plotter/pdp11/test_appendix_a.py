"""The thesis's worked example: the nodes of its figure 10, and the story of its edge eleven."""

import numpy as np
import pytest

import maskline
from plotter.pdp11 import Settings, nodes, run
from plotter.pdp11.engine import set_up
from plotter.pdp11.program_input import prepare
from plotter.pdp11.steps import new_tally
from plotter.pdp11.trace import trace_edge
from tests.support.folders import EXAMPLES

MODEL = maskline.load(EXAMPLES / "appendix-a.obj")
TOP, ORIGINAL = maskline.View.named("top"), Settings(variant="original")


def chain(words, first, field):
    while first:
        yield first
        first = words[first + field]


@pytest.fixture
def words():
    return set_up(prepare(MODEL, TOP)[0], ORIGINAL, new_tally())[0].words


def test_the_store_holds_the_nodes_of_figure_10(words):
    def number(vertex):
        return int(vertex) // nodes.VERTEX_SIZE + 1

    ends, faces = {}, {}
    for start in range(1, 11):
        for edge in chain(words, words[nodes.vertex_node(start - 1) + nodes.L2], nodes.NEXT_EDGE):
            end = number(words[edge + nodes.END_VERTEX])
            ends.setdefault(start, set()).add(end)
            faces[start, end] = {words[edge + nodes.FIRST_FACE], words[edge + nodes.SECOND_FACE]}
    assert ends == {
        2: {1},
        3: {1, 2},
        4: {3},
        5: {4},
        6: {5},
        7: {2, 6},
        8: {4},
        9: {8},
        10: {4, 9},
    }
    assert [edge for edge, owners in faces.items() if len(owners) == 2] == [(3, 2)]
    described = [
        ([number(v) for v in words[face + nodes.CORNERS :][: words[face + nodes.CORNER_COUNT]]], z)
        for face in sorted(set().union(*faces.values()))
        for z in [words[face + nodes.NEAREST_Z]]
    ]
    z1, z4 = (words[nodes.vertex_node(vertex - 1) + nodes.Z] for vertex in (1, 4))
    # With our coordinates the figure's corners run anticlockwise, so they are stored turned over.
    assert described == [([1, 3, 2], z1), ([4, 3, 2, 7, 6, 5], z4), ([4, 10, 9, 8], z4)]


def test_edge_eleven_is_cut_by_face_one_then_by_face_two_and_never_meets_its_own():
    story = [line.strip() for line in trace_edge(MODEL, TOP, ORIGINAL, (9, 10))]
    compared = [line.split()[0] for line in story if " is crossed at " in line]
    left = [
        [int(w) for w in line.replace(",", "").split() if w.isdigit()]
        for line in story
        if line.startswith("left:")
    ]
    assert story[0] == "Edge V10 to V9, of F3"
    assert compared == ["F1", "F2"]
    assert "F3 is marked: the edge's own face" in story
    # The edge runs from x = 0 to 11. F1 covers 4/3 to 4, and F2 4 to 6.5.
    expected = np.array([[0, 4 / 3, 4, 11], [0, 4 / 3, 6.5, 11]]) * 2046 / 11
    assert np.abs(left - expected).max() < 2
    assert all(("pen draws" in line) == ("down/on" in line) for line in story)


def test_what_is_left_of_edge_eleven_is_drawn():
    segments = run(MODEL, TOP, ORIGINAL).drawing.segments()
    on_edge = segments[(np.abs(segments[..., 1] - 2) < 0.01).all(axis=1)]
    assert np.allclose(on_edge[..., 0], [[0, 4 / 3], [6.5, 11]], atol=0.02)
