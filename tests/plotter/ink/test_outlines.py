import numpy as np
import pytest
import shapely
import shapely.affinity
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import maskline
from plotter import shapes
from plotter.drawing import PEN_WIDTH_MM, Drawing, Strokes
from plotter.ink import nearness
from plotter.ink.tidying import outlines
from plotter.ink.tidying.fairing import faired
from plotter.ink.tidying.outline_graph import OutlineGraph
from plotter.ink.tidying.pruning import pruned

NOTHING = np.empty((0, 2, 2))
corners = st.tuples(st.integers(0, 8), st.integers(0, 8))
scribbles = st.lists(st.lists(corners, min_size=2, max_size=5), max_size=8)


def clean_outlines(outline, other, tolerance):
    return outlines.clean_outlines(
        outline, np.zeros(len(outline), int), other, outline, NOTHING, tolerance
    )[0]


def segments_of(*paths):
    return Strokes.from_paths(paths).segments()


def farthest(these, those):
    """How far any of these segments strays from those, by GEOS."""
    if not len(these):
        return 0.0
    samples = these[:, :1] + np.linspace(0, 1, 21)[:, None] * (these[:, 1:] - these[:, :1])
    ink = shapely.multilinestrings(shapely.linestrings(those))
    return shapely.distance(shapely.points(samples.reshape(-1, 2)), ink).max()


def areas_of(segments, least):
    """Of the regions that the ink encloses, from the largest."""
    web = shapely.union_all(shapely.linestrings(segments), grid_size=1e-7)
    regions = shapely.polygonize(shapely.get_parts(web)).geoms
    return sorted((region.area for region in regions if region.area > least), reverse=True)


def shingled_ring(count, radius=20.0, lap=0.4):
    """Each side of a polygon runs on past its corner, as a silhouette on facets does."""
    turns = np.arange(count + 1) * (2 * np.pi / count)
    ring = segments_of(radius * np.c_[np.cos(turns), np.sin(turns)]).copy()
    ring[:, 1] += lap * (ring[:, 1] - ring[:, 0])
    return ring


@given(scribbles, scribbles, st.sampled_from([1e-6, 0.3, 1.0, 2.5, 50.0]))
def test_pruning_loses_and_makes_no_ink_beyond_the_tolerance(outline, other, tolerance):
    outline, other = segments_of(*outline), segments_of(*other[:2])
    assume(len(outline))
    graph, reach = OutlineGraph.of(outline, np.zeros(len(outline), int), other), 0.9 * tolerance
    cleaned = pruned(graph.bridged(reach), reach).strokes()[0].segments()
    assert farthest(outline, np.r_[cleaned, other]) <= tolerance
    assert farthest(cleaned, outline) <= tolerance
    assert farthest(clean_outlines(outline, other, tolerance).segments(), outline) <= tolerance


@settings(max_examples=30)
@given(scribbles, st.sampled_from([0.3, 2.5]))
def test_fairing_keeps_the_ends_and_the_tolerance(paths, tolerance):
    before = Strokes.from_paths(paths)
    for one, other in zip(before.paths(), faired(before, tolerance).paths(), strict=True):
        assert np.array_equal(one[[0, -1]], other[[0, -1]])
        pair = segments_of(one), segments_of(other)
        assert max(farthest(*pair), farthest(*pair[::-1])) <= tolerance


def test_fairing_rounds_facets_and_keeps_corners():
    turns = np.linspace(0, np.pi, 13)
    (path,) = faired(Strokes.from_paths([20 * np.c_[np.cos(turns), np.sin(turns)]]), 0.3).paths()
    assert np.abs(np.diff(np.unwrap(np.arctan2(*np.diff(path, axis=0).T)))).max() < np.radians(10)
    corner = Strokes.from_paths([[(0, 0), (9, 0), (9, 9)]])
    assert np.array_equal(faired(corner, 0.3).points, corner.points)


@pytest.mark.parametrize("size", [1e-60, 1, 1e60])
def test_shingles_become_one_closed_stroke(size):
    (path,) = clean_outlines(shingled_ring(100) * size, NOTHING, 0.15 * size).paths()
    assert (path[0] == path[-1]).all()
    assert np.hypot(*path.T) / size == pytest.approx(20, abs=0.02)


def test_shingles_that_do_not_touch_become_one_stroke():
    pieces = [[(4 * n, 0.05 * (n % 2)), (4 * n + 5, 0.05 * (n % 2))] for n in range(10)]
    cleaned = clean_outlines(segments_of(*pieces), NOTHING, 0.15)
    assert len(cleaned) == 1
    assert cleaned.pen_down_length() == pytest.approx(41, abs=0.5)


def test_doubling_and_crumbs_go_but_true_detail_stays():
    line = [(0, 0), (10, 0), (20, 0), (40, 0)]
    lens, crumb = [(10, 0), (15, 0.1), (20, 0)], [(3, 0.1), (3.1, 0.1)]
    branch, far_speck = [(25, 0), (27, 1), (28, 3), (28, 5), (27, 7)], [(5, 5), (5.1, 5)]
    cleaned = clean_outlines(segments_of(line, lens, crumb, branch, far_speck), NOTHING, 0.15)
    assert cleaned.pen_down_length() == pytest.approx(40 + 2 + 3 * np.hypot(2, 1), abs=0.15)


def test_an_outline_that_doubles_other_ink_goes():
    crease = segments_of([(0, 0), (10, 0)])
    assert len(clean_outlines(segments_of([(2, 0), (8, 0.1)]), crease, 0.15)) == 0


def test_a_tiny_link_stays_where_it_closes_other_ink():
    crease = segments_of([(0, 0), (9, -9), (9, 9), (0, 0.1)])
    assert len(clean_outlines(segments_of([(0, 0), (0, 0.1)]), crease, 0.15)) == 1


def test_a_small_hole_with_stubs_stays_closed():
    cleaned = clean_outlines(shingled_ring(12, radius=0.3, lap=0.2), NOTHING, 0.15)
    assert len(areas_of(cleaned.segments(), 0.2)) == 1


def test_a_crowd_is_cleaned_within_a_shorter_reach(monkeypatch):
    monkeypatch.setattr(nearness, "_MOST_PAIRS", 0)
    ring = shingled_ring(500)
    assert nearness.uncrowded(ring, NOTHING, 100.0)[0] < 2
    assert len(clean_outlines(ring, NOTHING, 100.0)) == 1


@pytest.mark.parametrize("roughness", [0, 0.002])
def test_a_torus_keeps_its_body_and_its_hole_in_far_fewer_strokes(roughness):
    torus = shapes.torus(200, 100)
    noise = np.random.default_rng(0).normal(0, roughness, torus.vertices.shape)
    model = torus.replace(vertices=torus.vertices + noise)
    exact = maskline.draw(model, maskline.View.parallel(30, 35), ["silhouettes"]).segments()
    tolerance = PEN_WIDTH_MM * 8 / 267  # on A4
    cleaned = clean_outlines(exact, NOTHING, tolerance).segments()
    before, after = (
        len(maskline.order(Drawing.from_segments(s)).paths()) for s in (exact, cleaned)
    )
    assert after <= (before / 2 if roughness else 3) < before
    assert farthest(cleaned, exact) <= tolerance
    body, hole = areas_of(cleaned, 0.1)
    squash = np.sin(np.radians(35))
    ellipse = shapely.affinity.scale(shapely.Point(0, 0).buffer(3, quad_segs=64), 1, squash)
    assert body + hole == pytest.approx(ellipse.buffer(1).area, rel=0.005)
    assert hole == pytest.approx(ellipse.buffer(-1).area, rel=0.01)
