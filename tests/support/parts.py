"""Machined parts of known size, as meshes."""

import numpy as np
from mapbox_earcut import triangulate_float64

from plotter.model import Model


def arc(x, y, radius, first=0, last=360, steps=32):
    angles = np.radians(np.linspace(first, last, steps + 1))[: steps + (last - first < 360)]
    return np.c_[x + radius * np.cos(angles), y + radius * np.sin(angles)]


def rectangle(width, depth, radius=0):
    if not radius:
        return np.array([(0, 0), (width, 0), (width, depth), (0, depth)], float)
    xs, ys = (width - radius, radius, radius, width - radius), (depth - radius,) * 2 + (radius,) * 2
    return np.vstack([arc(xs[n], ys[n], radius, 90 * n, 90 * n + 90, 6) for n in range(4)])


def plate(outline, thickness, holes=()):
    """An anticlockwise outline with anticlockwise holes, drawn out along z, in triangles."""
    rings = [outline, *(hole[::-1] for hole in holes)]
    flat, stops = np.concatenate(rings), np.cumsum([len(ring) for ring in rings])
    count = len(flat)
    lid = triangulate_float64(flat, stops.astype(np.uint32)).reshape(-1, 3).astype(int)
    faces = [lid[:, ::-1], lid + count]
    for ring in np.split(np.arange(count), stops[:-1]):
        after = np.roll(ring, -1)
        faces += [np.c_[ring, after, after + count], np.c_[ring, after + count, ring + count]]
    vertices = np.vstack([np.c_[flat, np.full(count, level)] for level in (0, thickness)])
    return Model(vertices, np.vstack(faces))


def turned(profile, sides=32, phase=0.0):
    """A closed profile of (radius, z), turned about z."""
    ring = arc(0, 0, 1, phase, phase + 360, sides)
    vertices = np.vstack([np.c_[ring * radius, np.full(sides, z)] for radius, z in profile])
    numbers = np.arange(len(vertices)).reshape(-1, sides)
    corners = [np.roll(numbers, shift, (0, 1)) for shift in [(0, 0), (0, -1), (-1, -1), (-1, 0)]]
    return Model(vertices, np.stack(corners, axis=-1).reshape(-1, 4))
