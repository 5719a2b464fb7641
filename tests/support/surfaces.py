"""Checks on meshes of surfaces that share nothing with the code that makes them."""

import numpy as np

from plotter.surfaces import Surface


def open_edges(model):
    """(n, 2, 3): the edges that are not passed as often in one direction as in the other."""
    faces = model.faces.indices.reshape(-1, 3).astype(np.int64)
    ends = np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)
    edges, which = np.unique(np.sort(ends, axis=1), axis=0, return_inverse=True)
    balance = np.bincount(which.ravel(), np.sign(ends[:, 0] - ends[:, 1]))
    return model.vertices[edges[balance != 0]]


def volume_of(model):
    return np.linalg.det(model.vertices[model.faces.indices.reshape(-1, 3)]).sum() / 6


def graph_of(heights, size=1.0):
    """The patch over a square whose control points have these 4 × 4 heights."""
    x, y = np.meshgrid(*[np.linspace(0, size, 4)] * 2, indexing="ij")
    return Surface([np.stack([x, y, np.broadcast_to(heights, (4, 4))], axis=-1)])


def ball():
    """Eight patches, each with a collapsed edge, within 0.06 % of the unit sphere."""
    arc = np.array([[1, 0], [1, 4 * (2**0.5 - 1) / 3], [4 * (2**0.5 - 1) / 3, 1], [0, 1]])
    radius, height = arc[:, None, 0], arc[:, None, 1] + np.zeros(4)
    octant = Surface([np.stack([radius * arc[:, 0], radius * arc[:, 1], height], axis=-1)])
    return octant.with_mirror_image(0).with_mirror_image(1).with_mirror_image(2)
