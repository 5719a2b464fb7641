"""The first contact where no closed form serves: of several joints at once, or with a clearance.

The bodies advance in strides that are each proved clear, so nothing is sampled and nothing can be
missed. What cannot be proved is refused.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.vectors import Point
from plotter.collision.bodies import Bodies
from plotter.collision.chains import Chain
from plotter.collision.enclosure import first_enclosed
from plotter.collision.parting import parting_time
from plotter.collision.search import SHARE_OF_COORDINATES, SHARE_OF_SIZE, TOUCH, Hit
from plotter.collision.strides import ClosePairs, Course, advance
from plotter.collision.tree import MAX_DEPTH
from plotter.collision.triangle_distance import FEATURES
from plotter.collision.triangle_overlap import CROSSING, meetings

VISITS_AT_A_TIME, MOST_ROUNDS = 1_000_000, 60  # pairs of boxes; Ctrl-C is heard between rounds
MOST_PARTINGS = 20


def advanced_hit(
    bodies: Bodies,
    poses: Floats,
    pair: tuple[int, int],
    chain: Chain,
    clearance: float = 0.0,
    end: float = 1.0,
) -> Hit | None:
    """The first body of the pair moves by the chain. The hit's amount is a time, up to `end`.

    Beside the kinds of the closed form there are "near", for the clearance, and "unproved".
    """
    if len(chain.motions) == 1 and chain.motions[0].turning:  # a second lap meets nothing new
        end = min(end, 360 / max(abs(chain.motions[0].amount), 360))
    return _Advance.of(bodies, poses, pair, chain, clearance).first_hit(end)


def pairs_within(
    bodies: Bodies, poses: Floats, pairs: Ints, gap: float
) -> Iterator[tuple[int, int]]:
    """Those that are so near where they stand, or of which one holds the other."""
    own_centres = bodies.boxes[bodies.roots, 0]
    centres = np.einsum("nij,nj->ni", poses[:, :3, :3], own_centres) + poses[:, :3, 3]
    apart = np.linalg.norm(centres[pairs[:, 0]] - centres[pairs[:, 1]], axis=1)
    for a, b in pairs[apart <= 0.51 * bodies.sizes[pairs].sum(axis=1) + gap].tolist():
        still = _Advance.of(bodies, poses, (a, b), Chain(()), gap)
        if still.stride_on(0.0, 0.0, _room(1))[2] or still.enclosure_at(0.0):
            yield a, b


def _point(vector: Floats) -> Point:
    x, y, z = vector[:3].tolist()
    return x, y, z


def _room(count: int) -> ClosePairs:
    numbers = np.empty((count, 2), np.int64), np.empty(count, np.int64)
    return ClosePairs(*numbers, np.empty((count, 3)), np.empty((6, 3)))


@dataclass(frozen=True, eq=False)
class _Advance:
    bodies: Bodies
    poses: Floats
    pair: tuple[int, int]
    chain: Chain
    course: Course

    @classmethod
    def of(
        cls, bodies: Bodies, poses: Floats, pair: tuple[int, int], chain: Chain, clearance: float
    ) -> "_Advance":
        moving, fixed = poses[list(pair)]
        roots = bodies.roots[list(pair)].tolist()
        to_fixed = np.linalg.inv(fixed)
        centre = moving[:3, :3] @ bodies.boxes[roots[0], 0] + moving[:3, 3]
        hub, swerve, per_length = chain.swerve(centre)
        far = bodies.largest_coordinate + np.abs(poses[:, :3, 3]).max()
        tolerance = SHARE_OF_SIZE * bodies.sizes[pair[0]] + SHARE_OF_COORDINATES * far
        upright, lean = chain.upright()
        course = Course(
            bodies.corners,
            bodies.boxes,
            bodies.links,
            moving=roots[0],
            fixed=roots[1],
            start=to_fixed @ moving,
            chain=chain.rows(to_fixed),
            hub=_point((hub - moving[:3, 3]) @ moving[:3, :3]),
            swerve=float(swerve),
            swerve_per_length=float(per_length),
            upright=_point(to_fixed[:3, :3] @ upright),
            lean=float(lean),
            clearance=float(clearance),
            tolerance=float(TOUCH * tolerance),
        )
        return cls(bodies, poses, pair, chain, course)

    def first_hit(self, end: float) -> Hit | None:
        time, close = 0.0, _room(1)
        if self.stride_on(0.0, 0.0, close)[2]:
            time, hit = self._leave_touch()
            if hit:
                return hit
        if inside := self.enclosure_at(time):
            return inside
        for _ in range(MOST_ROUNDS):
            if time > end:
                return None
            time, _, count = self.stride_on(time, end, close, VISITS_AT_A_TIME)
            if count:
                kind = "near" if self.course.clearance else FEATURES[close.features[0]]
                return self._hit(time, kind, close)
            if time == end:
                return None
        return self._unproved(time)

    def stride_on(
        self, time: float, end: float, close: ClosePairs, budget: int = 0
    ) -> tuple[float, float, int]:
        """With no budget, it only looks."""
        stack = np.empty((2 * MAX_DEPTH + 4, 2), np.int64)
        return advance(self.course, time, end, budget, stack, close)

    def enclosure_at(self, time: float) -> Hit | None:
        poses = self.poses.copy()
        if time:
            poses[self.pair[0]] = self.chain.matrix(time) @ poses[self.pair[0]]
        found = first_enclosed(self.bodies, poses, np.array([self.pair]))
        if found is None:
            return None
        *triangles, point = found
        if self.bodies.triangle_bodies[triangles[0]] != self.pair[0]:
            triangles.reverse()
        moving, fixed = self.bodies.objects[triangles].tolist()
        return Hit(0.0, "inside", None, self.pair, (moving, fixed), point)

    def _leave_touch(self) -> tuple[float, Hit | None]:
        """A time at which bodies that start close are apart, having only drawn apart; or a hit."""
        course, time, touch = self.course, 0.0, None
        for _ in range(MOST_PARTINGS):
            stride, close = self._all_close(time)
            if not len(close.triangles):
                return time, None
            own, fixed = course.corners[close.triangles].swapaxes(0, 1)
            moving = own @ close.state[:3] + close.state[3]
            states = meetings(moving, np.ascontiguousarray(fixed), course.tolerance)[0]
            if states.max() == CROSSING:
                return 0.0, self._hit(0.0, "overlap", close, int(states.argmax()))
            touch = touch or self._hit(0.0, "near" if course.clearance else "touch", close)
            reach = np.linalg.norm(own - course.hub, axis=2).max()
            swerve = course.swerve + course.swerve_per_length * reach
            if course.clearance:
                break
            parted = parting_time(moving, fixed, close.state, swerve, course.tolerance)
            if not parted or time == 1:
                break
            time = min(time + min(parted / 2, stride), 1.0)
        return 0.0, touch

    def _all_close(self, time: float) -> tuple[float, ClosePairs]:
        """With the stride that the other triangles allow."""
        size = 256
        while True:
            close = _room(size)
            _, stride, count = self.stride_on(time, 1.0, close)
            if count < size or self.course.clearance:
                found = (array[:count] for array in close[:3])
                return stride, ClosePairs._make([*found, close.state])
            size *= 8

    def _hit(self, time: float, kind: str, close: ClosePairs, row: int = 0) -> Hit:
        moving, fixed = self.bodies.objects[close.triangles[row]].tolist()
        point = _point(self.poses[self.pair[1]] @ [*close.points[row], 1.0])
        return Hit(time, kind, None, self.pair, (moving, fixed), point)

    def _unproved(self, time: float) -> Hit:
        """Told by the triangles that are nearest, which a growing clearance finds."""
        close, course = _room(1), self.course
        while not replace(self, course=course).stride_on(time, time, close)[2]:
            course = course._replace(clearance=2 * course.clearance + course.tolerance)
        return self._hit(time, "unproved", close)
