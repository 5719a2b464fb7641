"""Blurring values along a surface, over a distance that does not depend on its facets.

Diffusion from neighbour to neighbour would take the square of the distance in edges. So the points
are gathered into ever larger clusters, blurred there, and spread back: the cost is linear.
"""

import numpy as np
from scipy.sparse import csr_array

from plotter.base.arrays import Floats, Ints
from plotter.base.union_find import groups_of
from plotter.topology.skin import Skin, squared_lengths_of

PASSES, SPREADING_PASSES = 16, 5
MOST_RATE = 0.7  # of a value, that a pass takes from its neighbours


class Blur:
    """About a Gaussian of this deviation, within each patch. The clusters are cells of a grid in
    the skin's `places`, and no piece's depend on another's."""

    def __init__(self, skin: Skin, places: Floats, deviation: float) -> None:
        points, edges, areas, squares = places, skin.edges, skin.areas, skin.squared_lengths
        ones = np.ones(len(edges))
        finest = np.sqrt(exceeded_on(0.75, squares, ones, skin.pieces[edges[:, 0]]))
        depths = np.log2(deviation / np.maximum(finest, deviation / 256)).astype(int)[skin.pieces]
        self._levels: list[tuple[csr_array, Ints, csr_array]] = []
        for halvings in range(depths.max(initial=0) - 1, -1, -1):
            cell = deviation / 2**halvings
            is_inner = depths[edges[:, 0]] > halvings
            spreading = _step(len(points), edges, squares, cell**2 / 12 * is_inner)
            for axis in points.T:
                is_inner &= np.equal(*np.rint(axis / cell)[edges].T)  # an axis has no sense
            roots = groups_of(edges.compress(is_inner, axis=0), len(points))
            is_root = roots == np.arange(len(roots))
            clusters, depths = (np.cumsum(is_root) - 1)[roots], depths[is_root]
            totals = np.bincount(clusters, areas).astype(np.float64)
            mean = csr_array((areas / totals[clusters], (clusters, np.arange(len(points)))))
            self._levels.append((mean, clusters, spreading))
            one, other = clusters[edges].T
            keys = np.minimum(one, other) * len(totals) + np.maximum(one, other)
            keys = np.sort(keys[one != other])
            keys = keys[np.diff(keys, prepend=-1) > 0]
            points, edges, areas = mean @ points, np.c_[np.divmod(keys, len(totals))], totals
            squares = squared_lengths_of(points, edges)
        variances = deviation**2 / PASSES / (1 + (depths[edges[:, 0]] > 0))
        self._top = _step(len(points), edges, squares, variances)

    def __call__(self, values: Floats) -> Floats:
        """Of (n_points, …) values."""
        columns = values.reshape(len(values), -1)
        for mean, _, _ in self._levels:
            columns = mean @ columns
        for _ in range(PASSES):
            columns = self._top @ columns
        for _, clusters, step in reversed(self._levels):
            columns = columns.take(clusters, axis=0)
            for _ in range(SPREADING_PASSES):
                columns = step @ columns
        return columns.reshape(values.shape)


def exceeded_on(share: float, values: Floats, weights: Floats, groups: Ints) -> Floats:
    """For each group, the value that is exceeded on this share of its weight."""
    order = np.argsort(-values)
    order = order[np.argsort(groups[order], kind="stable")]
    totals = np.bincount(groups, weights)
    reached = np.cumsum((weights / totals[groups])[order])
    return values[order[np.searchsorted(reached, np.arange(len(totals)) + share)]]


def _step(count: int, edges: Ints, squares: Floats, variances: Floats) -> csr_array:
    """One pass of diffusion, which adds at most each edge's variance along it."""
    own, others = edges.ravel(), edges[:, ::-1].ravel()
    rates = np.minimum(2 * variances / (squares + 1e-200), MOST_RATE).repeat(2)
    rates /= np.bincount(own, minlength=count)[own]
    rates, every = np.r_[rates, 1 - np.bincount(own, rates, count)], np.arange(count)
    return csr_array((rates, (np.r_[own, every], np.r_[others, every])), shape=(count, count))
