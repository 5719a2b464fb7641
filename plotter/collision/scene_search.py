"""The first contact of a scene's move, in which any number of joints move in proportion.

Two bodies with one moving joint between them, or only slides, are solved in closed form. Others
advance by proved strides, as do all that keep a clearance.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from plotter.base.arrays import Floats
from plotter.collision.advancing import advanced_hit, pairs_within
from plotter.collision.chains import Chain
from plotter.collision.checklist import Checklist, PairGroup
from plotter.collision.scene import Pose, Scene
from plotter.collision.search import Hit, Method, first_hit
from plotter.errors import MasklineError

Amounts = Mapping[str, float]  # by joint, with those that follow others


class SceneSearch:
    """Moves from one pose. The amount of a hit is the share of the move that is done."""

    def __init__(self, scene: Scene, pose: Pose) -> None:
        self.scene, self.pose, self.checklist = scene, pose, Checklist.of(scene)
        self.placements = scene.placements(pose)
        self.poses = self.checklist.poses(self.placements)

    def first_hit(self, amounts: Amounts, method: Method = "exact") -> Hit | None:
        first: Hit | None = None
        for group in self.checklist.groups(amounts):
            hit = self._hit(group, amounts, first.amount if first else 1.0, method)
            if hit and (first is None or hit.amount < first.amount):
                first = hit
            if first and not first.amount:
                return first
        return first and self._carried_along(first, amounts)

    def hits_at_the_start(self, amounts: Amounts) -> Iterator[Hit]:
        """One for each pair that stops this move at once, or that holds some joint both ways."""
        for group in self.checklist.groups(self.scene.joints):
            gap = self.scene.clearance if group.keeps_clearance else 0.0
            for pair in pairs_within(self.checklist.bodies, self.poses, group.pairs, gap):
                alone = replace(group, pairs=np.array([pair]))
                hit = self._stop(alone, amounts)
                if not hit or hit.amount:
                    held = (self._held(alone, joint) for joint, _ in group.joints)
                    hit = next(filter(None, held), None)
                if hit:
                    yield hit

    def _held(self, group: PairGroup, joint: str) -> Hit | None:
        nudge = 10 * 10.0 ** -self.scene.decimals(joint)
        hit = self._stop(group, {joint: nudge}) and self._stop(group, {joint: -nudge})
        return replace(hit, amount=0.0, kind="touch", surface=None) if hit and hit.amount else hit

    def _stop(self, group: PairGroup, amounts: Amounts) -> Hit | None:
        moving = tuple(step for step in group.joints if step[0] in amounts)
        return self._hit(replace(group, joints=moving), amounts, 1.0) if moving else None

    def _hit(
        self, group: PairGroup, amounts: Amounts, end: float, method: Method = "exact"
    ) -> Hit | None:
        """As the second body of the pair sees it, if that stood still."""
        scene, bodies = self.scene, self.checklist.bodies
        motions = (scene.motion(self.placements, j, way * amounts[j]) for j, way in group.joints)
        chain = Chain(tuple(motions))
        if not group.keeps_clearance and (motion := chain.as_one_motion()):
            if len(group.joints) > 1 and not motion.amount:
                return None
            hit = first_hit(bodies, self.poses, group.pairs, motion, method)
            return hit and replace(hit, amount=abs(hit.amount / (motion.amount or 1.0)))
        if method != "exact":
            raise MasklineError(
                "the thesis's test is for one joint at a time and no clearance: use the exact one"
            )
        first, gap = None, scene.clearance if group.keeps_clearance else 0.0
        for a, b in group.pairs.tolist():
            if hit := advanced_hit(bodies, self.poses, (a, b), chain, gap, end):
                first, end = hit, hit.amount
                if not end:
                    break
        return first

    def _carried_along(self, hit: Hit, amounts: Amounts) -> Hit:
        """With its point where the second body has taken it by then."""
        second = hit.bodies[1]
        point: Floats = np.array([*hit.point, 1.0])
        for joint in reversed(self.checklist.carriers[second]):
            if joint in amounts:
                motion = self.scene.motion(self.placements, joint, hit.amount * amounts[joint])
                point = motion.matrix() @ point
        x, y, z, _ = point.tolist()
        return replace(hit, point=(x, y, z))
