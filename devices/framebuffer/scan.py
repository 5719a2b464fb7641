"""Scan-line conversion of triangles, with a depth buffer.

There are no cracks: two triangles that share an edge work out its crossing of a scan line from the
same numbers in the same order, and a span holds its left end but not its right.

A vertex is (x·w, y·w, z, w), with x and y in pixels, y down, and z growing towards the eye. In a
parallel view w is 1. Nearness, z / w, is linear across the screen.
"""

import math
from dataclasses import dataclass

import numpy as np

from plotter.arrays import Floats, Ints
from plotter.compiled import inlined, kernel, subroutine

X, Y, Z, W = range(4)
NEAR = 1e-6  # the least w: what is nearer to the eye than this share of the target is cut off
TIE = 1e-10  # of faces in one plane the first is seen, not a speckle of all; z is within about ±1

Vertex = tuple[float, float, float, float]
Point = tuple[float, float, float]  # x and y in samples, and nearness


@dataclass(frozen=True, eq=False)
class Fragments:
    """The pieces of triangles that are seen in a band of pixels. Each is shaded once."""

    pixels: Ints  # (n,): counted along the rows, from the band's first
    triangles: Ints  # (n,)
    coverage: Floats  # (n,): the share of its pixel
    weights: Floats  # (n, 3): of the triangle's corners at the piece's middle, true in perspective

    def blend(self, values: Floats, corners: Ints) -> Floats:
        """(n, k), from (m, k) values and the (n_triangles, 3) rows of them that corners have."""
        return _blend(values, corners, self.triangles, self.weights)

    def resolve(self, colours: Floats, background: Floats, pixel_count: int) -> Floats:
        """(pixel_count, 3): the (n, 3) colours and the background, each by its coverage."""
        return _resolve(self.pixels, self.coverage, colours, background, pixel_count)


class Scanner:
    """Triangles on a screen, ready to be scanned a band at a time, from any thread."""

    def __init__(self, vertices: Floats, triangles: Ints, width: int, samples: int) -> None:
        self.vertices, self.triangles = vertices, triangles
        self.width, self.samples = width, samples  # samples along each side of a pixel
        in_front = vertices[:, W] >= NEAR
        heights = vertices[:, Y] / np.where(in_front, vertices[:, W], 1.0)
        self._tops = np.where(in_front, heights, -np.inf)[triangles.T].min(axis=0)
        self._bottoms = np.where(in_front, heights, np.inf)[triangles.T].max(axis=0)

    def fragments(self, rows: range) -> Fragments:
        chosen = np.flatnonzero((self._tops <= rows.stop) & (self._bottoms >= rows.start))
        seen = np.full((len(rows) * self.samples, self.width * self.samples), -1, np.int32)
        _scan(self.vertices, self.triangles, chosen, self.samples, rows.start, seen)
        return Fragments(*_gather(self.vertices, self.triangles, self.samples, rows.start, seen))


@kernel
def _scan(
    vertices: Floats, triangles: Ints, chosen: Ints, samples: int, top: int, seen: Ints
) -> None:
    """Leave in `seen` the nearest triangle at each sample."""
    nearness = np.empty(seen.shape)
    outline = np.empty((4, 3))
    for triangle in chosen:
        count = 0
        for side in range(3):
            start = _vertex(vertices, triangles[triangle, side])
            end = _vertex(vertices, triangles[triangle, (side + 1) % 3])
            if start[W] >= NEAR:
                count = _add_point(outline, count, start, samples)
            if (start[W] >= NEAR) != (end[W] >= NEAR):
                count = _add_point(outline, count, _on_near_plane(start, end), samples)
        for third in range(2, count):
            a, b, c = _point(outline, 0), _point(outline, third - 1), _point(outline, third)
            _fill(a, b, c, triangle, top * samples, seen, nearness)


@inlined
def _vertex(vertices: Floats, number: int) -> Vertex:
    return (vertices[number, X], vertices[number, Y], vertices[number, Z], vertices[number, W])


@inlined
def _point(outline: Floats, number: int) -> Point:
    return (outline[number, X], outline[number, Y], outline[number, Z])


@inlined
def _add_point(outline: Floats, count: int, vertex: Vertex, samples: int) -> int:
    # Less a half, so that samples lie at whole numbers.
    outline[count, X] = vertex[X] / vertex[W] * samples - 0.5
    outline[count, Y] = vertex[Y] / vertex[W] * samples - 0.5
    outline[count, Z] = vertex[Z] / vertex[W]
    return count + 1


@inlined
def _on_near_plane(a: Vertex, b: Vertex) -> Vertex:
    if a[W] < b[W]:
        a, b = b, a
    t = (a[W] - NEAR) / (a[W] - b[W])
    return (a[X] + t * (b[X] - a[X]), a[Y] + t * (b[Y] - a[Y]), a[Z] + t * (b[Z] - a[Z]), NEAR)


@subroutine
def _fill(
    a: Point, b: Point, c: Point, triangle: int, top: int, seen: Ints, nearness: Floats
) -> None:
    if a[Y] > b[Y]:
        a, b = b, a
    if b[Y] > c[Y]:
        b, c = c, b
    if a[Y] > b[Y]:
        a, b = b, a
    height, width = seen.shape
    for y in range(_first_from(a[Y], top, top + height), _first_from(c[Y], top, top + height)):
        left = _crossing(a, c, y)
        right = _crossing(a, b, y) if y < b[Y] else _crossing(b, c, y)
        if left[0] > right[0]:
            left, right = right, left
        slope = (right[1] - left[1]) / (right[0] - left[0])
        for x in range(_first_from(left[0], 0, width), _first_from(right[0], 0, width)):
            here = left[1] + slope * (x - left[0])
            if seen[y - top, x] < 0 or here > nearness[y - top, x] + TIE:
                seen[y - top, x], nearness[y - top, x] = triangle, here


@inlined
def _first_from(place: float, least: int, most: int) -> int:
    """The first sample at or after a place, which may be far off the screen."""
    return math.ceil(min(place, most)) if place > least else least


@inlined
def _crossing(upper: Point, lower: Point, y: int) -> tuple[float, float]:
    t = (y - upper[Y]) / (lower[Y] - upper[Y])
    return upper[X] + t * (lower[X] - upper[X]), upper[Z] + t * (lower[Z] - upper[Z])


@kernel
def _gather(
    vertices: Floats, triangles: Ints, samples: int, top: int, seen: Ints
) -> tuple[Ints, Ints, Floats, Floats]:
    """Merge the samples of each pixel that see the same triangle."""
    width = seen.shape[1] // samples
    pixels, owners = np.empty(seen.size, np.int32), np.empty(seen.size, np.int32)
    coverage, weights = np.empty(seen.size), np.empty((seen.size, 3))
    sums = np.empty((samples * samples, 3), np.int64)  # of x, of y, and of samples
    count = 0
    for pixel in range(seen.size // samples**2):
        row, column = divmod(pixel, width)
        first = count
        for y in range(row * samples, (row + 1) * samples):
            for x in range(column * samples, (column + 1) * samples):
                if seen[y, x] < 0:
                    continue
                at = first
                while at < count and owners[at] != seen[y, x]:
                    at += 1
                if at == count:
                    pixels[at], owners[at] = pixel, seen[y, x]
                    sums[at - first, 0] = sums[at - first, 1] = sums[at - first, 2] = 0
                    count += 1
                sums[at - first, 0] += x
                sums[at - first, 1] += y
                sums[at - first, 2] += 1
        for at in range(first, count):
            hits = sums[at - first, 2]
            middle_x = (sums[at - first, 0] / hits + 0.5) / samples
            middle_y = (sums[at - first, 1] / hits + 0.5) / samples + top
            coverage[at] = hits / samples**2
            found = _weights(vertices, triangles, owners[at], middle_x, middle_y)
            weights[at, 0], weights[at, 1], weights[at, 2] = found
    return pixels[:count], owners[:count], coverage[:count], weights[:count]


@inlined
def _weights(vertices: Floats, triangles: Ints, triangle: int, x: float, y: float) -> Point:
    """Barycentric, in space. They need no division by w, so hold for a clipped triangle too."""
    a = _from_ray(_vertex(vertices, triangles[triangle, 0]), x, y)
    b = _from_ray(_vertex(vertices, triangles[triangle, 1]), x, y)
    c = _from_ray(_vertex(vertices, triangles[triangle, 2]), x, y)
    wa, wb, wc = _area(b, c), _area(c, a), _area(a, b)
    total = wa + wb + wc
    return (wa / total, wb / total, wc / total) if total > 0 else (1 / 3, 1 / 3, 1 / 3)


@inlined
def _from_ray(vertex: Vertex, x: float, y: float) -> tuple[float, float]:
    return vertex[X] - x * vertex[W], vertex[Y] - y * vertex[W]


@inlined
def _area(p: tuple[float, float], q: tuple[float, float]) -> float:
    return abs(p[X] * q[Y] - p[Y] * q[X])


@kernel
def _blend(values: Floats, corners: Ints, triangles: Ints, weights: Floats) -> Floats:
    blended = np.zeros((len(triangles), values.shape[1]))
    for at in range(len(triangles)):
        for corner in range(3):
            row = corners[triangles[at], corner]
            for k in range(values.shape[1]):
                blended[at, k] += weights[at, corner] * values[row, k]
    return blended


@kernel
def _resolve(
    pixels: Ints, coverage: Floats, colours: Floats, background: Floats, pixel_count: int
) -> Floats:
    light = np.empty((pixel_count, 3))
    for pixel in range(pixel_count):
        for k in range(3):
            light[pixel, k] = background[k]
    for at in range(len(pixels)):
        for k in range(3):
            light[pixels[at], k] += coverage[at] * (min(colours[at, k], 1.0) - background[k])
    return light
