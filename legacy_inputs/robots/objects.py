"""An object as Eichner lists it: points, lines between points, and sides bounded by lines."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from legacy_inputs.robots.statements import Statement
from legacy_inputs.source import quoted
from plotter.collision.scene import unknown
from plotter.model import Model

KEYWORDS = ("point", "line", "side")
Value = TypeVar("Value")


def read_object(heading: Statement, body: Sequence[Statement]) -> Model:
    """A line that bounds no side is a wire."""
    corners: list[list[float]] = []
    points: dict[str, int] = {}
    lines: dict[str, tuple[int, int]] = {}
    faces, in_sides = [], set[str]()
    for statement in body:
        if statement.keyword == "point":
            _, *place = statement.arguments("NAME X Y Z")
            define(points, statement, len(corners))
            corners.append([statement.number(word, "a coordinate") for word in place])
        elif statement.keyword == "line":
            _, *names = statement.arguments("NAME POINT POINT")
            start, end = (look_up(points, "point", name, statement) for name in names)
            if start == end:
                raise statement.error("a line joins two different points")
            define(lines, statement, (start, end))
        else:
            border = [look_up(lines, "line", name, statement) for name in statement.words[1:]]
            faces.append(_loop(border, points, statement))
            in_sides.update(statement.words[1:])
    if not lines:
        raise heading.error(f"the object {quoted(heading.name())} has no lines")
    wires = [ends for name, ends in lines.items() if name not in in_sides]
    return Model(corners, faces, lines=wires)


def define(known: dict[str, Value], statement: Statement, value: Value) -> None:
    if statement.name() in known:
        raise statement.error(f"there is already a {statement.keyword} {quoted(statement.name())}")
    known[statement.name()] = value


def look_up(known: Mapping[str, Value], what: str, name: str, statement: Statement) -> Value:
    if name not in known:
        raise statement.error(unknown(what, name, list(known)))
    return known[name]


def _loop(border: list[tuple[int, int]], points: Mapping[str, int], side: Statement) -> list[int]:
    """The points round a side, whose lines come in any order and direction."""
    if len(border) < 3:
        raise side.error("a side needs three lines or more")
    joined = defaultdict(list)
    for start, end in border:
        joined[start].append(end)
        joined[end].append(start)
    for point, others in joined.items():
        if len(others) != 2:
            raise side.error(
                f"the side does not close: point {quoted(list(points)[point])} is on {len(others)} "
                "of its lines, but must be on 2"
            )
    loop = list(border[0])
    while loop[-1] != loop[0]:
        one, other = joined[loop[-1]]
        loop.append(other if one == loop[-2] else one)
    if len(loop) <= len(border):
        raise side.error("the lines of a side must make one loop, but these make several")
    return loop[:-1]
