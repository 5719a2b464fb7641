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
    """About a Gaussian of this deviation, within each patch."""

    def __init__(self, skin: Skin, deviation: float) -> None:
        points, edges, areas = skin.points, skin.edges, skin.areas
        squares = skin.squared_lengths
        lengths = np.sqrt(squares)
        finest = (
            max(float(np.quantile(lengths, 0.25)), deviation / 256) if len(edges) else deviation
        )
        self._levels: list[tuple[csr_array, Ints, csr_array]] = []
        for halvings in range(int(np.log2(deviation / finest)) - 1, -1, -1):
            cell = deviation / 2**halvings
            is_inner = np.ones(len(edges), bool)
            for axis in points.T:
                is_inner &= np.equal(*np.floor(axis / cell + 0.3719)[edges].T)
            roots = groups_of(edges.compress(is_inner, axis=0), len(points))
            clusters = (np.cumsum(roots == np.arange(len(roots))) - 1)[roots]
            totals = np.bincount(clusters, areas).astype(np.float64)
            mean = csr_array((areas / totals[clusters], (clusters, np.arange(len(points)))))
            self._levels.append((mean, clusters, _step(len(points), edges, squares, cell**2 / 12)))
            one, other = clusters[edges].T
            keys = np.minimum(one, other) * len(totals) + np.maximum(one, other)
            keys = np.sort(keys[one != other])
            keys = keys[np.diff(keys, prepend=-1) > 0]
            points, edges, areas = mean @ points, np.c_[np.divmod(keys, len(totals))], totals
            squares = squared_lengths_of(points, edges)
        variance = deviation**2 / PASSES / (1 + bool(self._levels))
        self._top = _step(len(points), edges, squares, variance)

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


def _step(count: int, edges: Ints, squares: Floats, variance: float) -> csr_array:
    """One pass of diffusion, which adds at most this variance along each direction."""
    own, others = edges.ravel(), edges[:, ::-1].ravel()
    rates = np.minimum(2 * variance / (squares + 1e-200), MOST_RATE).repeat(2)
    rates /= np.bincount(own, minlength=count)[own]
    rates, every = np.r_[rates, 1 - np.bincount(own, rates, count)], np.arange(count)
    return csr_array((rates, (np.r_[own, every], np.r_[others, every])), shape=(count, count))
