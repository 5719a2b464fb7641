"""First contacts, judged by python-fcl's pose check. `python -m benchmarks.fcl_turns 10000`.

fcl samples each turn every 0.05° and bisects its first hit. A hit before ours is a miss. A contact
of ours is a false alarm unless fcl finds our point on both bodies, at our angle.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import fcl
import numpy as np

from maskline.robot import Contact, turn_contact
from maskline.robot.trials import FAMILIES, Trial, trial
from plotter.base.arrays import Floats
from plotter.collision.motion import Motion
from plotter.model import Model

STEP_DEGREES = 0.05
AGREEMENT_DEGREES = 1e-6
NEAR = 1e-8  # a point this close to a body is on it
# Whether fcl sees a mere touch depends on its rounding, so bodies on the grid grow by this share.
# At a graze, that moves the angle by about its square root.
GROWTH, GRID_AGREEMENT_DEGREES = 1e-12, 1e-3
# Bodies that touch at the start may part or hinge, so for them only a real overlap counts.
SHRINKAGE = -1e-7


@dataclass(frozen=True)
class Verdict:
    outcome: str  # clear, at start, agreed, between samples, or the faults: miss, false alarm
    difference: float = 0.0  # in degrees, where both found the contact


def fans_of(model: Model, growth: float = 0.0) -> Floats:
    """(n, 3, 3): each face as a fan about its middle, which owes nothing to our own triangles."""
    middle = model.vertices.mean(axis=0)
    points = model.vertices + growth * (model.vertices - middle)
    if (model.faces.sizes == 3).all():
        return points[model.faces.indices].reshape(-1, 3, 3)
    fans = []
    for corners in (points[face] for face in model.faces):
        hubs = np.broadcast_to(corners.mean(axis=0), corners.shape)
        fan = np.stack([hubs, corners, np.roll(corners, -1, axis=0)], axis=1)
        fans.append(corners[None] if len(corners) == 3 else fan)
    return np.concatenate(fans)


def fcl_body(triangles: Floats) -> fcl.CollisionObject:
    mesh = fcl.BVHModel()
    mesh.beginModel(3 * len(triangles), len(triangles))
    mesh.addSubModel(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3))
    mesh.endModel()
    return fcl.CollisionObject(mesh)


def poses_of(turn: Motion, degrees: Floats) -> tuple[Floats, Floats]:
    """Quaternions and translations, for angles counted in the turn's own direction."""
    half = np.radians(math.copysign(0.5, turn.amount) * degrees)[:, None]
    w, v = np.cos(half), np.sin(half) * turn.axis
    return np.hstack([w, v]), -2 * np.cross(v, np.cross(v, turn.origin) + w * turn.origin)


def first_sampled(
    first_hit: Callable[[Floats], int | None], whole: float, step: float
) -> float | None:
    """The least angle at which a pose collides, of those that sampling and bisection find."""
    angles = np.append(np.arange(0, whole, step), whole)
    if (found := first_hit(angles[1:])) is None:
        return None
    clear, hit = angles[found : found + 2]
    while hit - clear > 1e-10:
        middle = (clear + hit) / 2
        clear, hit = (middle, hit) if first_hit(np.array([middle])) is None else (clear, middle)
    return float(hit)


class _Pair:
    def __init__(self, case: Trial, growth: float = 0.0) -> None:
        self.turn = case.turn
        self.moving, self.fixed = (fcl_body(fans_of(m, growth)) for m in (case.moving, case.fixed))

    def first_hit(self, degrees: Floats) -> int | None:
        request = fcl.CollisionRequest()
        for number, pose in enumerate(zip(*poses_of(self.turn, degrees), strict=True)):
            self.moving.setTransform(fcl.Transform(*pose))
            if fcl.collide(self.moving, self.fixed, request):
                return number
        return None

    def gap_at(self, degrees: float) -> float:
        hit = self.first_hit(np.array([degrees]))
        return 0.0 if hit is not None else fcl.distance(self.moving, self.fixed)

    def both_hold(self, point: tuple[float, ...], degrees: float) -> bool:
        self.first_hit(np.array([degrees]))
        speck = fcl.CollisionObject(fcl.Sphere(NEAR), fcl.Transform(np.array(point)))
        return all(fcl.collide(body, speck) for body in (self.moving, self.fixed))


def judge(case: Trial, on_grid: bool, step: float = STEP_DEGREES) -> Verdict:
    turn, pair = case.turn, _Pair(case)
    contact = turn_contact(case.moving, case.fixed, turn.origin, turn.axis, turn.amount)
    ours = math.inf if contact is None else abs(contact.amount)
    shrunk = _Pair(case, SHRINKAGE)
    if shrunk.first_hit(np.zeros(1)) is not None or _one_holds_the_other(case):
        return Verdict("at start" if ours == 0 else "miss")
    if ours == 0:
        return Verdict("at start" if pair.gap_at(0) + pair.gap_at(step) < NEAR else "false alarm")
    touching = pair.gap_at(0) < NEAR
    sampler = shrunk if touching else _Pair(case, GROWTH) if on_grid else pair
    theirs = first_sampled(sampler.first_hit, min(abs(turn.amount), 360), step)
    agreement = GRID_AGREEMENT_DEGREES if on_grid else AGREEMENT_DEGREES
    if theirs is not None and theirs < ours - agreement:
        return Verdict("miss")
    if contact is None:
        return Verdict("clear")
    if not pair.both_hold(contact.point, ours) or (touching and _is_hinge(contact, turn)):
        return Verdict("false alarm")
    if theirs is None or theirs > ours + agreement:
        return Verdict("between samples")
    return Verdict("agreed", abs(theirs - ours))


def _is_hinge(contact: Contact, turn: Motion) -> bool:
    return bool(np.linalg.norm(np.cross(contact.point - turn.origin, turn.axis)) < NEAR)


def _one_holds_the_other(case: Trial) -> bool:
    """fcl sees only surfaces. Here a ray from just inside one body counts the other's faces."""
    ray = np.array([0.3717, 0.5803, 0.7247])
    for inner, outer in ((case.moving, case.fixed), (case.fixed, case.moving)):
        point = inner.vertices.mean(axis=0) + 1e-5 * (inner.vertices[0] - inner.vertices[1])
        spokes = fans_of(outer, -1e-4) - point
        sides = np.cross(spokes, np.roll(spokes, -1, axis=1)) @ ray
        if (sides * np.linalg.det(spokes)[:, None] > 0).all(axis=1).sum() % 2:
            return True
    return False


def main(turns: int) -> int:
    faults = 0
    for family in FAMILIES:
        seeds = range(turns // len(FAMILIES))
        verdicts = [judge(trial(family, seed), family == "grid ties") for seed in seeds]
        wrong = [seed for seed in seeds if verdicts[seed].outcome in ("miss", "false alarm")]
        counts = dict(sorted(Counter(verdict.outcome for verdict in verdicts).items()))
        worst = max(verdict.difference for verdict in verdicts)
        print(f"{family}: {counts}, within {worst:.1e}°; wrong seeds: {wrong}", flush=True)
        faults += len(wrong)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000))
