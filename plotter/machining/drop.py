"""How low a ball can be lowered onto triangles: its centre's height at the first touch."""

import math
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats
from plotter.base.compiled import inlined, kernel

_LEAF = 4  # triangles
_NOTHING = -1e300

Point = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Terrain:
    """Triangles in a binary tree of boxes: node k has the children 2k and 2k + 1."""

    corners: Floats  # (n_leaves × _LEAF, 3, 3)
    boxes: Floats  # (2 n_leaves, 5): least x and y, greatest x, y and z

    @classmethod
    def of(cls, corners: Floats) -> "Terrain":
        depth = max(math.ceil(math.log2(len(corners) / _LEAF)), 0)
        order = np.linspace(0, len(corners), _LEAF << depth, endpoint=False).astype(int)
        centres = corners.mean(axis=1).T
        for level in range(depth):
            groups = order.reshape(1 << level, -1)
            places = centres[:, groups]
            along = places[np.ptp(places, axis=2).argmax(axis=0), np.arange(len(groups))]
            halves = np.argpartition(along, along.shape[1] // 2, axis=1)
            order = np.take_along_axis(groups, halves, axis=1).ravel()
        leaves = corners[order].reshape(-1, 3 * _LEAF, 3)
        levels = [np.column_stack([-leaves.min(axis=1)[:, :2], leaves.max(axis=1)])]
        for _ in range(depth):
            levels.append(np.maximum(levels[-1][::2], levels[-1][1::2]))
        return cls(corners[order], np.concatenate([levels[-1], *levels[::-1]]) * (-1, -1, 1, 1, 1))

    def heights(self, x: Floats, y: Floats | float, radius: float, lowest: float) -> Floats:
        """Of the ball's centre over each (x, y), and never under `lowest`."""
        places = np.column_stack(np.broadcast_arrays(x, y)).astype(np.float64)
        return _heights(self.corners, self.boxes, places, float(radius), float(lowest))


@inlined
def _on_edge(p: Point, q: Point, radius: float) -> float:
    """The ball's axis is x = y = 0. The vertical plane of the edge cuts it in a smaller circle."""
    length = math.sqrt((q[0] - p[0]) ** 2 + (q[1] - p[1]) ** 2)
    if length < 1e-9:
        left = radius**2 - p[0] ** 2 - p[1] ** 2
        return max(p[2], q[2]) + math.sqrt(left) if left >= 0 else _NOTHING
    cos, sin = (q[0] - p[0]) / length, (q[1] - p[1]) / length
    foot, circle = -p[0] * cos - p[1] * sin, radius**2 - (p[0] * sin - p[1] * cos) ** 2
    if circle < 0:
        return _NOTHING
    slope = (q[2] - p[2]) / length
    touch = min(max(foot + slope * math.sqrt(circle / (1 + slope**2)), 0.0), length)
    left = circle - (touch - foot) ** 2
    return p[2] + slope * touch + math.sqrt(max(left, 0.0)) if left > -1e-9 else _NOTHING


@inlined
def _left_of(p: Point, q: Point, x: float, y: float) -> float:
    return (q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0])


@inlined
def _on_triangle(a: Point, b: Point, c: Point, radius: float, best: float) -> float:
    u, v = (b[0] - a[0], b[1] - a[1], b[2] - a[2]), (c[0] - a[0], c[1] - a[1], c[2] - a[2])
    nx, ny, nz = u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]
    size = math.copysign(math.sqrt(nx**2 + ny**2 + nz**2), nz)
    if abs(nz) > 1e-9 * abs(size):
        on_plane = a[2] + (radius * size + nx * a[0] + ny * a[1]) / nz
        if on_plane <= best:
            return best
        x, y = -radius * nx / size, -radius * ny / size
        if (
            min(_left_of(a, b, x, y) * nz, _left_of(b, c, x, y) * nz, _left_of(c, a, x, y) * nz)
            >= 0
        ):
            return on_plane
    return max(best, _on_edge(a, b, radius), _on_edge(b, c, radius), _on_edge(c, a, radius))


@inlined
def _on_box(boxes: Floats, node: int, x: float, y: float, radius: float) -> float:
    dx = max(boxes[node, 0] - x, x - boxes[node, 2], 0.0)
    dy = max(boxes[node, 1] - y, y - boxes[node, 3], 0.0)
    left = radius**2 - dx**2 - dy**2
    return boxes[node, 4] + math.sqrt(left) if left >= 0 else _NOTHING


@inlined
def _corner(corners: Floats, triangle: int, corner: int, x: float, y: float) -> Point:
    return (
        corners[triangle, corner, 0] - x,
        corners[triangle, corner, 1] - y,
        corners[triangle, corner, 2],
    )


@kernel
def _heights(
    corners: Floats, boxes: Floats, places: Floats, radius: float, lowest: float
) -> Floats:
    heights, leaves = np.empty(len(places)), len(boxes) // 2
    stack, last_touched = np.empty(130, np.int64), leaves
    for number in range(len(places)):
        x, y, best = places[number, 0], places[number, 1], lowest
        stack[0], stack[1], depth = 1, last_touched, 2  # the last touch is a good first guess
        while depth:
            depth -= 1
            node = stack[depth]
            if _on_box(boxes, node, x, y, radius) <= best:
                continue
            if node < leaves:
                stack[depth], stack[depth + 1] = 2 * node, 2 * node + 1
                depth += 2
                continue
            for one in range((node - leaves) * _LEAF, (node - leaves + 1) * _LEAF):
                a, b = _corner(corners, one, 0, x, y), _corner(corners, one, 1, x, y)
                height = _on_triangle(a, b, _corner(corners, one, 2, x, y), radius, best)
                if height > best:
                    best, last_touched = height, node
        heights[number] = best
    return heights
