"""Scenes as text: objects make figures, and figures make a scene. See docs/robot-files.md."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from legacy_inputs import limits
from legacy_inputs.robots import objects, parts
from legacy_inputs.robots.assembly import Assembly
from legacy_inputs.robots.objects import define, look_up
from legacy_inputs.robots.parts import Workshop
from legacy_inputs.robots.statements import Statement, StatementSettings, statements
from legacy_inputs.robots.urdf import is_urdf, read_urdf
from legacy_inputs.source import Source, quoted
from plotter import shapes
from plotter.base.arrays import Floats
from plotter.base.units import UNITS_MM
from plotter.collision.motion import unit_vector
from plotter.collision.scene import Joint, Link, Scene, unknown
from plotter.model import Model

HEADER = "maskline-scene"
MOST_SIDES = 1024

_PLACE = {"at": 3, "rotate": 3}
_FOLLOWING = {"follows": 1, "times": 1, "plus": 1}
_PARTS = {
    "box": {"size": 3, "from": 3, "to": 3},
    "cylinder": {"radius": 1, "height": 1, "sides": 1},
    "sphere": {"radius": 1},
    "model": {"file": 1, "units": 1, "scale": 1},
    "part": {"object": 1, "scale": 1},
}
_SECTIONS = {
    "object": objects.KEYWORDS,
    "figure": (*_PARTS, "link", "turn", "slide", "ignore"),
    "scene": (*_PARTS, "place", "include", "ignore", "start", "clearance"),
}
_KEYWORDS = dict.fromkeys(["units", *_SECTIONS, *(k for ks in _SECTIONS.values() for k in ks)])


def read_scene(source: Source, workshop: Workshop, only: Sequence[str] = ()) -> Scene:
    """A scene file or a URDF. `only` picks figures or objects of a scene file."""
    return _read(source, workshop, (), {}, only)


def _read(
    source: Source,
    workshop: Workshop,
    including: tuple[str, ...],
    included: dict[str, Scene],
    only: Sequence[str] = (),
) -> Scene:
    if not is_urdf(source):
        return _Reader(source, workshop, including, included).read(only)
    if only:
        raise source.error(None, "a URDF has no figures or objects to pick from")
    return read_urdf(source, workshop)


@dataclass
class _Reader:
    source: Source
    workshop: Workshop
    including: tuple[str, ...]  # the files that led here
    included: dict[str, Scene]  # those that have been read
    unit: str = "mm"
    objects: dict[str, Model] = field(default_factory=dict)
    figures: dict[str, Scene] = field(default_factory=dict)

    def read(self, only: Sequence[str]) -> Scene:
        lines = [one for one in statements(self.source, HEADER, _KEYWORDS) if one.words]
        if lines and lines[0].keyword == "units":
            self.unit = lines[0].unit(*lines.pop(0).arguments("UNIT"))
        world = Assembly(self.unit)
        for heading, body in self._sections(lines):
            if heading.keyword == "object":
                define(self.objects, heading, objects.read_object(heading, body))
            elif heading.keyword == "figure":
                define(self.figures, heading, self._figure(heading, body))
            else:
                for statement in body:
                    with statement.blamed():
                        self._add_to_scene(world, statement)
        if only or not world.links:
            world = self._unplaced(only)
        scene = world.scene()
        if not scene.solids:
            raise self.source.error(None, "the scene is empty: it has no parts")
        return scene

    def _sections(self, lines: list[Statement]) -> Iterator[tuple[Statement, list[Statement]]]:
        heading, body = Statement(self.source, None, ("scene",)), list[Statement]()
        for statement in lines:
            if statement.keyword in _SECTIONS:
                yield heading, body
                statement.arguments("" if statement.keyword == "scene" else "NAME")
                heading, body = statement, []
            elif statement.keyword in _SECTIONS[heading.keyword]:
                body.append(statement)
            elif statement.keyword == "units":
                raise statement.error("units must come once, before all other statements")
            else:
                homes = [name for name, known in _SECTIONS.items() if statement.keyword in known]
                raise statement.error(
                    f"{statement.keyword} belongs under {' or '.join(homes)}, "
                    f"but this is under {heading.keyword}"
                )
        yield heading, body

    def _unplaced(self, only: Sequence[str]) -> Assembly:
        """Those figures or objects; or all of them, for a file that places nothing."""
        known = [*self.figures, *self.objects]
        world = Assembly(self.unit)
        for name in only or self.figures or self.objects:
            if name not in known:
                raise self.source.error(None, unknown("figure or object", name, known))
            self._add_to_scene(world, Statement(self.source, None, ("place", name)))
        return world

    def _figure(self, heading: Statement, body: list[Statement]) -> Scene:
        figure = Assembly(self.unit)
        if not body or body[0].keyword != "link":
            figure.add_link(Link(heading.name()), heading)
        for statement in body:
            with statement.blamed():
                self._add_to_figure(figure, statement)
        return figure.scene()

    def _add_to_figure(self, figure: Assembly, statement: Statement) -> None:
        link = figure.last or ""
        if statement.keyword == "link":
            settings = statement.settings(_PLACE | {"on": 1})
            parent = settings.name("on") or figure.last
            figure.add_link(Link(statement.name(), None, parent, _matrix(settings)), statement)
        elif statement.keyword == "ignore":
            figure.ignore(statement)
        elif statement.keyword in _PARTS:
            name = link if statement.name() == link else f"{link}/{statement.name()}"
            settings = statement.settings(_PARTS[statement.keyword] | _PLACE)
            figure.parts[link].append(self._part(settings, name))
        else:
            figure.add_joint(link, _joint(statement, figure), statement)

    def _add_to_scene(self, world: Assembly, statement: Statement) -> None:
        if statement.keyword == "ignore":
            world.ignore(statement)
        elif statement.keyword == "start":
            world.start(statement)
        elif statement.keyword == "clearance":
            world.keep_clear(statement)
        elif statement.keyword in _PARTS:
            name = statement.name()
            settings = statement.settings(_PARTS[statement.keyword] | _PLACE | {"on": 1})
            world.add_link(Link(name, self._part(settings, name), settings.name("on")), statement)
        else:
            settings = statement.settings(_PLACE | {"on": 1, "as": 1})
            scene = (
                self._placed(statement) if statement.keyword == "place" else self._file(statement)
            )
            for model in scene.solids.values():
                self.workshop.count(model, self.source, statement.line)
            prefix = f"{settings.name('as')}." if "as" in settings else ""
            world.add_scene(scene, prefix, settings.name("on"), _matrix(settings), statement)

    def _placed(self, statement: Statement) -> Scene:
        name = statement.name()
        if name not in self.figures and name in self.objects:
            model = self.objects[name].replace(object_names=[name])
            return Scene((Link(name, model),), unit=self.unit)
        return look_up(self.figures, "figure", name, statement)

    def _file(self, statement: Statement) -> Scene:
        path = parts.beside(self.source, statement.name())
        real, trail = os.path.realpath(path), (*self.including, os.path.realpath(self.source.name))
        if real in trail:
            raise statement.error(f"{quoted(statement.name())} includes itself")
        limits.NESTING.check(len(trail), self.source.name, statement.line)
        if real not in self.included:
            self.included[real] = _read(Source.open(path), self.workshop, trail, self.included)
        return self.included[real]

    def _part(self, settings: StatementSettings, name: str) -> Model:
        statement, (scale,) = settings.statement, settings.sizes("scale", 1.0)
        if statement.keyword == "model":
            model = self.workshop.model(parts.beside(self.source, settings.word("file")))
            told = statement.unit(settings.word("units")) if "units" in settings else self.unit
            scale *= (model.unit_mm or UNITS_MM[told]) / UNITS_MM[self.unit]
            if model.unit_mm and "units" in settings:
                cause = f"{settings.word('file')} states its own unit, so `units` does nothing"
                self.source.note(statement.line, f"{cause}; `scale` would change its size")
        elif statement.keyword == "part":
            wanted = settings.name("object") or statement.name()
            model = look_up(self.objects, "object", wanted, statement)
        else:
            model = _primitive(settings)
        matrix = _matrix(settings) @ np.diag([scale, scale, scale, 1.0])
        return self.workshop.part(model, matrix, name, self.source, statement.line)


def _primitive(settings: StatementSettings) -> Model:
    statement = settings.statement
    if statement.keyword == "sphere":
        return parts.sphere(*settings.sizes("radius"))
    if statement.keyword == "cylinder":
        (radius,), (height,) = settings.sizes("radius"), settings.sizes("height")
        (sides,) = settings.numbers("sides", parts.SIDES)
        if sides % 1 or not 3 <= sides <= MOST_SIDES:
            raise statement.error(f"sides is a whole number from 3 to {MOST_SIDES}, not {sides:g}")
        return parts.cylinder(radius, 0, height, int(sides))
    if [key for key in _PARTS["box"] if key in settings] not in (["size"], ["from", "to"]):
        raise statement.error("a box has either `size X Y Z`, or `from X Y Z to X Y Z`")
    if "from" in settings:
        return shapes.box(*np.sort([settings.numbers("from"), settings.numbers("to")], axis=0))
    return parts.centred_box(settings.sizes("size"))


def _joint(statement: Statement, figure: Assembly) -> Joint:
    settings = statement.settings({"axis": 3, "limits": 2, "start": 1} | _FOLLOWING)
    low, high = settings.numbers("limits", -math.inf, math.inf)
    (start,) = settings.numbers("start", min(max(0.0, low), high))
    if low > high:
        raise statement.error(f"the lower limit comes first, but {low:g} is above {high:g}")
    if not low <= start <= high:
        raise statement.error(f"the start, {start:g}, is outside the limits {low:g} and {high:g}")
    axis = unit_vector(settings.numbers("axis"), "axis")
    joint = Joint(statement.name(), statement.keyword == "turn", axis, low, high, start)
    if not any(key in settings for key in _FOLLOWING):
        return joint
    if "start" in settings:
        raise statement.error("a joint that follows another starts with it: leave out start")
    (times,), (plus,) = settings.numbers("times", 1), settings.numbers("plus", 0)
    return joint.following(figure.joint(settings.word("follows"), statement), times, plus)


def _matrix(settings: StatementSettings) -> Floats:
    return parts.placement(settings.numbers("at", 0, 0, 0), settings.numbers("rotate", 0, 0, 0))
