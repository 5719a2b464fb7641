from collections import Counter
from dataclasses import replace
from itertools import pairwise, permutations, product
from math import gcd

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from plotter.drawing import Drawing, Layer, Strokes, outline_of
from plotter.errors import MasklineError
from plotter.ink.pen_order import METHODS, order

corners = st.tuples(st.integers(0, 5), st.integers(0, 5))
segment_lists = st.lists(
    st.tuples(corners, corners).filter(lambda ends: ends[0] != ends[1]), min_size=1, max_size=30
)


def ordered(segments, method="short"):
    return order(Drawing.from_segments(segments), method).strokes()


def ink_of(segments):
    """How often each least step of the grid is drawn, however the steps are strung together."""
    steps = Counter()
    for start, end in np.asarray(segments).astype(int):
        count = gcd(*(end - start))
        stops = [tuple(start + (end - start) // count * n) for n in range(count + 1)]
        steps.update(frozenset(step) for step in pairwise(stops))
    return steps


def fewest_strokes(segments):
    """Euler's count: for each connected piece, half of its odd vertices, or one."""
    points, ends = np.unique(np.reshape(segments, (-1, 2)), axis=0, return_inverse=True)
    links = coo_array((np.ones(len(segments)), ends.reshape(-1, 2).T), (len(points),) * 2)
    _, pieces = connected_components(links, directed=False)
    return np.maximum(np.bincount(pieces, np.bincount(ends.ravel()) % 2) // 2, 1).sum()


def least_travel(segments):
    """By trying every order and direction."""
    ways = np.array(list(product((0, 1), repeat=len(segments))))[None]
    orders = np.array(list(permutations(range(len(segments)))))[:, None]
    hops = segments[orders, ways][:, :, 1:] - segments[orders, 1 - ways][:, :, :-1]
    return np.linalg.norm(hops, axis=-1).sum(axis=-1).min()


def shuffled(segments, seed=0):
    random = np.random.default_rng(seed)
    flips = random.integers(0, 2, len(segments)).astype(bool)[:, None, None]
    return random.permutation(np.where(flips, segments[:, ::-1], segments))


def circle(count):
    turns = np.arange(count + 1) % count * (2 * np.pi / count)
    return Strokes.from_paths([np.c_[np.cos(turns), np.sin(turns)]]).segments()


@given(segment_lists, st.sampled_from(METHODS))
def test_the_ink_does_not_change(segments, method):
    assert ink_of(ordered(segments, method).segments()) == ink_of(segments)


@given(segment_lists)
def test_strokes_are_as_few_as_euler_allows(segments):
    least_steps = [tuple(step) for step in ink_of(segments).elements()]
    assert fewest_strokes(least_steps) <= len(ordered(segments)) <= fewest_strokes(segments)
    assert len(ordered(least_steps)) == fewest_strokes(least_steps)


def test_the_pen_turns_where_a_stroke_ends_on_the_side_of_another():
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    square = Strokes.from_paths([outline_of((0, 0, 3, 3))]).segments()
    assert len(ordered(np.r_[square, [[(1, 3), (1, 9)]]] @ turn)) == 1
    assert len(ordered(np.r_[square, [[(1, 3.001), (1, 9)]]] @ turn)) == 2


@pytest.mark.parametrize("count", [300, 1000, 4000])
def test_a_maze_of_islands_keeps_its_ink_in_the_fewest_strokes(count):
    random = np.random.default_rng(count)
    starts = random.integers(0, 40, (count, 2))
    segments = np.stack([starts, starts + np.eye(2, dtype=int)[random.integers(0, 2, count)]], 1)
    strokes = ordered(segments)
    assert ink_of(strokes.segments()) == ink_of(segments)
    assert len(strokes) == fewest_strokes(segments)


def test_travel_is_near_the_least_that_any_order_has():
    cases = np.random.default_rng(0).random((60, 6, 2, 2))
    ratios = np.array([ordered(case).pen_up_length() / least_travel(case) for case in cases])
    assert ratios.min() > 1 - 1e-9
    assert ratios.mean() < 1.02


def test_hatching_is_drawn_to_and_fro():
    lines = np.array([[(0, y), (50, y)] for y in range(200)], float)
    assert ordered(shuffled(lines)).pen_up_length() == pytest.approx(199)


def test_a_field_of_dots_is_toured_nearly_as_well_as_is_possible():
    dots = np.random.default_rng(0).random((3000, 1, 2)).repeat(2, axis=1)
    strokes = ordered(dots)
    assert len(strokes) == len(dots)
    # The shortest tour of n random points in the unit square tends to 0.7124 √n from above.
    assert strokes.pen_up_length() < 1.15 * 0.7124 * np.sqrt(len(dots))


def test_a_loop_is_entered_where_the_pen_passes_nearest():
    lines = np.array([[(-9, 2), (-1, 2)], [(1, 2), (9, 2)]])
    assert ordered([*circle(16), *lines]).pen_up_length() == pytest.approx(2 * np.sqrt(2))


@pytest.mark.parametrize(("size", "offset"), [(1, 0), (1e-90, 0), (1e90, 0), (1, 1e7)])
def test_ends_that_differ_by_rounding_are_joined_at_any_scale(size, offset):
    segments = shuffled(circle(50)) * size + offset
    segments[:, 0] = np.nextafter(segments[:, 0], np.inf)
    (path,) = ordered(segments).paths()
    assert len(path) == 51 and (path[0] == path[-1]).all()


def test_a_straight_run_becomes_one_move_but_the_finest_curve_stays_round():
    run = Strokes.from_paths([np.linspace((0, 0), (3, 7), 100)]).segments()
    assert len(ordered(shuffled(run)).points) == 2
    assert ordered(circle(200_000)).pen_down_length() == pytest.approx(2 * np.pi, rel=1e-9)


def test_the_pen_goes_straight_through_a_crossing():
    arms = [[(0, 0), tip] for tip in [(1, 0), (0, 1), (-1, 0), (0, -1)]]
    assert [len(path) for path in ordered(arms).paths()] == [2, 2]


def test_a_star_of_many_rays_is_drawn_two_rays_to_a_stroke():
    rays = circle(20_000) * np.array([[0.0], [1.0]])
    assert len(ordered(rays)) == 10_000


def test_one_pen_is_finished_before_the_next_which_starts_nearby():
    def layer(name, pen, segment):
        return Layer(name, Strokes.from_segments([segment]), pen, dashed=pen == 2)

    layers = (
        layer("b", 2, [(0, 1), (9, 1)]),
        layer("a", 1, [(0, 0), (9, 0)]),
        layer("c", 2, [(0, 2), (9, 2)]),
    )
    drawing = order(Drawing(layers, needs_ordering=True))
    assert [(one.name, one.dashed) for one in drawing.layers] == [
        ("a", False),
        ("b", True),
        ("c", True),
    ]
    assert drawing.strokes().pen_up_length() == 2
    assert not drawing.needs_ordering


@pytest.mark.parametrize("method", METHODS)
def test_nothing_and_a_lone_dot_are_kept(method):
    assert len(ordered([], method)) == 0
    assert ordered([[(3, 4), (3, 4)]], method).points.tolist() == [[3, 4], [3, 4]]
    framed = replace(Drawing.from_paths([outline_of((0, 0, 1, 1))]), frame=(0, 0, 2, 2))
    assert order(framed, method).frame == framed.frame


def test_the_thesis_sweeps_the_rows_in_alternate_directions():
    starts = np.indices((6, 5)).reshape(2, -1).T * (8, 10)
    ticks = np.stack([starts, starts + np.array([0, 0.01])], axis=1)
    x, y = ordered(shuffled(ticks), "thesis").segments().mean(axis=1).T
    cells = np.c_[np.rint(x / 10), np.rint(y / 10)].tolist()
    visited = [tuple(cell) for n, cell in enumerate(cells) if not n or cell != cells[n - 1]]
    assert visited == [(n if row % 2 else 4 - n, 4 - row) for row in range(5) for n in range(5)]


def test_an_unknown_order_is_refused():
    with pytest.raises(MasklineError, match="short, thesis, none"):
        ordered([], "best")
