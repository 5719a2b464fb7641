"""URDF: links with their collision shapes, and joints. Metres stay; radians become degrees."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from legacy_inputs.robots import parts
from legacy_inputs.robots.elements import PlacedElement, read_elements
from legacy_inputs.robots.objects import look_up
from legacy_inputs.robots.parts import Workshop
from legacy_inputs.robots.srdf import Pairs, find_srdf, read_srdf
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats
from plotter.base.units import UNITS_MM
from plotter.collision.motion import unit_vector
from plotter.collision.scene import Joint, Link, Scene
from plotter.errors import InputError, note
from plotter.model import Model

_JOINT_TYPES = ("revolute", "continuous", "prismatic", "fixed")
_CONVERTED_BY_ROS = (".dae", ".gltf", ".glb")
SMALLEST_LIKELY_M, LARGEST_LIKELY_M = 0.005, 30.0  # of a link's mesh


def is_urdf(source: Source) -> bool:
    return source.suffix == ".urdf" or source.head.lstrip().startswith("<")


def read_urdf(source: Source, workshop: Workshop) -> Scene:
    robot = _robot(source)
    links, joints = _by_name(robot, "link"), _by_name(robot, "joint")
    parts.LINKS.check(len(links), source.name)
    # A link with no <collision> is meant to touch nothing, unless that is true of them all.
    shape = "collision" if any(any(link.all("collision")) for link in links.values()) else "visual"
    moving = _moving_joints(joints)
    built = []
    for name, joint in _from_the_root(links, joints):
        link = Link(name, _shape(name, list(links[name].all(shape)), workshop))
        if joint:
            parent, origin = joint.first("parent").name("link"), _origin(joint)
            link = replace(link, parent=parent, origin=origin, joint=moving.get(joint.name()))
        built.append(link)
    if not any(link.model for link in built):
        raise source.error(None, "no link has a <collision> or a <visual> shape")
    return Scene(tuple(built), _may_touch(source, robot, links, workshop), unit="m")


def _may_touch(
    urdf: Source, robot: PlacedElement, links: Collection[str], workshop: Workshop
) -> Pairs:
    """What its SRDF says. Without it more is checked, so one that was only found may be faulty."""
    if not isinstance(workshop.srdf, bool):
        workshop.srdfs_read.append(os.fspath(workshop.srdf))
        return read_srdf(workshop.srdf, links)
    path = find_srdf(urdf, robot.attributes.get("name")) if workshop.srdf else None
    try:
        pairs = read_srdf(path, links) if path else frozenset()
    except InputError as error:
        note(f"{error}; so this SRDF is left out, and all pairs of links are checked")
        return frozenset()
    workshop.srdfs_read += [str(path)] if path else []
    return pairs


def _robot(source: Source) -> PlacedElement:
    elements = read_elements(source)
    if elements[0].tag != "robot":
        raise elements[0].place.error(f"a URDF begins with <robot>, not {quoted(elements[0].tag)}")
    for element in elements:
        if element.tag.startswith("xacro:"):
            raise element.place.error("this is a xacro template: run xacro on it to get a URDF")
    return elements[0]


def _by_name(robot: PlacedElement, tag: str) -> dict[str, PlacedElement]:
    named: dict[str, PlacedElement] = {}
    for element in robot.all(tag):
        if named.setdefault(element.name(), element) is not element:
            raise element.place.error(f"there is already a {tag} {quoted(element.name())}")
    return named


def _from_the_root(
    links: dict[str, PlacedElement], joints: dict[str, PlacedElement]
) -> Iterator[tuple[str, PlacedElement | None]]:
    """Each link after its parent, with the joint that it hangs by."""
    hangs_by: dict[str, PlacedElement] = {}
    children = defaultdict(list)
    for joint in joints.values():
        parent, child = (joint.first(end).name("link") for end in ("parent", "child"))
        for name in (parent, child):
            look_up(links, "link", name, joint.place)
        if hangs_by.setdefault(child, joint) is not joint:
            raise joint.place.error(f"the link {quoted(child)} is the child of two joints")
        children[parent].append(child)
    waiting = [name for name in reversed(links) if name not in hangs_by]
    while waiting:
        name = waiting.pop()
        yield name, hangs_by.pop(name, None)
        waiting += reversed(children[name])
    for name, joint in hangs_by.items():
        raise joint.place.error(f"the joints make a loop: {quoted(name)} hangs from no root")


def _moving_joints(elements: dict[str, PlacedElement]) -> dict[str, Joint]:
    joints = {name: joint for name, element in elements.items() if (joint := _joint(element))}
    waiting = {name: mimic for name in joints for mimic in elements[name].all("mimic")}
    while waiting:
        ready = [name for name, mimic in waiting.items() if mimic.name("joint") not in waiting]
        if not ready:
            name, mimic = waiting.popitem()
            raise mimic.place.error(f"{quoted(name)} mimics a loop of joints, which none leads")
        for name in ready:
            mimic = waiting.pop(name)
            look_up(elements, "joint", mimic.name("joint"), mimic.place)
            joints[name] = _follower(joints[name], joints.get(mimic.name("joint")), mimic, joints)
    return joints


def _follower(
    joint: Joint, leader: Joint | None, mimic: PlacedElement, joints: dict[str, Joint]
) -> Joint:
    (times,), (plus,) = mimic.numbers("multiplier", 1, 1), mimic.numbers("offset", 1, 0)
    plus *= _per_unit(joint.turning)
    if leader is None:  # it is fixed
        return replace(joint, low=plus, high=plus, start=plus)
    times *= _per_unit(joint.turning) / _per_unit(leader.turning)
    follower = joint.following(leader, times, plus)
    assert follower.follows is not None
    driver = joints[follower.follows.leader]
    travel = min(driver.high - driver.low, 1.0) / 100
    nudged = (min(driver.start + travel, driver.high), max(driver.start - travel, driver.low))
    values = [follower.follows.value({driver.name: v}) for v in nudged if v != driver.start]
    if follower.allows(follower.start) and (not values or any(map(follower.allows, values))):
        return follower
    # Grippers are often published so, since ROS never looks at a follower's limits.
    mimic.place.source.note(
        mimic.place.line,
        f"the limits of {joint.name} would keep {driver.name}, which it follows, from moving, so "
        "they are left out; mend them to have them checked",
    )
    return replace(follower, low=-math.inf, high=math.inf)


def _joint(element: PlacedElement) -> Joint | None:
    kind, limit = element.text("type"), element.first("limit")
    if kind not in _JOINT_TYPES:
        raise element.place.error(f"a joint is {', '.join(_JOINT_TYPES)}, but not {quoted(kind)}")
    if kind == "fixed":
        return None
    turning, low, high = kind != "prismatic", -math.inf, math.inf
    if kind != "continuous":
        if not any(element.all("limit")):
            raise element.place.error(f"a {kind} joint needs a <limit>")
        low, high = (_per_unit(turning) * limit.numbers(key, 1, 0)[0] for key in ("lower", "upper"))
    if low > high:
        raise limit.place.error("the lower limit is above the upper one")
    with element.first("axis").place.blamed():
        axis = unit_vector(element.first("axis").numbers("xyz", 3, 1, 0, 0), "axis")
    return Joint(element.name(), turning, axis, low, high, min(max(0.0, low), high))


def _per_unit(turning: bool) -> float:
    return math.degrees(1) if turning else 1.0


def _origin(element: PlacedElement) -> Floats:
    origin = element.first("origin")
    angles = [math.degrees(angle) for angle in origin.numbers("rpy", 3, 0, 0, 0)]
    return parts.placement(origin.numbers("xyz", 3, 0, 0, 0), angles)


def _shape(link: str, elements: list[PlacedElement], workshop: Workshop) -> Model | None:
    solids = []
    for element in elements:
        geometry = element.first("geometry")
        if len(geometry.children) != 1:
            raise geometry.place.error(f"<{element.tag}> needs a <geometry> with one shape in it")
        shape, place = geometry.children[0], geometry.children[0].place
        is_named = len(elements) > 1 and element.attributes.get("name")
        name = f"{link}/{element.name()}" if is_named else link
        matrix = _origin(element) @ np.diag([*shape.numbers("scale", 3, 1, 1, 1), 1])
        with place.blamed():
            model = _solid(shape, workshop)
            solids.append(workshop.part(model, matrix, name, place.source, place.line))
    return Model.merged(solids) if solids else None


def _solid(shape: PlacedElement, workshop: Workshop) -> Model:
    def sizes(key: str, count: int = 1) -> list[float]:
        values = shape.numbers(key, count)
        if min(values) < 0:
            raise shape.place.error(f"<{shape.tag} {key}> cannot be negative")
        return values

    if shape.tag == "box":
        return parts.centred_box(sizes("size", 3))
    if shape.tag == "sphere":
        return parts.sphere(sizes("radius")[0])
    if shape.tag == "cylinder":
        (radius,), (length,) = sizes("radius"), sizes("length")
        return parts.cylinder(radius, -length / 2, length / 2)
    if shape.tag == "mesh":
        return _mesh(shape, workshop)
    raise shape.place.error(f"a shape is a box, cylinder, sphere or mesh, not {quoted(shape.tag)}")


def _mesh(mesh: PlacedElement, workshop: Workshop) -> Model:
    """In metres, once its `scale` is applied."""
    path, scale = _mesh_path(mesh, workshop), np.abs(mesh.numbers("scale", 3, 1, 1, 1))
    model, metres = workshop.model(path, as_ros_reads=True), 1.0
    # ROS converts the units of COLLADA and glTF. For the others, authors do it with `scale`.
    is_by_hand = path.suffix.lower() not in _CONVERTED_BY_ROS and np.allclose(scale, 0.001)
    if model.unit_mm is not None and not is_by_hand:
        metres = model.unit_mm / UNITS_MM["m"]
    size = math.hypot(*(metres * scale * np.ptp(model.bounds, axis=0)))
    if size > LARGEST_LIKELY_M:
        advice = 'if the file is in millimetres, give scale="0.001 0.001 0.001"'
    elif size < SMALLEST_LIKELY_M and metres != 1 and scale.max() < 0.01:
        advice = "the file states its own unit, so it may need no scale"
    else:
        advice = ""
    if advice:
        mesh.place.source.note(mesh.place.line, f"{path.name} is {size:.3g} m across; {advice}")
    return model if metres == 1 else model.transformed(np.diag([metres, metres, metres, 1.0]))


def _mesh_path(mesh: PlacedElement, workshop: Workshop) -> Path:
    address, source = mesh.text("filename").replace("\\", "/"), mesh.place.source
    scheme, is_address, rest = address.partition("://")
    if not is_address:
        return parts.beside(source, address)
    if scheme == "file":
        return parts.beside(source, re.sub(r"^/(?=[A-Za-z]:)", "", unquote(rest)))
    if scheme not in ("package", "model"):
        raise mesh.place.error(f"a mesh is a path, file:// or package://, not {quoted(scheme)}")
    package, _, inner = rest.partition("/")
    for folder in _package_folders(package, source, workshop):
        if os.path.isfile(folder / inner):  # noqa: PTH113, since Path raises at a long name
            return folder / inner
    raise mesh.place.error(
        f"{address[:200]} is not found: give the folder that holds {quoted(package)} "
        "with --package-path, or in ROS_PACKAGE_PATH"
    )


def _package_folders(package: str, source: Source, workshop: Workshop) -> Iterator[Path]:
    def listed(variable: str) -> list[Path]:
        return [Path(one) for one in os.environ.get(variable, "").split(os.pathsep) if one]

    around = Path(os.path.realpath(source.name)).parents
    installed = [prefix / "share" for prefix in listed("AMENT_PREFIX_PATH")]
    for folder in (*workshop.package_paths, *around, *listed("ROS_PACKAGE_PATH"), *installed):
        yield folder / package
        if folder.name == package or _declares(folder / "package.xml", package):
            yield folder


def _declares(manifest: Path, package: str) -> bool:
    """A download often gives the package's folder another name."""
    try:
        return bool(re.search(rf"<name>\s*{re.escape(package)}\s*<", manifest.read_text("latin-1")))
    except OSError:
        return False
