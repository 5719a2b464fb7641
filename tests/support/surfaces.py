"""Checks on meshes of surfaces that share nothing with the code that makes them."""

import numpy as np
from scipy.spatial import cKDTree

from plotter.surfaces import Surface


def corners_of(model):
    return model.vertices[model.faces.indices.reshape(-1, 3)]


def samples_of(surface, count):
    t = np.linspace(0, 1, count)
    every = np.arange(len(surface))[:, None, None]
    return surface.points(every, t[:, None], t).reshape(-1, 3)


def distance_to_triangles(points, corners):
    """Of each point from the triangle in the same row."""
    starts, sides = corners, np.roll(corners, -1, axis=-2) - corners
    offsets = points[..., None, :] - starts
    along = (offsets * sides).sum(-1) / np.maximum((sides**2).sum(-1), 1e-300)
    to_sides = np.linalg.norm(offsets - np.clip(along, 0, 1)[..., None] * sides, axis=-1).min(-1)
    normal = np.cross(sides[..., 0, :], sides[..., 1, :])
    inside = ((np.cross(sides, offsets) * normal[..., None, :]).sum(-1) > 0).all(-1)
    size = np.maximum(np.linalg.norm(normal, axis=-1), 1e-300)
    return np.where(inside, np.abs((offsets[..., 0, :] * normal).sum(-1)) / size, to_sides)


def farthest_from_mesh(points, corners):
    """The greatest distance of any of the points from the mesh, exactly."""
    _, near = cKDTree(corners.mean(axis=1)).query(
        points, k=list(range(1, min(len(corners), 8) + 1))
    )
    at_most = distance_to_triangles(points[:, None], corners[near]).min(axis=1)
    low, high = corners.min(axis=1), corners.max(axis=1)
    farthest = 0.0
    for index in np.argsort(-at_most):
        point, reach = points[index], at_most[index]
        if reach <= farthest:
            break
        close = ((low <= point + 1.01 * reach) & (high >= point - 1.01 * reach)).all(axis=1)
        farthest = max(farthest, distance_to_triangles(point, corners[close]).min())
    return farthest


def open_edges(model):
    """(n, 2, 3): the edges that are not passed as often in one direction as in the other."""
    faces = model.faces.indices.reshape(-1, 3).astype(np.int64)
    ends = np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)
    edges, which = np.unique(np.sort(ends, axis=1), axis=0, return_inverse=True)
    balance = np.bincount(which.ravel(), np.sign(ends[:, 0] - ends[:, 1]))
    return model.vertices[edges[balance != 0]]


def volume_of(model):
    return np.linalg.det(corners_of(model)).sum() / 6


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
