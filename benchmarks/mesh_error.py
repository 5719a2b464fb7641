"""How far a mesh is from its surface, measured with nothing of the code that makes the mesh."""

import numpy as np
from scipy.spatial import cKDTree

from plotter.base.arrays import Floats
from plotter.model import Model
from plotter.surfaces import Surface


def corners_of(model: Model) -> Floats:
    return model.vertices[model.faces.indices.reshape(-1, 3)]


def samples_of(surface: Surface, count: int) -> Floats:
    t = np.linspace(0, 1, count)
    every = np.arange(len(surface))[:, None, None]
    return surface.points(every, t[:, None], t).reshape(-1, 3)


def distance_to_triangles(points: Floats, corners: Floats) -> Floats:
    """Of each point from the triangle in the same row."""
    starts, sides = corners, np.roll(corners, -1, axis=-2) - corners
    offsets = points[..., None, :] - starts
    along = (offsets * sides).sum(-1) / np.maximum((sides**2).sum(-1), 1e-300)
    to_sides = np.linalg.norm(offsets - np.clip(along, 0, 1)[..., None] * sides, axis=-1).min(-1)
    normal = np.cross(sides[..., 0, :], sides[..., 1, :])
    inside = ((np.cross(sides, offsets) * normal[..., None, :]).sum(-1) > 0).all(-1)
    size = np.maximum(np.linalg.norm(normal, axis=-1), 1e-300)
    return np.where(inside, np.abs((offsets[..., 0, :] * normal).sum(-1)) / size, to_sides)


def farthest_from_mesh(points: Floats, corners: Floats) -> float:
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


def uniform_mesh(surface: Surface, count: int) -> Floats:
    """(n, 3, 3): every patch as count × count cells, each of two triangles."""
    p = samples_of(surface, count + 1).reshape(len(surface), count + 1, count + 1, 3)
    a, b, c, d = p[:, :-1, :-1], p[:, 1:, :-1], p[:, 1:, 1:], p[:, :-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=3).reshape(-1, 3, 3)


def uniform_triangles(surface: Surface, points: Floats, error: float) -> int:
    """Of the coarsest uniform grid that comes as near to the points."""
    count = 1
    while (found := farthest_from_mesh(points, uniform_mesh(surface, count))) > error:
        count = max(count + 1, int(0.8 * count * (found / error) ** 0.5))
    return 2 * len(surface) * count**2
