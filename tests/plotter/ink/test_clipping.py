import numpy as np
import shapely

from plotter.ink.clipping import clipped


def test_clipping_keeps_what_shapely_keeps():
    segments = np.random.default_rng(1).integers(-4, 5, (2000, 2, 2)).astype(float)
    parts, rows = clipped(segments, (-2, -1, 2, 3))
    inside = shapely.intersection(shapely.linestrings(segments), shapely.box(-2, -1, 2, 3))
    lengths = np.zeros(len(segments))
    lengths[rows] = np.linalg.norm(parts[:, 1] - parts[:, 0], axis=1)
    assert np.allclose(lengths, shapely.length(inside))
    assert shapely.dwithin(shapely.linestrings(parts), inside[rows], 1e-9)[lengths[rows] > 0].all()
