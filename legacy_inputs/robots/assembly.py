"""A figure or a scene while it is being read: links that gain parts and joints, line by line."""

from dataclasses import dataclass, field, replace

from legacy_inputs.robots.objects import look_up
from legacy_inputs.robots.parts import LINKS
from legacy_inputs.robots.statements import Statement
from legacy_inputs.source import quoted
from plotter.base.arrays import Floats
from plotter.collision.scene import Joint, Link, Scene
from plotter.model import Model


@dataclass
class Assembly:
    unit: str
    links: dict[str, Link] = field(default_factory=dict)
    parts: dict[str, list[Model]] = field(default_factory=dict)
    joints: dict[str, str] = field(default_factory=dict)  # the link of each
    ignored: set[frozenset[str]] = field(default_factory=set)
    clearance: float = 0.0

    @property
    def last(self) -> str | None:
        return next(reversed(self.links), None)

    def add_link(self, link: Link, statement: Statement) -> None:
        if link.name in self.links:
            raise _taken("link", link.name, statement)
        if link.parent is not None:
            look_up(self.links, "link", link.parent, statement)
        LINKS.check(len(self.links) + 1, statement.source.name, statement.line)
        self.links[link.name] = replace(link, joint=None)
        self.parts[link.name] = [link.model] if link.model else []
        if link.joint:
            self.add_joint(link.name, link.joint, statement)

    def add_joint(self, link: str, joint: Joint, statement: Statement) -> None:
        if joint.name in self.joints:
            raise _taken("joint", joint.name, statement)
        if self.links[link].joint:
            raise statement.error(f"{quoted(link)} has a joint already: begin another link")
        self.links[link], self.joints[joint.name] = replace(self.links[link], joint=joint), link

    def add_scene(
        self, scene: Scene, prefix: str, parent: str | None, matrix: Floats, statement: Statement
    ) -> None:
        """Another scene's links, with `prefix` before every name."""
        scene = scene.in_unit(self.unit)
        for link in scene.links:
            placed = _prefixed(link, prefix)
            if link.parent is None:
                placed = replace(placed, parent=parent, origin=matrix @ link.origin)
            self.add_link(placed, statement)
        self.ignored |= {frozenset(prefix + name for name in pair) for pair in scene.ignored}
        self.clearance = max(self.clearance, scene.clearance)

    def ignore(self, statement: Statement) -> None:
        pair = statement.arguments("LINK LINK")
        self.ignored.add(frozenset(look_up(self.links, "link", n, statement).name for n in pair))

    def joint(self, name: str, statement: Statement) -> Joint:
        joint = self.links[look_up(self.joints, "joint", name, statement)].joint
        assert joint is not None
        return joint

    def start(self, statement: Statement) -> None:
        name, word = statement.arguments("JOINT VALUE")
        self.joint(name, statement)
        so_far = Scene(tuple(self.links[link] for link in self.joints.values()), unit=self.unit)
        with statement.blamed():
            pose = so_far.allowed_pose(
                {so_far.movable(name).name: statement.number(word, "the start")}
            )
        for joint, link in self.joints.items():
            started = replace(so_far.joints[joint], start=pose[joint])
            self.links[link] = replace(self.links[link], joint=started)

    def keep_clear(self, statement: Statement) -> None:
        length = statement.number(statement.arguments("LENGTH")[0], "the clearance")
        if length < 0:
            raise statement.error(f"the clearance is a length of 0 or more, not {length:g}")
        self.clearance = max(self.clearance, length)

    def scene(self) -> Scene:
        links = (
            replace(link, model=Model.merged(self.parts[name]) if self.parts[name] else None)
            for name, link in self.links.items()
        )
        return Scene(tuple(links), frozenset(self.ignored), self.unit, self.clearance)


def _prefixed(link: Link, prefix: str) -> Link:
    if not prefix:
        return link
    model, joint = link.model, link.joint
    if model:
        model = model.replace(object_names=[prefix + name for name in model.object_names])
    if joint:
        follows = joint.follows and replace(joint.follows, leader=prefix + joint.follows.leader)
        joint = replace(joint, name=prefix + joint.name, follows=follows)
    return Link(prefix + link.name, model, link.parent and prefix + link.parent, link.origin, joint)


def _taken(what: str, name: str, statement: Statement) -> Exception:
    advice = ": add `as NAME`" if statement.keyword in ("place", "include") else ""
    return statement.error(f"there is already a {what} {quoted(name)}{advice}")
