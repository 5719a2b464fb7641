"""VERES and ShipX geometry files, .mgf: metres, with x from amidships and negative forward."""

import re

from legacy_inputs.fields import Stream, real
from legacy_inputs.hulls.offsets import SECTION_POINTS, STATIONS, HullSection, Offsets, in_order
from legacy_inputs.hulls.outlines import half_section, points_of
from legacy_inputs.source import Source

_TEXT_LINES = 4


def is_veres(source: Source) -> bool:
    lines = [line.split() for line in source.head.split("\n")[_TEXT_LINES:] if line.strip()][:5]
    numbers = all(real(word, decimal_comma=True) is not None for line in lines for word in line)
    counts = [len(line) for line in lines]
    return numbers and counts == [1, 1, 1, 1, 2] and bool(re.fullmatch("[0-9]+", lines[3][0]))


def read_veres(source: Source) -> Offsets:
    stream = Stream(source, first_line=_TEXT_LINES + 1)
    length = stream.real("the length between perpendiculars")
    if not 1e-6 <= length <= 1e9:
        raise stream.error(f"the length between perpendiculars cannot be {length:g}")
    sections: list[HullSection] = []
    while not stream.at_end():
        STATIONS.check(len(sections) + 1, source.name, stream.line)
        stream.integer("a section's number")
        x = stream.real("a section's position")
        count = stream.count("the number of points", 1, SECTION_POINTS.most)
        points, places = points_of(stream, count)
        sections.append(half_section(x, points, places, closed=False))
    name = source.lines[0].strip() or source.stem
    ends = (-length / 2, length / 2)
    return Offsets(source.name, name, in_order(source, sections), "m", True, ends)
