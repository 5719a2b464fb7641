"""Whether one body lies inside another, given that their surfaces do not meet."""

import math
from typing import NamedTuple

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import kernel, subroutine
from plotter.base.vectors import Point, X, Y, Z, cross, dot, minus, point_at
from plotter.collision.bodies import Bodies
from plotter.collision.vectors import NOWHERE, distance, placed, triangle_of

_WHOLE = 1e-5  # an open shell surrounds a point only in part: its winding number is a fraction
_RAY = (0.5772156649, 0.6931471806, 0.4342944819)  # along no edge that anyone would draw


class _Solids(NamedTuple):
    corners: Floats
    encloses: Flags
    shell_starts: Ints
    shell_samples: Floats
    shell_bounds: Floats
    by_parity: Flags
    is_cavity: Flags
    body_starts: Ints


def first_enclosed(bodies: Bodies, poses: Floats, pairs: Ints) -> tuple[int, int, Point] | None:
    """A triangle of the inner body, one of the outer body, and a point of the inner body."""
    solids = _Solids._make(getattr(bodies, name) for name in _Solids._fields)
    found = _first_enclosed(solids, poses, pairs)
    return None if found[0] < 0 else found


@kernel
def _first_enclosed(solids: _Solids, poses: Floats, pairs: Ints) -> tuple[int, int, Point]:
    for pair in range(len(pairs)):
        for side in range(2):
            inner, outer = pairs[pair, side], pairs[pair, 1 - side]
            for shell in range(solids.body_starts[inner], solids.body_starts[inner + 1]):
                point = placed(poses[inner], point_at(solids.shell_samples, shell))
                around = _shell_around(solids, outer, _unplaced(poses[outer], point))
                if around >= 0:
                    return solids.shell_starts[shell], solids.shell_starts[around], point
    return -1, -1, NOWHERE


@subroutine
def _unplaced(pose: Floats, p: Point) -> Point:
    p = minus(p, point_at(pose.T, 3))
    return (dot(point_at(pose.T, X), p), dot(point_at(pose.T, Y), p), dot(point_at(pose.T, Z), p))


@subroutine
def _shell_around(solids: _Solids, body: int, p: Point) -> int:
    """Shell by shell, since the shells of one body may cut through each other. -1 for outside."""
    depth, around = 0, -1
    for shell in range(solids.body_starts[body], solids.body_starts[body + 1]):
        box = solids.shell_bounds[shell]
        if min(minus(p, point_at(box, 0))) <= 0 or max(minus(p, point_at(box, 1))) >= 0:
            continue
        winding, crossings = _winding_and_crossings(solids, shell, p)
        if solids.by_parity[shell]:
            is_inside = crossings % 2 == 1
        else:
            is_inside = abs(winding) > 0.5 and abs(winding - round(winding)) < _WHOLE
        if is_inside:
            depth, around = depth + (-1 if solids.is_cavity[shell] else 1), shell
    return around if depth else -1


@subroutine
def _winding_and_crossings(solids: _Solids, shell: int, p: Point) -> tuple[float, int]:
    """The shell's solid angle from p in whole spheres, and how often a ray from p goes through."""
    half_angle, crossings = 0.0, 0
    for triangle in range(solids.shell_starts[shell], solids.shell_starts[shell + 1]):
        if solids.encloses[triangle]:
            a, b, c = triangle_of(solids.corners, triangle)
            a, b, c = minus(a, p), minus(b, p), minus(c, p)
            to_a, to_b, to_c = distance(a, NOWHERE), distance(b, NOWHERE), distance(c, NOWHERE)
            volume = dot(cross(a, b), c)
            under = to_a * to_b * to_c + dot(a, b) * to_c + dot(b, c) * to_a + dot(c, a) * to_b
            half_angle += math.atan2(volume, under)  # Van Oosterom and Strackee
            signs = (volume, dot(cross(a, b), _RAY), dot(cross(b, c), _RAY), dot(cross(c, a), _RAY))
            crossings += min(signs) > 0 or max(signs) < 0
    return half_angle / (2 * math.pi), crossings
