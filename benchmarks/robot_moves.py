"""A UR5 in a work cell: one step of ours, against python-fcl's pose check every 0.1°.

fcl is given its best case: poses worked out beforehand, a broad phase over the fixed bodies, and
of the fixed links only those that the moving link is not allowed to touch.
"""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import fcl
import numpy as np

from benchmarks import fcl_moves
from benchmarks.fcl_turns import fans_of, fcl_body, first_sampled, poses_of
from benchmarks.models import SAMPLES
from benchmarks.timing import Row, best_seconds
from maskline.robot import Scene, load_scene
from maskline.robot.contacts import joint_contact, move_contact
from maskline.robot.study import study
from maskline.robot.trials import FAMILIES
from plotter.base.arrays import Floats
from plotter.collision.checklist import Checklist
from plotter.collision.scene import Pose

SHARED = SAMPLES / "robots"
UR5 = Path(
    os.environ.get("UR5_URDF")
    or SHARED / "example-robot-data/robots/ur_description/urdf/ur5_robot.urdf"
)
STEP_DEGREES, RANDOM_MOVES, STUDY_TURNS = 0.1, 40, 100
COARSE_DEGREES, MOVES_TOGETHER = 1, 20
CELL = """\
units m
include "{urdf}"
box table from -0.9 -0.9 -0.06 to 0.9 0.9 -0.005
box back_wall from -0.95 -0.9 0 to -0.9 0.9 1.2
box side_wall from -0.9 0.9 0 to 0.9 0.95 1.2
box shelf from -0.4 0.7 0.6 to 0.4 0.9 0.62
box fixture from 0.4 -0.3 0 to 0.6 -0.1 0.12
cylinder drum radius 0.1 height 0.15 at -0.3 -0.5 0
cylinder post radius 0.001 height 1 at 0.55 0.55 0
sphere camera radius 0.04 at 0.3 0 0.95
start shoulder_lift_joint -80
start elbow_joint 80
start wrist_1_joint -90
start wrist_2_joint -90
"""


def work_cell(urdf: Path = UR5) -> Scene:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "cell.scene").write_text(CELL.format(urdf=urdf), encoding="utf-8")
        return load_scene(path)


class Sampler:
    """One joint's turn from one pose, as fcl checks it."""

    def __init__(self, scene: Scene, pose: Pose, joint: str, degrees: float) -> None:
        placements, checklist = scene.placements(pose), Checklist.of(scene)
        pairs = np.concatenate([group.pairs for group in checklist.groups([joint])])
        self.turn = scene.motion(placements, joint, degrees)
        shapes = zip(checklist.links, checklist.models, strict=True)
        bodies = [fcl_body(fans_of(model.transformed(placements[link]))) for link, model in shapes]
        self.links = []
        for moving in np.unique(pairs[:, 0]):
            obstacles = fcl.DynamicAABBTreeCollisionManager()
            obstacles.registerObjects([bodies[n] for n in pairs[pairs[:, 0] == moving, 1]])
            obstacles.setup()
            self.links.append((bodies[moving], obstacles))

    def transforms(self, degrees: Floats) -> list[fcl.Transform]:
        return [fcl.Transform(*pose) for pose in zip(*poses_of(self.turn, degrees), strict=True)]

    def first_hit(self, transforms: list[fcl.Transform]) -> int | None:
        found = fcl.CollisionData()
        for number, transform in enumerate(transforms):
            for link, obstacles in self.links:
                link.setTransform(transform)
                obstacles.collide(link, found, fcl.defaultCollisionCallback)
            if found.result.is_collision:
                return number
        return None

    def first_contact(self) -> float | None:
        """Unsigned."""
        whole = abs(self.turn.amount)
        return first_sampled(lambda at: self.first_hit(self.transforms(at)), whole, STEP_DEGREES)


def random_moves(scene: Scene, count: int) -> Iterator[tuple[Pose, str, float]]:
    """Each begins where the last one ended, or halfway to its contact."""
    random, pose = np.random.default_rng(0), scene.start
    for joint in random.choice(list(scene.joints), count).tolist():
        degrees = random.uniform(-180, 180)
        yield pose, joint, degrees
        contact = joint_contact(scene, pose, joint, degrees)
        pose = pose | {joint: pose[joint] + (contact.amount / 2 if contact else degrees)}


def _seconds(scene: Scene, pose: Pose, joint: str, degrees: float) -> tuple[float, float]:
    sampler, count = Sampler(scene, pose, joint, degrees), round(abs(degrees) / STEP_DEGREES)
    transforms = sampler.transforms(np.linspace(0, abs(degrees), max(count, 1) + 1)[1:])
    ours = best_seconds(partial(joint_contact, scene, pose, joint, degrees))
    return ours, best_seconds(partial(sampler.first_hit, transforms), repeats=2)


def _together(scene: Scene) -> Row:
    ours = theirs = 0.0
    for case in fcl_moves.robot_cases(scene, MOVES_TOGETHER):
        sampler = fcl_moves.Sampler(case)
        count = round(max(map(abs, case.amounts.values())) / COARSE_DEGREES)
        ours += best_seconds(partial(move_contact, scene, case.pose, case.amounts))
        theirs += best_seconds(partial(sampler.first_hit, np.linspace(0, 1, count)), repeats=1)
    return Row(
        f"{MOVES_TOGETHER} moves of all a UR5's joints, against python-fcl every {COARSE_DEGREES}°",
        f"{theirs / ours:.1f}× as fast",
        detail=f"{1000 * ours / MOVES_TOGETHER:.1f} ms against "
        f"{1000 * theirs / MOVES_TOGETHER:.0f} ms a move; fcl is called for each pair of links",
    )


def _methods_compared() -> Row:
    milliseconds: dict[str, float] = {}
    for row in study(STUDY_TURNS, (10, 1)):
        share = row.milliseconds / len(FAMILIES)
        milliseconds[row.method] = milliseconds.get(row.method, 0) + share
    exact = milliseconds.pop("exact")
    return Row(
        "The cost of other collision checks, over that of the exact one",
        ", ".join(f"{name} {cost / exact:.1f}×" for name, cost in milliseconds.items()),
        detail=f"exact: {exact:.2f} ms a turn, by `maskline robot study --turns {STUDY_TURNS}`",
    )


def measure() -> Iterator[Row]:
    yield _methods_compared()
    if not UR5.is_file():
        yield Row("A UR5 move", "not measured", detail="set UR5_URDF to the arm's URDF")
        return
    scene = work_cell()
    ours, theirs = np.array(
        [_seconds(scene, *move) for move in random_moves(scene, RANDOM_MOVES)]
    ).T
    yield Row(
        f"{RANDOM_MOVES} random UR5 moves in a cell, against python-fcl every {STEP_DEGREES}°",
        f"{theirs.sum() / ours.sum():.0f}× as fast",
        "at least 1×",
        f"{1000 * ours.mean():.2f} ms against {1000 * theirs.mean():.1f} ms a move; "
        f"the least ratio of one move is {(theirs / ours).min():.1f}",
    )
    yield _together(scene)
    joint, turns = "shoulder_pan_joint", (1, 10, 90, 360)
    if joint_contact(scene, scene.start, joint, max(turns)):
        raise AssertionError("the turn is not clear, so sampling would stop early")
    ours, theirs = 1000 * np.array([_seconds(scene, scene.start, joint, turn) for turn in turns]).T
    yield Row(
        "The cost of a clear UR5 turn of 360°, over that of 1°",
        f"{ours[-1] / ours[0]:.1f}×",
        f"well below sampling's {theirs[-1] / theirs[0]:.0f}×",
        "; ".join(
            f"{turn}°: {one:.2f} ms against {other:.2f} ms"
            for turn, one, other in zip(turns, ours, theirs, strict=True)
        ),
    )
