import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from devices.dashes import DASH_MM, GAP_MM, cut_dashes
from plotter.drawing import Strokes, outline_of
from plotter.errors import MasklineError

paths = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=2, max_size=6)


def lengths_of(strokes):
    return np.array([shapely.LineString(path).length for path in strokes.paths()])


def test_a_line_of_whole_periods_has_the_nominal_pattern():
    dashes = cut_dashes(Strokes.from_segments([[(0, 0), (3 * DASH_MM + 2 * GAP_MM, 0)]]))
    assert dashes.points[:, 0] == pytest.approx([0, 2.4, 3.6, 6, 7.2, 9.6])


@given(paths)
def test_dashes_are_equal_and_lie_on_their_stroke(path):
    dashes = cut_dashes(Strokes.from_paths([path]))
    assert np.ptp(lengths_of(dashes)) < 1e-5
    on_dashes = shapely.points([*dashes.points, *dashes.segments().mean(axis=1)])
    assert shapely.distance(on_dashes, shapely.LineString(path)).max() < 1e-5
    assert dashes.points[0] == pytest.approx(path[0])
    if path[0] != path[-1]:
        assert dashes.points[-1] == pytest.approx(path[-1])


@given(st.lists(paths, min_size=1, max_size=4))
def test_a_strokes_dashes_do_not_depend_on_its_neighbours(several):
    alone = Strokes.joined(cut_dashes(Strokes.from_paths([path])) for path in several)
    together = cut_dashes(Strokes.from_paths(several))
    assert lengths_of(together) == pytest.approx(lengths_of(alone), abs=1e-5)


def test_a_curve_of_tiny_segments_is_dashed_as_one_line():
    turns = np.linspace(0, 2 * np.pi, 2000)
    circle = 20 * np.c_[np.cos(turns), np.sin(turns)]
    circle[-1] = circle[0]
    dashes = cut_dashes(Strokes.from_paths([circle]))
    gaps = (
        np.roll(dashes.points[dashes.offsets[:-1]], -1, 0) - dashes.points[dashes.offsets[1:] - 1]
    )
    assert lengths_of(dashes) == pytest.approx(DASH_MM, rel=0.01)
    assert np.hypot(*gaps.T) == pytest.approx(GAP_MM, rel=0.01)


def test_a_dash_pattern_too_long_to_end_is_refused():
    with pytest.raises(MasklineError, match="more than 5,000,000 dashes"):
        cut_dashes(Strokes.from_paths([outline_of((0, 0, 50_000, 50_000))] * 100))
