"""Rigid links in a tree of joints: a robot, its surroundings, or both."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from plotter.base.arrays import Floats
from plotter.base.units import UNITS_MM
from plotter.collision.motion import Motion, finite
from plotter.errors import MasklineError
from plotter.model import LARGEST_COORDINATE, Model

Pose = Mapping[str, float]  # by joint: degrees, or a length in the scene's unit


@dataclass(frozen=True)
class Following:
    """A joint's value is `times` its leader's, `plus` so much. The leader follows no other."""

    leader: str
    times: float = 1.0
    plus: float = 0.0

    def value(self, pose: Pose) -> float:
        return self.times * pose[self.leader] + self.plus


@dataclass(frozen=True, eq=False)
class Joint:
    """What moves a link: a turn about an axis through the link's origin, or a slide along it."""

    name: str
    turning: bool
    axis: Floats  # (3,), of length 1, in the link's frame
    low: float = -math.inf
    high: float = math.inf
    start: float = 0.0
    follows: Following | None = None

    def following(self, leader: "Joint", times: float, plus: float) -> "Joint":
        """As a follower. If the leader is one too, this follows the joint that drives both."""
        first = leader.follows or Following(leader.name)
        follows = Following(first.leader, times * first.times, times * first.plus + plus)
        return replace(self, start=times * leader.start + plus, follows=follows)

    def allows(self, value: float) -> bool:
        slack = 1e-9 * max(1.0, abs(value))  # URDF's radians are rounded
        return self.low - slack <= value <= self.high + slack


@dataclass(frozen=True, eq=False)
class Link:
    name: str
    model: Model | None = None  # in the link's frame; its objects are the link's parts
    parent: str | None = None
    origin: Floats = field(default_factory=lambda: np.eye(4))  # in the parent's frame
    joint: Joint | None = None  # with none, it is fixed to its parent


@dataclass(frozen=True, eq=False, repr=False)
class Scene:
    """Links, each after its parent. One with no parent stands in the world."""

    links: tuple[Link, ...]
    ignored: frozenset[frozenset[str]] = frozenset()  # pairs of links that may touch
    unit: str = "m"
    clearance: float = 0.0  # links that may not touch must keep this far apart

    def __post_init__(self) -> None:
        if not 0 <= finite(self.clearance, "clearance") <= LARGEST_COORDINATE:
            raise MasklineError(f"the clearance is a length of 0 or more, not {self.clearance:g}")

    @cached_property
    def joints(self) -> dict[str, Joint]:
        return {link.joint.name: link.joint for link in self.links if link.joint}

    @cached_property
    def driven(self) -> list[str]:
        """The joints that a move may name: those that follow no other."""
        return [name for name, joint in self.joints.items() if not joint.follows]

    @property
    def start(self) -> dict[str, float]:
        return self.pose()

    def joint(self, name: str) -> Joint:
        if name not in self.joints:
            raise MasklineError(unknown("joint", name, list(self.joints)))
        return self.joints[name]

    def pose(self, values: Pose | None = None) -> dict[str, float]:
        """The start pose, with some of its values changed. Followers go with their leaders."""
        pose, values = {name: joint.start for name, joint in self.joints.items()}, values or {}
        for name, value in values.items():
            pose[self.joint(name).name] = finite(value, f"value of {name}")
        for name, joint in self.joints.items():
            if joint.follows and (joint.follows.leader in values or name not in values):
                pose[name] = joint.follows.value(pose)
        return pose

    def allowed_pose(self, values: Pose | None = None) -> dict[str, float]:
        """As `pose`, but only one that the joints can take."""
        values, start = values or {}, self.start
        pose = self.pose({name: v for name, v in values.items() if not self.joint(name).follows})
        for name, value in pose.items():
            joint, asked = self.joints[name], finite(values.get(name, value), f"value of {name}")
            if asked != start[name] and not math.isclose(asked, value, abs_tol=1e-9):
                self.movable(name)
            if value != start[name] and not joint.allows(value):
                raise MasklineError(
                    f"{name} cannot be at {self.quantity(name, value)}: its limits are "
                    f"{self.quantity(name, joint.low)} and {self.quantity(name, joint.high)}"
                )
        return pose

    def movable(self, name: str) -> Joint:
        joint = self.joint(name)
        if joint.follows:
            raise MasklineError(f"{name} follows {joint.follows.leader}: move that joint instead")
        return joint

    def with_followers(self, amounts: Mapping[str, float]) -> dict[str, float]:
        """How far each joint goes, when some are moved by so much."""
        following = {
            name: joint.follows.times * amounts[joint.follows.leader]
            for name, joint in self.joints.items()
            if joint.follows and joint.follows.leader in amounts
        }
        return {**amounts, **following}

    def ignoring(self, pairs: Iterable[Sequence[str]]) -> "Scene":
        """The scene with more pairs of links that may touch."""
        names, more = [link.name for link in self.links], [frozenset(pair) for pair in pairs]
        for name in sorted(frozenset().union(*more).difference(names)):
            raise MasklineError(unknown("link", name, names))
        return replace(self, ignored=self.ignored.union(more))

    def placements(self, pose: Pose | None = None) -> dict[str, Floats]:
        """Of each link, the 4 × 4 matrix from its frame to the world."""
        values, matrices = self.pose(pose), dict[str, Floats]()
        for link in self.links:
            matrix = link.origin if link.parent is None else matrices[link.parent] @ link.origin
            if (joint := link.joint) and (value := values[joint.name]):
                matrix = matrix @ Motion(joint.turning, np.zeros(3), joint.axis, value).matrix()
            matrices[link.name] = matrix
        return matrices

    def model(self, pose: Pose | None = None, moved_by: str | Iterable[str] | None = None) -> Model:
        """The scene at a pose, or only what some joints move, ready to draw or shade."""
        placements = self.placements(pose)
        chosen = self.carried_by(moved_by) if moved_by else placements
        solids = self.solids.items()
        return Model.merged(
            [m.transformed(placements[name]) for name, m in solids if name in chosen]
        )

    @cached_property
    def solids(self) -> dict[str, Model]:
        """The links that have a shape."""
        return {link.name: link.model for link in self.links if link.model}

    @cached_property
    def carriers(self) -> dict[str, tuple[str, ...]]:
        """Of each link, the joints that move it, from the root outwards."""
        found: dict[str, tuple[str, ...]] = {}
        for link in self.links:
            above = () if link.parent is None else found[link.parent]
            found[link.name] = (*above, link.joint.name) if link.joint else above
        return found

    @cached_property
    def roots(self) -> dict[str, str]:
        """Of each link, the one that stands in the world and holds it up."""
        found: dict[str, str] = {}
        for link in self.links:
            found[link.name] = link.name if link.parent is None else found[link.parent]
        return found

    @cached_property
    def neighbours(self) -> list[tuple[str, str]]:
        """Each solid link, with each solid link of the body that its own body hangs from.

        Links on fixed joints are one body. Where the joint is on a link with no shape, as in a
        gimbal, the bodies above count too, as far as the first link on the way that has one.
        """
        by_name, bodies = {link.name: link for link in self.links}, dict[str, str]()
        members: dict[str, list[str]] = {}
        for link in self.links:
            body = link.name if link.joint or link.parent is None else bodies[link.parent]
            bodies[link.name] = body
            members.setdefault(body, []).extend([link.name] if link.model else [])
        pairs = []
        for body, own in members.items():
            above, parent = dict[str, None](), by_name[body].parent
            while own and parent is not None:
                above |= dict.fromkeys(members[bodies[parent]])
                parent = None if by_name[parent].model else by_name[parent].parent
            pairs += [(link, other) for link in own for other in above]
        return pairs

    def carried_by(self, joints: str | Iterable[str]) -> list[str]:
        """The links that a joint moves, or that any of several does."""
        names = {
            self.joint(name).name for name in ([joints] if isinstance(joints, str) else joints)
        }
        return [link for link, carriers in self.carriers.items() if names.intersection(carriers)]

    def motion(self, placements: Mapping[str, Floats], joint: str, amount: float) -> Motion:
        """A move of one joint, in the world."""
        moved, matrix = self.joint(joint), placements[self._link_of[joint]]
        return Motion(moved.turning, matrix[:3, 3], matrix[:3, :3] @ moved.axis, amount)

    @cached_property
    def _link_of(self) -> dict[str, str]:
        return {link.joint.name: link.name for link in self.links if link.joint}

    def in_unit(self, unit: str) -> "Scene":
        scale = UNITS_MM[self.unit] / UNITS_MM[unit]
        if scale == 1:
            return self
        scales = {name: 1.0 if joint.turning else scale for name, joint in self.joints.items()}
        links = tuple(_scaled(link, scale, scales) for link in self.links)
        return Scene(links, self.ignored, unit, scale * self.clearance)

    def quantity(self, joint: str, value: float) -> str:
        """A joint's value with its unit, for people to read."""
        if self.joint(joint).turning:
            return f"{round(value, 3) + 0.0:.10g}°"
        rounded = round(value, self.decimals(joint) + 1) + 0.0
        return f"{np.format_float_positional(rounded, trim='-')} {self.unit}"

    def decimals(self, joint: str) -> int:
        """The places that a joint's values are rounded to: to 0.01°, or about 0.01 mm."""
        return 2 if self.joint(joint).turning else 2 + round(math.log10(UNITS_MM[self.unit]))

    def __repr__(self) -> str:
        return f"<Scene: {len(self.links)} links, joints {', '.join(self.joints) or 'none'}>"


def unknown(what: str, name: str, known: Sequence[str]) -> str:
    """The message for a name that is not among those known."""
    if close := get_close_matches(name[:80], known, 1, 0.8):
        return f"no {what} is named {name[:80]!r}; did you mean {close[0]}?"
    choice = ", ".join(known[:12]) + (", …" if len(known) > 12 else "")
    return f"no {what} is named {name[:80]!r}; there are {choice or 'none'}"


def _scaled(link: Link, scale: float, joint_scales: Mapping[str, float]) -> Link:
    origin, joint = link.origin.copy(), link.joint
    origin[:3, 3] *= scale
    if joint:
        own, follows = joint_scales[joint.name], joint.follows
        low, high, start = (own * value for value in (joint.low, joint.high, joint.start))
        if follows:
            times = follows.times * own / joint_scales[follows.leader]
            follows = Following(follows.leader, times, own * follows.plus)
        joint = replace(joint, low=low, high=high, start=start, follows=follows)
    model = link.model and link.model.transformed(np.diag([scale, scale, scale, 1.0]))
    return Link(link.name, model, link.parent, origin, joint)
