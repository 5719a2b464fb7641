"""The nearest points of two triangles, for kernels."""

import math

from plotter.base.compiled import index, subroutine
from plotter.base.vectors import Point, between, cross, dot, minus
from plotter.collision.vectors import (
    NOWHERE,
    Triangle,
    distance,
    is_over,
    nearest_share,
    passing,
    scaled,
)

FEATURES = ("edge-edge", "vertex-face", "face-vertex")  # the first triangle's is named first
EDGE_EDGE, VERTEX_FACE, FACE_VERTEX = 0, 1, 2

# The distance, the point of each triangle, their features, and what is square to the nearest edges.
Nearest = tuple[float, Point, Point, int, Point]


@subroutine
def nearest_points(a: Triangle, a_normal: Point, b: Triangle, b_normal: Point) -> Nearest:
    gap, on_a, on_b, features, across = math.inf, NOWHERE, NOWHERE, index(EDGE_EDGE), NOWHERE
    for i in range(3):
        for j in range(3):
            p0, p1, q0, q1 = a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3]
            middle = passing(p0, p1, q0, q1)
            for p, q in (
                (p0, _on_segment(p0, q0, q1)),
                (_on_segment(q0, p0, p1), q0),
                (middle, _on_segment(middle, q0, q1)),
            ):
                if distance(p, q) < gap:
                    gap, on_a, on_b = distance(p, q), p, q
                    across = cross(minus(p1, p0), minus(q1, q0))
    height, p, q = _nearest_to_face(a, b, b_normal)
    if height < gap:
        gap, on_a, on_b, features = height, p, q, VERTEX_FACE
    height, q, p = _nearest_to_face(b, a, a_normal)
    if height < gap:
        gap, on_a, on_b, features = height, p, q, FACE_VERTEX
    return gap, on_a, on_b, features, across


@subroutine
def _on_segment(point: Point, start: Point, end: Point) -> Point:
    return between(start, end, nearest_share(point, start, end))


@subroutine
def _nearest_to_face(sides: Triangle, face: Triangle, normal: Point) -> tuple[float, Point, Point]:
    """The lowest corner that is over the face, or a place where a side goes through it."""
    gap, corner, foot = math.inf, NOWHERE, NOWHERE
    if dot(normal, normal) == 0:
        return gap, corner, foot
    for i in range(3):
        start, end = sides[i], sides[(i + 1) % 3]
        here, there = dot(minus(start, face[0]), normal), dot(minus(end, face[0]), normal)
        if here * there < 0:
            through = between(start, end, here / (here - there))
            if is_over(through, face, normal):
                return 0.0, through, through
        if abs(here) < gap and is_over(start, face, normal):
            gap, corner, foot = abs(here), start, minus(start, scaled(normal, here))
    return gap, corner, foot
