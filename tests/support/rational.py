"""Hidden lines by brute force: every line against every triangle, in exact arithmetic.

It shares nothing with the engines. An eye is (x, y, z, 1), or a direction (x, y, z, 0).
"""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np

from plotter.view import View


def minus(p, q):
    return tuple(a - b for a, b in zip(p, q, strict=True))


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


def cross(u, v):
    return (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])


def along(p, q, t):
    return tuple(a + t * (b - a) for a, b in zip(p, q, strict=True))


def to_eye(eye, point):
    return tuple(eye[axis] - eye[3] * point[axis] for axis in range(3))


def where_positive(span, at_start, at_end, closed=True):
    if span is None or at_start == at_end == 0:
        return span if closed else None
    if min(at_start, at_end) >= 0:
        return span
    if max(at_start, at_end) <= 0:
        return None
    t = Fraction(at_start) / (at_start - at_end)
    low, high = (span[0], min(span[1], t)) if at_start > 0 else (max(span[0], t), span[1])
    return (low, high) if low < high else None


def hidden_span(p, q, triangle, eye):
    a, b, c = triangle
    normal = cross(minus(b, a), minus(c, a))
    facing = dot(normal, to_eye(eye, a))
    if facing == 0:
        return None
    behind = [-facing * dot(normal, minus(end, a)) for end in (p, q)]
    span = where_positive((0, 1), *behind, closed=False)
    for u, v in ((a, b), (b, c), (c, a)):
        if span is not None:
            inward = cross(to_eye(eye, u), minus(v, u))
            span = where_positive(span, *(facing * dot(inward, minus(end, u)) for end in (p, q)))
    return span


def visible_parts(lines, triangles, eye):
    parts = []
    for p, q in lines:
        reached = 0
        spans = filter(None, (hidden_span(p, q, triangle, eye) for triangle in triangles))
        for low, high in [*sorted(spans), (1, 1)]:
            if low > reached:
                parts.append((along(p, q, reached), along(p, q, low)))
            reached = max(reached, high)
    return parts


def crossings(triangles):
    """Where two triangles each pass right through the other's plane, and overlap."""
    lines = []
    for one, other in combinations(triangles, 2):
        chords = _chord(one, other), _chord(other, one)
        if all(chords):
            first, second = map(sorted, chords)
            start, stop = max(first[0], second[0]), min(first[1], second[1])
            if start < stop:
                lines.append((start, stop))
    return lines


def _chord(triangle, cutter):
    normal = cross(minus(cutter[1], cutter[0]), minus(cutter[2], cutter[0]))
    heights = {corner: dot(normal, minus(corner, cutter[0])) for corner in triangle}
    if not min(heights.values()) < 0 < max(heights.values()):
        return None
    return [corner for corner in triangle if heights[corner] == 0] + [
        along(p, q, Fraction(heights[p]) / (heights[p] - heights[q]))
        for p, q in combinations(triangle, 2)
        if heights[p] * heights[q] < 0
    ]


def whole_numbers(model):
    """The sides and the fanned triangles of a model whose faces are plane and convex."""
    assert not (model.vertices % 1).any()
    points = [tuple(point) for point in model.vertices.astype(int).tolist()]
    faces = [[points[vertex] for vertex in face] for face in model.faces]
    sides = {tuple(sorted((face[i - 1], face[i]))) for face in faces for i in range(len(face))}
    triangles = [(face[0], face[i - 1], face[i]) for face in faces for i in range(2, len(face))]
    return sorted(sides), triangles


def view_from(eye, target=(0, 0, 0), **keywords):
    x, y, z, is_near = eye
    if is_near:
        return View.perspective((x, y, z), target, **keywords)
    angles = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
    return View.parallel(*map(math.degrees, angles), **keywords)


def in_picture(lines, view):
    """(n, 2, 2), by the manual's formulas, and cut at a thousandth of the way to the target."""
    segments = []
    for ends in np.array(lines, dtype=float).reshape(-1, 2, 3):
        p, q = (ends - view.target) @ view.axes.T
        ahead = [1 - end[2] / view.distance for end in (p, q)]
        if span := where_positive((0, 1), ahead[0] - 1e-3, ahead[1] - 1e-3):
            cut = [p + float(t) * (q - p) for t in span]
            segments.append([end[:2] / (1 - end[2] / view.distance) for end in cut])
    return np.array(segments).reshape(-1, 2, 2)
