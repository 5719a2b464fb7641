"""Rigid links in a tree of joints: a robot, its surroundings, or both."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.units import UNITS_MM
from plotter.collision.motion import Motion, finite
from plotter.errors import MasklineError
from plotter.model import Model

Pose = Mapping[str, float]  # by joint: degrees, or a length in the scene's unit


@dataclass(frozen=True, eq=False)
class Joint:
    """What moves a link: a turn about an axis through the link's origin, or a slide along it."""

    name: str
    turning: bool
    axis: Floats  # (3,), of length 1, in the link's frame
    low: float = -math.inf
    high: float = math.inf
    start: float = 0.0
    coupled_to: str | None = None  # a joint that always moves with it, so that neither may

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

    @cached_property
    def joints(self) -> dict[str, Joint]:
        return {link.joint.name: link.joint for link in self.links if link.joint}

    @property
    def start(self) -> dict[str, float]:
        return {name: joint.start for name, joint in self.joints.items()}

    def joint(self, name: str) -> Joint:
        if name not in self.joints:
            raise MasklineError(unknown("joint", name, list(self.joints)))
        return self.joints[name]

    def pose(self, values: Pose | None = None) -> dict[str, float]:
        """The start pose, with some of its values changed."""
        pose = self.start
        for name, value in (values or {}).items():
            pose[self.joint(name).name] = finite(value, f"value of {name}")
        return pose

    def starting_at(self, values: Pose) -> "Scene":
        """The scene with another start pose, which must be within the limits."""
        pose, links = self.allowed_pose(values), []
        for link in self.links:
            joint = link.joint and replace(link.joint, start=pose[link.joint.name])
            links.append(replace(link, joint=joint))
        return replace(self, links=tuple(links))

    def allowed_pose(self, values: Pose | None = None) -> dict[str, float]:
        """As `pose`, but only one that the joints can take."""
        pose = self.pose(values)
        for name, value in pose.items():
            joint = self.joints[name]
            if value != joint.start and not self.movable(name).allows(value):
                raise MasklineError(
                    f"{name} cannot be at {self.quantity(name, value)}: its limits are "
                    f"{self.quantity(name, joint.low)} and {self.quantity(name, joint.high)}"
                )
        return pose

    def movable(self, name: str) -> Joint:
        joint = self.joint(name)
        if joint.coupled_to:
            raise MasklineError(
                f"{name} and {joint.coupled_to} move together, but a move is of one joint"
            )
        return joint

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

    def model(self, pose: Pose | None = None, moved_by: str | None = None) -> Model:
        """The scene at a pose, or only what one joint moves, ready to draw or shade."""
        placements = self.placements(pose)
        chosen = self.carried_by(moved_by) if moved_by else placements
        solids = self.solids.items()
        return Model.merged(
            [m.transformed(placements[name]) for name, m in solids if name in chosen]
        )

    @cached_property
    def solids(self) -> dict[str, Model]:
        """The links that have a shape. Their order numbers them in `pairs`."""
        return {link.name: link.model for link in self.links if link.model}

    def carried_by(self, joint: str) -> list[str]:
        """The link that a joint moves, and then all that hang from it."""
        moved, carried = self.joint(joint), dict[str | None, str]()
        for link in self.links:
            if link.joint is moved or link.parent in carried:
                carried[link.name] = link.name
        return list(carried.values())

    def motion(self, placements: Mapping[str, Floats], joint: str, amount: float) -> Motion:
        """A move of one joint, in the world."""
        moved, matrix = self.joint(joint), placements[self.carried_by(joint)[0]]
        return Motion(moved.turning, matrix[:3, 3], matrix[:3, :3] @ moved.axis, amount)

    def pairs(self, joint: str) -> Ints:
        """(n, 2): each solid that a joint moves, with each that it must keep clear of."""
        if joint not in self._pairs:
            names, carried = list(self.solids), set(self.carried_by(joint))
            exempt = self.ignored | self._neighbours()
            pairs = [
                (i, j)
                for i, moving in enumerate(names)
                if moving in carried
                for j, fixed in enumerate(names)
                if fixed not in carried and frozenset((moving, fixed)) not in exempt
            ]
            self._pairs[joint] = np.array(pairs, np.int64).reshape(-1, 2)
        return self._pairs[joint]

    @cached_property
    def _pairs(self) -> dict[str, Ints]:
        return {}

    def _neighbours(self) -> set[frozenset[str]]:
        """Each solid with the nearest solid that it hangs from."""
        nearest: dict[str | None, str | None] = {None: None}
        pairs = set()
        for link in self.links:
            above = nearest[link.parent]
            nearest[link.name] = link.name if link.model else above
            if link.model and above:
                pairs.add(frozenset((link.name, above)))
        return pairs

    def in_unit(self, unit: str) -> "Scene":
        scale = UNITS_MM[self.unit] / UNITS_MM[unit]
        if scale == 1:
            return self
        return Scene(tuple(_scaled(link, scale) for link in self.links), self.ignored, unit)

    def quantity(self, joint: str, value: float) -> str:
        """A joint's value with its unit, for people to read."""
        if self.joint(joint).turning:
            return f"{round(value, 3) + 0.0:.10g}°"
        return f"{round(value, self.decimals(joint) + 1) + 0.0:.10g} {self.unit}"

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


def _scaled(link: Link, scale: float) -> Link:
    origin, joint = link.origin.copy(), link.joint
    origin[:3, 3] *= scale
    if joint and not joint.turning:
        low, high, start = (scale * value for value in (joint.low, joint.high, joint.start))
        joint = replace(joint, low=low, high=high, start=start)
    model = link.model and link.model.transformed(np.diag([scale, scale, scale, 1.0]))
    return Link(link.name, model, link.parent, origin, joint)
