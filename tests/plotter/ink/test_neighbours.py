import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from plotter.ink.pen_order.neighbours import hilbert_order, nearest


@given(st.integers(2, 400), st.integers(1, 8), st.sampled_from([1, 12]))
def test_neighbours_are_those_of_a_kd_tree_even_in_clusters(size, count, crowding):
    points = np.random.default_rng(size).random((size, 2)) ** crowding
    found, distances = nearest(points, count)
    expected, _ = KDTree(points).query(points, min(count + 1, size))
    assert np.allclose(distances, expected[:, 1:], atol=0)
    assert np.allclose(np.linalg.norm(points[found] - points[:, None], axis=2), distances, atol=0)


def test_hilberts_curve_steps_from_each_cell_to_a_neighbour():
    cells = (np.indices((16, 16)).reshape(2, -1).T + 0.5) / 16
    steps = np.diff(cells[hilbert_order(cells)], axis=0)
    assert np.hypot(*steps.T) == pytest.approx(1 / 16)
