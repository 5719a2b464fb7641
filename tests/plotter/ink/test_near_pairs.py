"""Near pairs and simplified lines, against GEOS."""

import numpy as np
import pytest
import shapely

from plotter.drawing import Strokes
from plotter.ink.near_pairs import pairs_within
from plotter.ink.tidying.fairing import simplified
from plotter.ink.tidying.stubs import are_specks


def scattered(random, count):
    lengths = 10 ** random.uniform(-3, 0, (count, 1, 1))
    return random.random((count, 1, 2)) + lengths * random.normal(size=(count, 2, 2))


@pytest.mark.parametrize("counts", [(0, 5), (5, 0), (1, 1), (2, 64), (65, 3), (300, 257)])
@pytest.mark.parametrize("reach", [1e-6, 0.02, 3.0])
@pytest.mark.parametrize("are_points", [False, True])
def test_the_pairs_are_all_those_within_reach(counts, reach, are_points):
    random = np.random.default_rng(sum(counts))
    these, those = (scattered(random, count) for count in counts)
    these = these[:, 0] if are_points else these
    shapes = shapely.points(these) if are_points else shapely.linestrings(these)
    wanted = np.argwhere(shapely.distance(shapes[:, None], shapely.linestrings(those)) <= reach)
    assert sorted(np.column_stack(pairs_within(these, those, reach)).tolist()) == wanted.tolist()


@pytest.mark.parametrize("tolerance", [0.01, 1.0, 100.0])
def test_lines_are_simplified_as_douglas_and_peucker_would(tolerance):
    random = np.random.default_rng(1973)
    paths = [random.normal(size=(size, 2)).cumsum(axis=0) for size in (2, 3, 200, 2, 40)]
    paths.append(np.r_[paths[-1], paths[-1][:1]])
    lines = shapely.simplify(
        list(map(shapely.LineString, paths)), tolerance, preserve_topology=False
    )
    found = simplified(Strokes.from_paths(paths), tolerance)
    assert np.array_equal(found.points, shapely.get_coordinates(lines))
    assert np.array_equal(np.diff(found.offsets), shapely.get_num_coordinates(lines))


@pytest.mark.parametrize("height, is_speck", [(0.3, True), (0.45, False)])
def test_a_small_ring_is_a_speck_only_if_it_is_thin(height, is_speck):
    """A box of 1 by 0.382 has a twentieth of the square of its perimeter."""
    ring = np.array([(0, 0), (1, 0), (1, height), (0, height), (0, 0)]) @ [(3, 4), (-4, 3)]
    segments = Strokes.from_paths([ring + 1000]).segments()
    assert are_specks(segments, np.ones(4, bool), 5.0).tolist() == [is_speck] * 4
