"""Moves of several joints, judged by python-fcl. `python -m benchmarks.fcl_moves 2000`.

fcl checks poses along each move, and its first hit is bisected. A hit before ours is a miss. A
contact of ours is a false alarm unless fcl finds those two links that near at that moment. The
poses come from scipy's rotations, and owe nothing to ours.
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import fcl
import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.fcl_turns import Verdict, fans_of, fcl_body, first_sampled
from benchmarks.models import SAMPLES
from maskline.robot import Scene, load_scene
from maskline.robot.contacts import move_contact
from maskline.robot.trials import FAMILIES, trial
from plotter.base.arrays import Floats, unit
from plotter.collision.checklist import Checklist
from plotter.collision.motion import translation
from plotter.collision.scene import Joint, Link, Pose

POSES = 2000  # along each move
NEAR, AGREEMENT = 1e-7, 1e-6  # a length; a share of the move
_MORE = "more/robots/example-robot-data/robots"
ROBOTS = {
    "UR5": "robots/example-robot-data/robots/ur_description/urdf/ur5_robot.urdf",
    "iiwa": "robots/kuka_lbr_iiwa_support/urdf/lbr_iiwa_14_r820.urdf",
    "Panda": f"{_MORE}/panda_description/urdf/panda.urdf",
    "A1": f"{_MORE}/a1_description/urdf/a1.urdf",
    "HyQ": f"{_MORE}/hyq_description/robots/hyq_no_sensors.urdf",
}


@dataclass(frozen=True)
class Case:
    scene: Scene
    pose: Pose
    amounts: Mapping[str, float]


def random_case(family: str, seed: int, clearance: float = 0.0) -> Case:
    """A trial's turn among up to three more joints, and perhaps one under the other body."""
    bodies, random = trial(family, seed), np.random.default_rng([seed, 20])
    links, amounts = list[Link](), dict[str, float]()

    def hang(parent: str | None, axis: Floats | None = None) -> str:
        name, is_turn = f"j{len(links)}", axis is not None or random.random() < 0.7
        place = random.normal(size=3) if axis is None else bodies.turn.origin
        joint = Joint(name, is_turn, unit(random.normal(size=3)) if axis is None else axis)
        amounts[name] = random.uniform(-1, 1) * (60 if is_turn else 1.5)
        amounts[name] = amounts[name] if axis is None else bodies.turn.amount
        links.append(Link(name, None, parent, translation(place), joint))
        links.append(Link(f"after {name}", None, name, translation(-place)))
        return f"after {name}"

    carrier, count = None, random.integers(2, 5)
    own = random.integers(count)
    for number in range(count):
        carrier = hang(carrier, bodies.turn.axis if number == own else None)
    links.append(Link("moving", bodies.moving, carrier))
    links.append(Link("fixed", bodies.fixed, hang(None) if random.random() < 0.5 else None))
    scene = Scene(tuple(links), clearance=clearance)
    return Case(scene, scene.start, amounts)


def robot_cases(scene: Scene, count: int) -> Iterator[Case]:
    """All joints go to random values, from where the last move ended or halfway to its contact."""
    random, pose = np.random.default_rng(0), scene.start
    for _ in range(count):
        joints = (scene.joints[name] for name in scene.driven)
        goal = {j.name: random.uniform(max(j.low, -180), min(j.high, 180)) for j in joints}
        amounts = scene.with_followers({name: goal[name] - pose[name] for name in goal})
        yield Case(scene, pose, amounts)
        contact = move_contact(scene, pose, amounts)
        share = contact.amount / 2 if contact else 1.0
        pose = {name: pose[name] + share * amounts[name] for name in pose}


class Sampler:
    def __init__(self, case: Case) -> None:
        self.case, checklist = case, Checklist.of(case.scene)
        self.links = checklist.links
        self.bodies = [fcl_body(fans_of(model)) for model in checklist.models]
        self.pairs = [
            (a, b, case.scene.clearance * group.keeps_clearance)
            for group in checklist.groups(case.amounts)
            for a, b in group.pairs.tolist()
        ]

    def poses(self, shares: Floats) -> Iterator[None]:
        """Puts the bodies in each pose in turn."""
        case, frames = self.case, {None: np.tile(np.eye(4), (len(shares), 1, 1))}
        for link in case.scene.links:
            own = frames[None].copy()
            if joint := link.joint:
                values = case.pose[joint.name] + shares * case.amounts.get(joint.name, 0.0)
                vectors = np.outer(values, joint.axis)
                if joint.turning:
                    own[:, :3, :3] = Rotation.from_rotvec(vectors, degrees=True).as_matrix()
                else:
                    own[:, :3, 3] = vectors
            frames[link.name] = frames[link.parent] @ link.origin @ own
        for row in range(len(shares)):
            for link, body in zip(self.links, self.bodies, strict=True):
                frame = frames[link][row]
                body.setTransform(fcl.Transform(frame[:3, :3].copy(), frame[:3, 3].copy()))
            yield

    def first_hit(self, shares: Floats) -> int | None:
        request, bodies = fcl.CollisionRequest(), self.bodies
        for row, _ in enumerate(self.poses(shares)):
            for a, b, gap in self.pairs:
                if fcl.collide(bodies[a], bodies[b], request) or (gap and self._gap(a, b) < gap):
                    return row
        return None

    def excess_at(self, share: float, links: set[str | None]) -> float:
        """How much farther apart two links are than they must be."""
        next(self.poses(np.array([share])))
        own = (pair for pair in self.pairs if {self.links[n] for n in pair[:2]} == links)
        return min(self._gap(a, b) - gap for a, b, gap in own)

    def _gap(self, a: int, b: int) -> float:
        one, other = self.bodies[a], self.bodies[b]
        return 0.0 if fcl.collide(one, other) else fcl.distance(one, other)


def judge(case: Case, poses: int = POSES) -> Verdict:
    contact, sampler = move_contact(case.scene, case.pose, case.amounts), Sampler(case)
    ours = np.inf if contact is None else contact.amount
    links = contact and contact.kind != "inside" and {contact.moving_link, contact.fixed_link}
    if links and sampler.excess_at(ours, links) > NEAR:  # fcl cannot see what is inside
        return Verdict("false alarm")
    if ours == 0:
        return Verdict("at start")
    theirs = first_sampled(sampler.first_hit, 1.0, 1 / poses)
    if theirs is not None and theirs < ours - AGREEMENT:
        return Verdict("miss")
    if contact is None:
        return Verdict("clear")
    if theirs is None or theirs > ours + AGREEMENT:
        return Verdict("between samples")
    return Verdict("agreed", abs(theirs - ours))


def _report(title: str, cases: list[Case], poses: int) -> int:
    verdicts = [judge(case, poses) for case in cases]
    began = time.process_time()
    for case in cases:
        move_contact(case.scene, case.pose, case.amounts)
    each = 1000 * (time.process_time() - began) / len(cases)
    wrong = [n for n, verdict in enumerate(verdicts) if verdict.outcome in ("miss", "false alarm")]
    counts = dict(sorted(Counter(verdict.outcome for verdict in verdicts).items()))
    worst = max(verdict.difference for verdict in verdicts)
    print(f"{title}: {counts}, within {worst:.1e}, {each:.1f} ms each; wrong: {wrong}", flush=True)
    return len(wrong)


def main(moves: int, poses: int = POSES) -> int:
    faults, seeds = 0, range(moves // len(FAMILIES))
    for family in FAMILIES:
        faults += _report(family, [random_case(family, seed) for seed in seeds], poses)
    spaced = [random_case(f, seed, 0.05) for f in FAMILIES for seed in seeds[: len(seeds) // 4]]
    faults += _report("with a clearance", spaced, poses)
    for name, path in ROBOTS.items():
        if (SAMPLES / path).is_file():
            cases = robot_cases(load_scene(SAMPLES / path), moves // 40)
            faults += _report(name, list(cases), poses)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:] or [2000])))
