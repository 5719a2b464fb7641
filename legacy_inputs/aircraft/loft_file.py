"""Our own format: an aircraft as components, each a list of cross-sections."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path, PureWindowsPath

import numpy as np

from legacy_inputs.aircraft.airfoils import airfoil_section, naca_outline, read_outline
from legacy_inputs.aircraft.definition import PATCHES, Definition
from legacy_inputs.aircraft.loft_lines import LoftLine, lines_of
from legacy_inputs.fields import real
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats
from plotter.surfaces.sections import Component, LoftSection, most_patches

VERSION = 1
_UNITS = ("mm", "cm", "m", "in", "ft")
_AXES = ["x", "y", "z"]
_OF_COMPONENT = {"mirror": 0, "closed": 0, "open-ends": 0, "folded": 0}
_OF_SECTION = {"tension": 1, "corner": 0, "round": 0, "tangent": 3}
_OF_AIRFOIL = {"nose": 2, "chord": 1, "twist": 1}


@dataclass
class _Block:
    """A line that opens a component or a section, and what belongs to it."""

    line: LoftLine
    parts: list["_Block"] = field(default_factory=list)


def is_loft(source: Source) -> bool:
    return bool(re.search(r"(?im)^[ \t]*maskline-loft\b", source.head))


def read_loft(source: Source) -> Definition:
    title, units, blocks = "", None, list[_Block]()
    lines = lines_of(source)
    _check_version(source, next(lines, None))
    for line in lines:
        keyword = line.word("a keyword").lower() if real(line.ahead) is None else None
        if keyword == "title":
            title = line.text[len(keyword) :].strip()
        elif keyword == "units":
            if (units := line.word("the unit").lower()) not in _UNITS:
                raise line.error(f"the units are {', '.join(_UNITS)}, not {quoted(units)}")
        elif keyword == "component":
            blocks.append(_Block(line))
        elif keyword == "section" and blocks:
            blocks[-1].parts.append(_Block(line))
        elif keyword is None and blocks and blocks[-1].parts:
            blocks[-1].parts[-1].parts.append(_Block(line))
        elif keyword in ("section", None):
            raise line.error(
                "points belong to a section, and sections to a component: open one first"
            )
        else:
            known = "title, units, component, section, or a point's numbers"
            raise line.error(f"a line begins with {known}, not with {quoted(keyword or '')}")
    if not blocks:
        raise source.error(None, "holds no components")
    reader = _Reader(source)
    return Definition(title, components=tuple(map(reader.component, blocks)), units=units)


def _check_version(source: Source, line: LoftLine | None) -> None:
    if line is None or line.word("the heading").lower() != "maskline-loft":
        place = line.number if line else None
        raise source.error(place, f"a loft file must begin with the line 'maskline-loft {VERSION}'")
    if (version := line.numbers(1, "the version")[0]) != VERSION:
        way_out = "upgrade maskline" if version > VERSION else "there is no such version"
        raise line.error(f"the file is of version {version:g}, not {VERSION}: {way_out}")


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.patches = source, 0
        self._outline_in = cache(lambda path: read_outline(Source.open(path))[1])

    def component(self, block: _Block) -> Component:
        name = block.line.word("the component's name")
        options = block.line.options(_OF_COMPONENT, "a component")
        places = [f"{quoted(name)}, section {n}" for n in range(1, len(block.parts) + 1)]
        sections, stations, size = [], [], 0
        for part, place in zip(block.parts, places, strict=True):
            axis = _AXES.index(part.line.word("").lower()) if part.line.ahead in _AXES else None
            at = 0.0 if axis is None else float(part.line.numbers(1, "the section's position")[0])
            stations.append((axis, at))
            sections.append(self._section(part, place, axis, at, closed="closed" in options))
            size += len(sections[-1].points)
            PATCHES.check(size, self.source.name, part.line.number)
        if len(sections) < 2 or all(len(section.points) == 1 for section in sections):
            cause = "too few sections: it needs two or more, and not only single points"
            raise block.line.error(f"{quoted(name)} has {cause}")
        lines = [part.line for part in block.parts]
        if "folded" not in options:
            _check_order(sections, stations, lines, places)
        _check_neighbours(sections, lines, places)
        self.patches += 2 * most_patches(sections)
        PATCHES.check(self.patches, self.source.name, block.line.number)
        return Component(name, tuple(sections), "mirror" in options, "open-ends" not in options)

    def _section(
        self, block: _Block, place: str, axis: int | None, at: float, closed: bool
    ) -> LoftSection:
        line = block.line
        if line.ahead == "airfoil":
            line.word("airfoil")
            if axis not in (1, 2) or block.parts:
                raise line.error(
                    "an airfoil stands in a plane of y or z, and has no points below it"
                )
            outline = self._outline(line)
            options = line.options(_OF_AIRFOIL | _OF_SECTION, "an airfoil")
            section = airfoil_section(np.insert(_placed(outline, options, line), axis, at, axis=1))
        else:
            options = line.options(_OF_SECTION, "a section")
            section = _listed_section(block, place, axis, at, closed)
        direction = options.get("tangent", np.full(3, np.nan))
        if "round" in options:
            if len(section.points) > 1 or axis is None:
                raise line.error("only a single point, in a plane of x, y or z, can be round")
            direction = np.where(np.arange(3) == axis, 0.0, np.nan)
        tension = float(options.get("tension", [0])[0])
        return replace(section, tension=tension, corner="corner" in options, direction=direction)

    def _outline(self, line: LoftLine) -> Floats:
        """With its nose at the origin, and a chord of 1."""
        name = line.word("the airfoil's name")
        if digits := re.fullmatch(r"naca([0-9]{2}(?!00)[0-9]{2})", name.lower()):
            return naca_outline(digits[1])
        written = PureWindowsPath(name)  # which knows both kinds of slash
        path = Path(self.source.name).parent.joinpath(*written.parts)
        if written.anchor or ".." in written.parts or len(name) > 200 or not path.is_file():
            choices = "neither such as naca2412, nor a file in or below this file's folder"
            raise line.error(f"the airfoil {quoted(name)} is {choices}")
        outline = self._outline_in(path)
        return (outline - outline[outline[:, 0].argmin()]) / np.ptp(outline[:, 0])


def _placed(outline: Floats, options: dict[str, Floats], line: LoftLine) -> Floats:
    """Twist raises the nose, which stays where it is put."""
    chord, twist = options.get("chord", [1.0])[0], np.radians(options.get("twist", [0.0])[0])
    nose = options.get("nose", np.zeros(2))
    if chord <= 1e-6 * max(np.abs(nose).max(), 1e-6):
        raise line.error(f"the chord is {chord:g}: for a pointed tip, give a section of one point")
    turn = np.array([[np.cos(twist), -np.sin(twist)], [np.sin(twist), np.cos(twist)]])
    return chord * outline @ turn + nose


def _listed_section(
    block: _Block, place: str, axis: int | None, at: float, closed: bool
) -> LoftSection:
    if not block.parts:
        raise block.line.error(f"{place} has no points")
    size = 3 if axis is None else 2
    names = " and ".join(name for number, name in enumerate(_AXES) if number != axis)
    points = np.array([part.line.numbers(size, f"each of {names}") for part in block.parts])
    counts = {"tension": 1, "corner": 0, "tangent": size}
    options = [part.line.options(counts, "a point") for part in block.parts]
    gaps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    if len(repeats := np.flatnonzero(gaps <= max(1e-9 * np.abs(points).max(), 1e-30))):
        cause = "repeats the one before it: for a sharp edge, write 'corner' after one of them"
        raise block.parts[repeats[0] + 1].line.error(f"{place}, point {repeats[0] + 2} {cause}")
    if closed and (points[0] != points[-1]).any():
        points, options = np.concatenate([points, points[:1]]), [*options, {}]
    if len(points) > 1 and (points[0] == points[-1]).all():
        if len(points) < 4:
            raise block.line.error(f"{place} has too few points: a closed one needs 3")
        options[0] = options[-1] = options[-1] | options[0]
    directions = np.array([one.get("tangent", np.full(size, np.nan)) for one in options])
    if axis is not None:
        points = np.insert(points, axis, at, axis=1)
        directions = np.insert(directions, axis, 0 * directions[:, 0], axis=1)
    tensions = np.array([one.get("tension", [0.0])[0] for one in options])
    return LoftSection(points, tensions, np.array(["corner" in one for one in options]), directions)


def _check_order(
    sections: list[LoftSection],
    stations: list[tuple[int | None, float]],
    lines: list[LoftLine],
    places: list[str],
) -> None:
    axis, at = stations[0][0], [position for _, position in stations]
    if axis is not None and all(other == axis for other, _ in stations):
        steps = np.diff(at)
        wrong = np.flatnonzero(steps * (np.sign(np.sign(steps).sum()) or np.sign(steps[0])) < 0) + 1
        detail = [f"{_AXES[axis]} = {at[n]:g} comes after {at[n - 1]:g}" for n in wrong[:1]]
    else:
        steps = np.diff([section.points.mean(axis=0) for section in sections], axis=0)
        wrong = np.flatnonzero((steps[1:] * steps[:-1]).sum(axis=1) < 0) + 2
        detail = ["it lies back towards those before it"]
    if len(wrong):
        way_out = "if the skin does turn back, write 'folded' after the component's name"
        raise lines[wrong[0]].error(f"{places[wrong[0]]} is out of order: {detail[0]}; {way_out}")


def _check_neighbours(
    sections: list[LoftSection], lines: list[LoftLine], places: list[str]
) -> None:
    for (before, after), line, place in zip(pairwise(sections), lines[1:], places[1:], strict=True):
        ends = np.array([_extent(before), _extent(after)])
        if np.abs(ends[1] - ends[0]).max() <= max(1e-9 * np.abs(ends).max(), 1e-30):
            raise line.error(f"{place} is in the same place as the one before it")
        if before.is_closed == after.is_closed and _sense(before) @ _sense(after) < 0:
            raise line.error(f"{place} lists its points the other way round from the one before it")


def _extent(section: LoftSection) -> Floats:
    return np.array([section.points.min(axis=0), section.points.max(axis=0)])


def _sense(section: LoftSection) -> Floats:
    """A vector that turns round when the points are listed backwards."""
    points = section.points - section.points[0]
    return np.cross(points[:-1], points[1:]).sum(axis=0) if section.is_closed else points[-1]
