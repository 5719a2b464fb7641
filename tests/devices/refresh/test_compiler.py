import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from devices.refresh import compiler, write_vt11
from devices.refresh import words as vt
from devices.refresh.processor import execute
from devices.screen import Viewport
from legacy_inputs.source import Source
from plotter.drawing import Drawing, Layer, Strokes

SQUARE = [[(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
addresses = st.sampled_from([0, 1, 63, 64, 127, 500, 1023])


def shown(drawing):
    return execute(vt.DisplayFile.read(Source("a.vt11", write_vt11(drawing))))


def test_the_manuals_line_compiles_to_the_manuals_data_words():
    words = compiler.vector_words(np.array([[[100, 200], [400, 150]]]), compiler.style(7))
    assert words[[1, 2, 4, 5]].tolist() == [0o144, 0o310, 0o40454, 0o20062]
    assert (words[[0, 3]] & 0o177607).tolist() == [0o117604, 0o113604]


@given(st.lists(st.tuples(*[addresses] * 4, st.integers(0, 7)), min_size=1, max_size=12))
def test_executing_compiled_words_gives_back_the_lines(rows):
    table = np.array([row for row in rows if row[:2] != row[2:4]] or [(5, 5, 5, 5, 1)])
    segments = table[:, :4].reshape(-1, 2, 2)
    trace = execute(
        compiler.refreshed([compiler.vector_words(segments, compiler.style(table[:, 4]))])
    )
    assert trace.segments().tolist() == segments.tolist()
    assert trace.strokes["intensity"].tolist() == table[:, 4].tolist()


def test_a_curve_of_short_steps_takes_one_word_for_each():
    turn = np.linspace(0, 2 * np.pi, 101)
    trace = shown(Drawing.from_paths([np.column_stack([np.cos(turn), np.sin(turn)])]))
    assert len(trace.strokes) == 100
    assert trace.word_count == 100 + 7  # a point, two modes, a sync and a jump


def test_a_drawing_is_centred_on_the_screen_and_keeps_its_shape():
    points = shown(Drawing.from_paths(SQUARE)).segments().reshape(-1, 2)
    assert np.allclose(points.min(axis=0) + points.max(axis=0), (1023, 767), atol=1)
    assert np.allclose(np.ptp(points, axis=0), 707, atol=1)


def test_hidden_lines_are_dim_and_dashed():
    strokes = Strokes.from_paths(SQUARE)
    lit = shown(Drawing((Layer("visible", strokes), Layer("hidden", strokes, dashed=True)))).strokes
    assert lit["line_type"].tolist() == [vt.SOLID] * 4 + [vt.SHORT_DASH] * 4
    assert lit["intensity"][4] < lit["intensity"][0]


def test_lines_are_clipped_before_they_reach_the_hardware():
    across = Drawing.from_segments([[(-9000, 0), (9000, 0)], [(-9000, 900), (9000, 900)]])
    words = compiler.drawing_words(across, Viewport(vt.VR14, (0, 0), 1))
    assert execute(compiler.refreshed([words])).segments().tolist() == [[[0, 384], [1023, 384]]]


def test_an_empty_drawing_is_a_sound_file():
    assert len(shown(Drawing.from_segments([])).strokes) == 0


def test_control_characters_in_text_stay_text():
    words = compiler.text_words("a\x0e\n", 0, 0, 4)
    assert words.tolist() == compiler.text_words("a??", 0, 0, 4).tolist()
