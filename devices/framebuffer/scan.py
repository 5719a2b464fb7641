"""Scan-line conversion of triangles, with a depth buffer.

There are no cracks: two triangles that share an edge work out its crossing of a scan line from the
same numbers in the same order, and a span holds its left end but not its right.

A vertex is (x·w, y·w, z, w), with x and y in pixels, y down, and z growing towards the eye. In a
parallel view w is 1. Nearness, z / w, is linear across the screen.
"""

import math
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined, kernel, subroutine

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

    def directions(self, vectors: Floats, corners: Ints) -> Floats:
        """As `blend`, for vectors that must keep a length of 1."""
        blended = self.blend(vectors, corners)
        _normalise(blended)
        return blended

    def resolve(self, paint: Floats, body: Floats, highlight: Floats, light: Floats) -> None:
        """Put the lit (n, 3) paint over the background that is in `light`, by its coverage."""
        _resolve(self.pixels, self.coverage, paint, body, highlight, light)


class TriangleScanner:
    """Triangles on a screen, ready to be scanned a band at a time, from any thread."""

    def __init__(self, vertices: Floats, triangles: Ints, width: int, samples: int) -> None:
        self.vertices, self.triangles = vertices, triangles
        self.width, self.samples = width, samples  # samples along each side of a pixel
        in_front = vertices[:, W] >= NEAR
        heights = vertices[:, Y] / np.where(in_front, vertices[:, W], 1.0)
        self._tops = np.where(in_front, heights, -np.inf).take(triangles.T).min(axis=0)
        self._bottoms = np.where(in_front, heights, np.inf).take(triangles.T).max(axis=0)

    def sides(self) -> Floats:
        """1 for each triangle that is seen from the front, and -1 from the back."""
        return _sides(self.vertices, self.triangles)

    def fragments(self, rows: range) -> Fragments:
        chosen = np.flatnonzero((self._tops <= rows.stop) & (self._bottoms >= rows.start))
        height = len(rows) if len(chosen) else 0
        seen = np.full((height * self.samples, self.width * self.samples), -1, np.int32)
        _scan(self.vertices, self.triangles, chosen, self.samples, rows.start, seen)
        return Fragments(*_gather(self.vertices, self.triangles, self.samples, rows.start, seen))


@kernel
def _sides(vertices: Floats, triangles: Ints) -> Floats:
    sides = np.empty(len(triangles))
    for at in range(len(triangles)):
        a, b = _vertex(vertices, triangles[at, 0]), _vertex(vertices, triangles[at, 1])
        c = _vertex(vertices, triangles[at, 2])
        turn = a[X] * (b[Y] * c[W] - b[W] * c[Y]) + a[Y] * (b[W] * c[X] - b[X] * c[W])
        sides[at] = -1.0 if turn + a[W] * (b[X] * c[Y] - b[Y] * c[X]) > 0 else 1.0
    return sides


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
    long, upper, lower = _slopes(a, c), _slopes(a, b), _slopes(b, c)
    for y in range(_first_from(a[Y], top, top + height), _first_from(c[Y], top, top + height)):
        left = _crossing(a, long, y)
        right = _crossing(a, upper, y) if y < b[Y] else _crossing(b, lower, y)
        if left[0] > right[0]:
            left, right = right, left
        slope = (right[1] - left[1]) / (right[0] - left[0])
        for x in range(_first_from(left[0], 0, width), _first_from(right[0], 0, width)):
            here = left[1] + slope * (x - left[0])
            at = (np.uint64(y - top), np.uint64(x))  # unsigned, so that numba does not wrap them
            if seen[at] < 0 or here > nearness[at] + TIE:
                seen[at], nearness[at] = triangle, here


@inlined
def _first_from(place: float, least: int, most: int) -> int:
    """The first sample at or after a place, which may be far off the screen."""
    return math.ceil(min(place, most)) if place > least else least


@inlined
def _slopes(upper: Point, lower: Point) -> tuple[float, float]:
    drop = max(lower[Y] - upper[Y], 1e-100)
    return (lower[X] - upper[X]) / drop, (lower[Z] - upper[Z]) / drop


@inlined
def _crossing(upper: Point, slopes: tuple[float, float], y: int) -> tuple[float, float]:
    return upper[X] + (y - upper[Y]) * slopes[0], upper[Z] + (y - upper[Y]) * slopes[1]


@kernel
def _gather(
    vertices: Floats, triangles: Ints, samples: int, top: int, seen: Ints
) -> tuple[Ints, Ints, Floats, Floats]:
    """Merge the samples of each pixel that see the same triangle."""
    height, width = seen.shape[0] // samples, seen.shape[1] // samples
    pixels, owners = np.empty(seen.size, np.int32), np.empty(seen.size, np.int32)
    coverage, weights = np.empty(seen.size), np.empty((seen.size, 3))
    tallies, met = np.zeros(len(triangles), np.int32), np.empty(samples * samples + 1, np.int32)
    count = 0
    for row in range(height):
        for column in range(width):
            for triangle in met[: _tally(seen, row, column, samples, tallies, met)]:
                tally, tallies[triangle] = tallies[triangle], 0
                hits, step = tally & 255, 1 / (samples * (tally & 255))
                x = column + ((tally >> 8 & 255) + hits / 2) * step
                y = top + row + ((tally >> 16) + hits / 2) * step
                found = _weights(vertices, triangles, triangle, x, y)
                weights[count, 0], weights[count, 1], weights[count, 2] = found
                pixels[count], owners[count] = row * width + column, triangle
                coverage[count] = hits / (samples * samples)
                count += 1
    return pixels[:count], owners[:count], coverage[:count], weights[:count]


@inlined
def _tally(seen: Ints, row: int, column: int, samples: int, tallies: Ints, met: Ints) -> int:
    """List a pixel's triangles in `met`. A tally has a byte each for samples, their x and y."""
    count = 0
    for y in range(samples):
        for x in range(samples):
            triangle = seen[np.uint64(row * samples + y), np.uint64(column * samples + x)]
            if triangle >= 0:
                met[np.uint64(count)] = triangle
                count += tallies[np.uint64(triangle)] == 0
                tallies[np.uint64(triangle)] += 1 + (x << 8) + (y << 16)
    return count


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
    blended = np.empty((len(triangles), values.shape[1]))
    for at, triangle in enumerate(triangles):
        a, b, c = corners[triangle, 0], corners[triangle, 1], corners[triangle, 2]
        wa, wb, wc = weights[at, 0], weights[at, 1], weights[at, 2]
        for k in range(values.shape[1]):
            blended[at, k] = wa * values[a, k] + wb * values[b, k] + wc * values[c, k]
    return blended


@kernel
def _normalise(vectors: Floats) -> None:
    for at in range(len(vectors)):
        length = math.sqrt(vectors[at, X] ** 2 + vectors[at, Y] ** 2 + vectors[at, Z] ** 2)
        for k in range(3):
            vectors[at, k] *= 1 / max(length, 1e-300)


@kernel
def _resolve(
    pixels: Ints, coverage: Floats, paint: Floats, body: Floats, highlight: Floats, light: Floats
) -> None:
    background = light[0].copy()
    for at in range(len(pixels)):
        for k in range(3):
            colour = min(paint[at, k] * body[at] + highlight[at], 1.0)
            light[pixels[at], k] += coverage[at] * (colour - background[k])
