"""The SRDF that goes with a URDF. Of all that it holds, only the pairs that may touch are read."""

import os
from collections.abc import Collection
from pathlib import Path

from legacy_inputs.robots.elements import PlacedElement, read_elements
from legacy_inputs.source import FilePath, Source, quoted
from plotter.errors import InputError

Pairs = frozenset[frozenset[str]]

_FOLDERS = (".", "../srdf", "../config")


def find_srdf(urdf: Source, robot_name: str | None) -> Path | None:
    """The one that has the URDF's file name, or else the one that is about the same robot."""
    if not os.path.isfile(urdf.name):  # noqa: PTH113, since Path raises at a long name
        return None
    home = Path(urdf.name).parent
    found = [
        path for folder in _FOLDERS for path in sorted((home / folder).glob("*.[sS][rR][dD][fF]"))
    ]
    found = list({path.resolve(): Path(os.path.relpath(path.resolve())) for path in found}.values())
    stem = Path(urdf.name).stem
    if named := next((path for path in found if path.stem == stem), None):
        return named
    fitting = [path for path in found if robot_name and _robot_name(path) == robot_name]
    if len(fitting) == 1:
        return fitting[0]
    if found:
        names = ", ".join(path.name for path in (fitting or found)[:6])
        doubt = "is plainly the one for this robot"
        urdf.note(None, f"no SRDF was read, since none of {names} {doubt}; name it with --srdf")
    return None


def read_srdf(path: FilePath, links: Collection[str]) -> Pairs:
    source = Source.open(path)
    robot = _robot(source)

    def pairs(tag: str) -> set[frozenset[str]]:
        return {frozenset((one.name("link1"), one.name("link2"))) for one in robot.all(tag)}

    loose = {element.name("link") for element in robot.all("disable_default_collisions")}
    defaults = {frozenset((one, other)) for one in loose for other in links}
    disabled = defaults - pairs("enable_collisions") | pairs("disable_collisions")
    if strangers := sorted(frozenset().union(*disabled).difference(links)):
        names = ", ".join(strangers[:6]) + ", …" * (len(strangers) > 6)
        source.note(None, f"the URDF has no link {names}, so their pairs are left out")
    return frozenset(pair for pair in disabled if pair.isdisjoint(strangers))


def _robot(source: Source) -> PlacedElement:
    elements = read_elements(source)
    if elements[0].tag != "robot":
        raise elements[0].place.error(f"an SRDF begins with <robot>, not {quoted(elements[0].tag)}")
    for element in elements:
        if element.tag.startswith("xacro:"):
            raise element.place.error("this is a xacro template: run xacro on it to get an SRDF")
    return elements[0]


def _robot_name(path: Path) -> str | None:
    try:
        return _robot(Source.open(path)).attributes.get("name")
    except InputError:
        return None
