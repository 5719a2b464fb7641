"""GHS geometry files, .gf: always in feet, with x growing aft."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from legacy_inputs.fields import Stream
from legacy_inputs.hulls.offsets import SECTION_POINTS, STATIONS, HullSection, Offsets, in_order
from legacy_inputs.hulls.outlines import half_section, points_of
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats

_STEP = 1e-5  # of the length: what parts two sections that the file has at one place

_Listed = tuple[float, Floats, list[str]]  # a section as the file has it: x, points and places


def is_ghs(source: Source) -> bool:
    return bool(
        re.search(r"(?m)^ *\*[ \t]*\n.+\n *[0-9]+[ \t]*\n *[-+.0-9]+ *, *[0-9]+", source.head)
    )


def read_ghs(source: Source) -> Offsets:
    """The largest shape that displaces water. Any others are named in a note."""
    marks = [(line.strip(), n) for n, line in enumerate(source.lines, 1) if "*" in line]
    starts = [number for mark, number in marks if mark == "*"]
    if not starts:
        raise source.error(None, "holds no shape: a GHS shape begins with a line of one *")
    if not any(mark == "****" for mark, _ in marks):
        raise source.error(len(source.lines), "the file is cut off: it does not end with ****")
    STATIONS.check(len(starts), source.name)
    shapes = dict(_shape(Stream(source, first + 1, comments="\\")) for first in starts)
    placings = _displacing(source, marks)
    names = [name for name in shapes if name in placings] or list(shapes)
    name = max(names, key=lambda name: _bulk(shapes[name]))
    shifts = placings.get(name, [[0.0, 0.0, 0.0]])
    along, out, up = shifts[0]
    is_pair = any(shift[1] == -out for shift in shifts) or len(shifts) == 2
    moved = [
        half_section(x + along, *_placed(points, places, abs(out) * is_pair, up), closed=True)
        for x, points, places in shapes[name]
    ]
    others = ", ".join(quoted(other) for other in list(shapes)[:8] if other != name)
    notes: tuple[str, ...] = (
        (f"only the shape {quoted(name)} is read, and not {others}",) if others else ()
    )
    if len(shifts) > 2 or (out and not is_pair):
        notes += (f"the shape {quoted(name)} is read once, on the centre line or as one pair",)
    title = source.lines[0].strip()
    title = source.stem if title.lower() in ("", "untitled", "*") else title
    sections = in_order(source, _parted(moved))
    return Offsets(source.name, title, sections, "ft", True, notes=notes, is_upright=True)


def _shape(stream: Stream) -> tuple[str, list[_Listed]]:
    name = stream.text_line("a shape's name").strip()
    sections = []
    for _ in range(stream.count("the number of sections", 1, STATIONS.most)):
        x = stream.real("a section's position")
        count = stream.count("the number of points", 1, 2 * SECTION_POINTS.most)
        stream.end_record()
        sections.append((x, *points_of(stream, count)))
    return name, sections


def _placed(points: Floats, places: list[str], out: float, up: float) -> tuple[Floats, list[str]]:
    """A half outline that is moved off the centre line takes its other half along."""
    if out and points[:, 0].min() == 0:
        half = half_section(0, points, places, closed=True)
        points = np.r_[half.points[:0:-1] * (-1, 1), half.points]
        places = [*half.places[:0:-1], *half.places]
    if points[:, 0].max() < 0:
        points = points * (-1, 1)
    return points + np.array([out, up]), places


def _displacing(source: Source, marks: list[tuple[str, int]]) -> dict[str, list[list[float]]]:
    """The shapes that parts of type 1 add, and each shift that their components give them."""
    components, used = {}, set()
    for (mark, first), (_, end) in pairwise(marks):
        lines = enumerate(source.lines[first : end - 1], first + 1)
        numbered = [(number, line.strip()) for number, line in lines if line[:1] != "\\"]
        record = [line for _, line in numbered]
        if mark == "**" and len(record) >= 5 and not record[2].startswith("-"):
            # Some programs write a line of their own before the shift.
            at = 4 if len(record) > 5 and len(re.split("[, ]+", record[3])) == 1 else 3
            shift = Stream(source, numbered[at][0], comments="\\").reals(3, "a component's shift")
            components[record[0]] = record[at + 1], shift.tolist()
        elif mark == "***" and record[2:3] == ["1"]:
            used.update(record[6:])
    placings: dict[str, list[list[float]]] = {}
    for shape, shift in (placed for name, placed in components.items() if name in used):
        placings.setdefault(shape, []).append(shift)
    return placings


def _bulk(sections: list[_Listed]) -> float:
    y, z = np.concatenate([points for _, points, _ in sections]).T
    return abs(sections[-1][0] - sections[0][0]) * float(np.abs(y).max() * np.ptp(z))


def _parted(sections: list[HullSection]) -> list[HullSection]:
    step = _STEP * (sections[-1].x - sections[0].x)
    return sections[:1] + [
        replace(section, x=section.x + step) if section.x == before.x else section
        for before, section in pairwise(sections)
    ]
