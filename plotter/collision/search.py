"""The first contact of a motion: the earliest moment after its start at which two bodies meet.

Touching counts. Bodies that touch at the start may part, or hinge on the axis; if they press
together, rub along each other or overlap, the contact is at 0.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.placing import rotation_about
from plotter.collision.bodies import Bodies
from plotter.collision.culling import Batch, Candidates
from plotter.collision.enclosure import first_enclosed
from plotter.collision.events import Events, Rules, next_events
from plotter.collision.motion import Motion, translation
from plotter.collision.triangle_overlap import APART, CROSSING, meetings
from plotter.errors import MasklineError

Method = Literal["exact", "thesis"]

SHARE_OF_SIZE = 1e-10  # of the moving body: features that come this close, touch
SHARE_OF_COORDINATES = 1e-13  # added to that, since far from the origin there are fewer digits
PARTING = 1e-3  # radians, or sizes: by then, what left a touch at a tangent is clear of it
# In tolerances. Whatever could have an event at time 0 must count as touching at the start.
TOUCH, MARGIN, HUB = 4, 8, 1000

_EVENT_KINDS = ("edge-edge", "vertex-face", "face-vertex", "edge-edge")
_Z_AXIS = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Hit:
    amount: float  # degrees or a length, with the motion's sign
    kind: str
    surface: str | None
    bodies: tuple[int, int]  # the moving one first
    objects: tuple[int, int]
    point: tuple[float, float, float]


def first_hit(
    bodies: Bodies, poses: Floats, pairs: Ints, motion: Motion, method: Method = "exact"
) -> Hit | None:
    """Bodies stand at (n, 4, 4) `poses`. Of each of the (m, 2) `pairs`, the first body moves."""
    if method not in ("exact", "thesis"):
        raise MasklineError(f"the method is exact or thesis, not {method!r}")
    if not len(pairs):
        return None
    search = _Search(bodies, poses, pairs, motion, edges_only=method == "thesis")
    if method == "thesis":
        found = search.edge_event() or search.meeting_at(search.whole, "final pose")
    elif motion.amount == 0:
        found = search.meeting_at(0.0, "overlap") or search.enclosure_at(0.0)
    else:
        found = search.first_contact()
    return found and search.described(found)


def stepped_hit(
    bodies: Bodies, poses: Floats, pairs: Ints, motion: Motion, step: float
) -> Hit | None:
    """For comparison: the pose test after each step, in radians or a length, and at the end."""
    search = _Search(bodies, poses, pairs, motion, edges_only=False)
    for time in (*np.arange(step, search.end, step).tolist(), search.end):
        if found := search.meeting_at(time, "overlap"):
            return search.described(found)
    return None


class _Found(NamedTuple):
    """In the motion's frame, where time is in radians or is a length."""

    time: float
    kind: str
    triangles: Ints  # (2,)
    point: Floats  # (3,)
    edge: Floats | None = None  # (2, 3): the moving one, where two edges meet
    rank: float = 0.0  # the time, with ties broken


class _Search:
    def __init__(
        self, bodies: Bodies, poses: Floats, pairs: Ints, motion: Motion, edges_only: bool
    ) -> None:
        self.bodies, self.pairs, self.motion = bodies, pairs, motion
        self.frame = motion.frame()
        self.frames = self.frame @ poses
        size = float(bodies.sizes[pairs[:, 0]].max())
        far = bodies.largest_coordinate + np.abs(poses[:, :3, 3]).max() + max(abs(motion.origin))
        tolerance = SHARE_OF_SIZE * size + SHARE_OF_COORDINATES * float(far)
        self.unit = 1.0 if motion.turning else size + tolerance
        instant = self.unit * tolerance / (size + tolerance or 1.0)
        self.rules = Rules(motion.turning, tolerance, instant, 0.0, edges_only)
        self.whole = math.radians(abs(motion.amount)) if motion.turning else abs(motion.amount)
        self.end = min(self.whole, math.tau) if motion.turning else self.whole
        self.started_touching = False

    def first_contact(self) -> _Found | None:
        # However short the move, look far enough to find a pose that is clear of any touch.
        ahead = max(self.end, PARTING * self.unit)
        first = self._earliest(ahead)
        if first and first.time == 0:
            return first
        clear_until = min(first.time if first else ahead, ahead, self.unit)
        inside = self.enclosure_at(clear_until / 2 if self.started_touching else 0.0)
        return inside or self._within_move(first)

    def edge_event(self) -> _Found | None:
        return self._within_move(self._earliest(self.end))

    def meeting_at(self, time: float, kind: str) -> _Found | None:
        walk = self._candidates(self._frames_at(time))
        while batch := walk.before(0.0):
            states, points = meetings(batch.moving, batch.fixed, TOUCH * self.rules.tolerance)
            if states.any():
                worst = states.argmax()
                return _Found(time, kind, batch.triangles[worst], points[worst])
        return None

    def enclosure_at(self, time: float) -> _Found | None:
        frames = self._frames_at(time)
        found = first_enclosed(self.bodies, frames, self.pairs)
        if found is None:
            return None
        inner, outer, point = found
        body = self.bodies.triangle_bodies[inner]
        at_start = self.frames[body] @ np.linalg.solve(frames[body], [*point, 1.0])
        triangles = [inner, outer] if body in self.pairs[:, 0] else [outer, inner]
        return _Found(0.0, "inside", np.array(triangles), at_start[:3])

    def described(self, found: _Found) -> Hit:
        amount = math.degrees(found.time) if self.motion.turning else found.time
        amount = math.copysign(min(amount, abs(self.motion.amount)), self.motion.amount) + 0.0
        bodies = self.bodies.triangle_bodies[found.triangles].tolist()
        objects = self.bodies.objects[found.triangles].tolist()
        point = ((found.point - self.frame[:3, 3]) @ self.frame[:3, :3]).tolist()
        surface = self._surface(found)
        return Hit(amount, found.kind, surface, tuple(bodies), tuple(objects), tuple(point))

    def _earliest(self, limit: float) -> _Found | None:
        first, walk = None, self._candidates(self.frames)
        while batch := walk.before(limit + 4 * self.rules.instant):
            for found in self._contacts_in(batch):
                if found.time == 0:
                    return found
                if first is None or found.rank < first.rank:
                    first, limit = found, min(limit, found.time)
        return first

    def _contacts_in(self, batch: Batch) -> Iterator[_Found]:
        if not self.rules.edges_only:
            states, points = meetings(batch.moving, batch.fixed, TOUCH * self.rules.tolerance)
            if states.any():
                self.started_touching = True
                if states[worst := states.argmax()] == CROSSING:
                    yield _Found(0.0, "overlap", batch.triangles[worst], points[worst])
                touching = states != APART
                yield from self._contacts_after_touch(_chosen(batch, touching), points[touching])
                batch = _chosen(batch, ~touching)
        events = self._events(batch, np.zeros(len(batch.moving)), self.rules)
        yield from self._first_of(batch, events, events.times)

    def _contacts_after_touch(self, batch: Batch, points: Floats) -> Iterator[_Found]:
        """Two triangles meet either all the way from one event to the next, or not at all.

        So one pose between the start and their next event tells whether they part. Rounding
        leaves events of its own close to the start, and those are stepped over.
        """
        hub = HUB * self.rules.tolerance if self.motion.turning else -1.0
        rules = self.rules._replace(hub=hub)
        since = np.full(len(points), rules.instant)
        while len(since):
            events = self._events(batch, since, rules)
            until = np.minimum(events.times, since + math.pi * self.unit)
            halfway = self._moved(batch.moving, (since + until) / 2)
            states = meetings(halfway, batch.fixed, TOUCH * rules.tolerance, hub)[0]
            unsure = (states != APART) & (states != CROSSING) & (until < PARTING * self.unit)
            for held in np.flatnonzero((states != APART) & ~unsure)[:1]:
                yield _Found(0.0, "touch", batch.triangles[held], points[held])
            yield from self._first_of(batch, events, np.where(unsure, math.inf, events.times))
            batch, points = _chosen(batch, unsure), points[unsure]
            since = until[unsure] + rules.instant

    def _events(self, batch: Batch, after: Floats, rules: Rules) -> Events:
        real = self.bodies.real[batch.triangles]
        return next_events(batch.moving, batch.fixed, real, after, rules)

    def _first_of(self, batch: Batch, events: Events, times: Floats) -> Iterator[_Found]:
        ranks = times + events.kinds * self.rules.instant
        if len(ranks) and math.isfinite(ranks[i := ranks.argmin()]):
            kind, side = _EVENT_KINDS[events.kinds[i]], events.sides[i]
            edge = batch.moving[i, [side, (side + 1) % 3]] if kind == "edge-edge" else None
            yield _Found(
                float(times[i]), kind, batch.triangles[i], events.points[i], edge, ranks[i]
            )

    def _within_move(self, found: _Found | None) -> _Found | None:
        return found if found and found.time <= self.end + self.rules.instant else None

    def _candidates(self, frames: Floats) -> Candidates:
        margin = MARGIN * self.rules.tolerance
        return Candidates(self.bodies, frames, self.pairs, self.motion.turning, margin)

    def _frames_at(self, time: float) -> Floats:
        if time == 0:
            return self.frames
        turning, frames, movers = self.motion.turning, self.frames.copy(), self.pairs[:, 0]
        step = (
            rotation_about(_Z_AXIS, math.degrees(time)) if turning else translation(time * _Z_AXIS)
        )
        frames[movers] = step @ self.frames[movers]
        return frames

    def _moved(self, triangles: Floats, times: Floats) -> Floats:
        moved = triangles.copy()
        if self.motion.turning:
            turned = (triangles[..., 0] + 1j * triangles[..., 1]) * np.exp(1j * times)[:, None]
            moved[..., 0], moved[..., 1] = turned.real, turned.imag
        else:
            moved[..., 2] += times[:, None]
        return moved

    def _surface(self, found: _Found) -> str | None:
        """What the edge or the vertex that makes contact sweeps out."""
        if found.kind not in _EVENT_KINDS:
            return None
        if found.edge is None:
            return "circle" if self.motion.turning else "line"
        if not self.motion.turning:
            return "parallelogram"
        (x, y, _), (dx, dy, dz) = found.edge[0], found.edge[1] - found.edge[0]
        across, tolerance = math.hypot(dx, dy), self.rules.tolerance
        if abs(dz) <= tolerance:
            return "plane"
        if across <= tolerance:
            return "cylinder"
        return "cone" if abs(x * dy - y * dx) <= tolerance * across else "hyperboloid"


def _chosen(batch: Batch, rows: np.ndarray) -> Batch:
    return Batch._make(array[rows] for array in batch)
