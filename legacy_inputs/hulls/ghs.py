"""GHS geometry files, .gf: always in feet, with x growing aft."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from legacy_inputs.fields import Stream
from legacy_inputs.hulls.offsets import SECTION_POINTS, STATIONS, Offsets, Section, in_order
from legacy_inputs.hulls.outlines import half_section, points_of
from legacy_inputs.source import Source, quoted

_STEP = 1e-5  # of the length: what parts two sections that the file has at one place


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
    shifts = _displacing(source, marks)
    names = [name for name in shapes if name in shifts] or list(shapes)
    name = max(names, key=lambda name: _bulk(shapes[name]))
    along, _, up = shifts.get(name, (0.0, 0.0, 0.0))
    moved = [replace(s, x=s.x + along, points=s.points + np.array([0, up])) for s in shapes[name]]
    others = ", ".join(quoted(other) for other in list(shapes)[:8] if other != name)
    notes = (f"only the shape {quoted(name)} is read, and not {others}",) if others else ()
    title = source.lines[0].strip()
    title = source.stem if title.lower() in ("", "untitled", "*") else title
    return Offsets(source.name, title, in_order(source, _parted(moved)), "ft", True, notes=notes)


def _shape(stream: Stream) -> tuple[str, list[Section]]:
    name = stream.text_line("a shape's name").strip()
    sections = []
    for _ in range(stream.count("the number of sections", 1, STATIONS.most)):
        x = stream.real("a section's position")
        count = stream.count("the number of points", 1, 2 * SECTION_POINTS.most)
        stream.end_record()
        sections.append(half_section(x, *points_of(stream, count), closed=True))
    return name, sections


def _displacing(source: Source, marks: list[tuple[str, int]]) -> dict[str, list[float]]:
    """The shapes that parts of type 1 add, and how far their components shift them."""
    components, used = {}, set()
    for (mark, first), (_, end) in pairwise(marks):
        record = [line.strip() for line in source.lines[first : end - 1] if line[:1] != "\\"]
        if mark == "**" and len(record) >= 5 and not record[2].startswith("-"):
            shift = Stream(source, first + 4, comments="\\").reals(3, "a component's shift")
            components[record[0]] = record[4], shift.tolist()
        elif mark == "***" and record[2:3] == ["1"]:
            used.update(record[6:])
    return dict(placed for name, placed in components.items() if name in used)


def _bulk(sections: list[Section]) -> float:
    points = np.concatenate([section.points for section in sections])
    return abs(sections[-1].x - sections[0].x) * float(points[:, 0].max() * np.ptp(points[:, 1]))


def _parted(sections: list[Section]) -> list[Section]:
    step = _STEP * (sections[-1].x - sections[0].x)
    return sections[:1] + [
        replace(section, x=section.x + step) if section.x == before.x else section
        for before, section in pairwise(sections)
    ]
