"""LaWGS, the Langley Wireframe Geometry Standard (NASA TM 85767): named grids of points."""

import re
from collections.abc import Sequence

import numpy as np

from legacy_inputs.aircraft.definition import PATCHES, Definition, are_counts, first_rows
from legacy_inputs.fields import Stream, fortran_real, split_numbers
from legacy_inputs.source import Source, quoted
from plotter.base.placing import rotation_about_axes
from plotter.surfaces.grids import PointGrid, with_images
from plotter.surfaces.surface import LARGEST_COORDINATE

_MIRRORED_AXIS = {1: 1, 2: 2, 3: 0}  # by symmetry code


def is_lawgs(source: Source) -> bool:
    rows = first_rows(source, 5)
    header = next((row for row in rows if row is not None), [])
    return rows[:1] == [None] and len(header) == 14 and are_counts(header[:4], least=0)


def read_lawgs(source: Source) -> Definition:
    stream, title, cells = Stream(source), "", 0
    grids: list[PointGrid] = []
    number = 0
    while not stream.at_end():
        texts = _texts(stream, grids[-1].name if grids else None)
        if not number and len(texts) > 1:
            title = texts[0]
        number += 1
        first = len(grids)
        grids = _with_object(grids, stream, (texts[-1] if texts else "") or f"object {number}")
        cells += sum(grid.points[1:, 1:, 0].size for grid in grids[first:])
        PATCHES.check(cells, source.name, stream.line)
    if not grids:
        raise source.error(None, "holds no objects")
    return Definition(title, tuple(grids))


def _texts(stream: Stream, previous: str | None) -> list[str]:
    """The title and name that come before the next header."""
    lines, texts = stream.source.lines, list[str]()
    while True:
        line = lines[stream.line] if stream.line < len(lines) else ""
        words = split_numbers(line)[:14]
        is_numbers = len(words) > 1 and all(map(_is_number, words))
        if is_numbers and (len(words) > 3 or texts[0 if previous else 1 :]):
            return texts
        stream.text_line("the 14 numbers that describe an object")
        if is_numbers and previous:
            raise stream.error(f"{quoted(previous)} has more points than its header says")
        if line.strip(" \t,;"):
            texts.append(_unquoted(line))


def _is_number(word: str) -> bool:
    return fortran_real(word.rpartition("*")[2]) is not None


def _unquoted(line: str) -> str:
    match = re.match(r"""\s*(['"])((?:(?!\1).|\1\1)*)\1""", line)
    return " ".join((match[2].replace(match[1] * 2, match[1]) if match else line).split())


def _with_object(grids: list[PointGrid], stream: Stream, name: str) -> list[PointGrid]:
    of = f"of {quoted(name)}"
    stream.integer(f"the number {of}")
    rows = stream.count(f"the number of contours {of}", least=2)
    columns = stream.count(f"the number of points on each contour {of}", least=2)
    PATCHES.check((rows - 1) * (columns - 1), stream.source.name, stream.line)
    local = _symmetry(stream, f"the local symmetry {of}")
    degrees, shift, scale = stream.reals(9, f"the rotation, shift or scale {of}").reshape(3, 3)
    if not scale.all():
        raise stream.error(f"the scale {of} is 0 along an axis: it should be 1 for no scaling")
    overall = _symmetry(stream, f"the global symmetry {of}")
    if any(map(_is_number, stream.end_record()[:1])):
        raise stream.error(f"the header {of} must have 14 numbers, on lines of their own")
    contours = [
        stream.reals(3 * columns, f"each coordinate on contour {row} {of}")
        for row in range(1, rows + 1)
    ]
    if any(map(_is_number, stream.end_record()[:1])):
        raise stream.error(f"{quoted(name)} has more points than its header says")
    points = np.reshape(contours, (rows, columns, 3))
    if max(np.abs(part).max() for part in (points, shift, scale)) > LARGEST_COORDINATE:
        raise stream.error(f"the coordinates {of} must be within ±{LARGEST_COORDINATE:g}")

    first = len(grids)
    grids = [*grids, PointGrid(name, points)]
    grids = grids if local is None else with_images(grids, local, first)
    turn = rotation_about_axes(*degrees)
    grids[first:] = [
        PointGrid(name, (grid.points @ turn.T + shift) * scale, grid.image_of)
        for grid in grids[first:]
    ]
    return grids if overall is None else with_images(grids, overall, first)


def _symmetry(stream: Stream, what: str) -> int | None:
    code = stream.integer(what)
    if code and code not in _MIRRORED_AXIS:
        raise stream.error(f"{what} is {code}, but must be 0, 1, 2 or 3")
    return _MIRRORED_AXIS.get(code)


def write_lawgs(grids: Sequence[PointGrid], title: str) -> bytes:
    """Every grid in full, with no symmetry, and with every digit."""
    lines = [_text(title or "maskline")]
    for number, grid in enumerate(grids, 1):
        rows, columns, _ = grid.points.shape
        lines += [_text(grid.name), f"{number} {rows} {columns} 0  0 0 0  0 0 0  1 1 1  0"]
        lines += [" ".join(map(repr, point)) for point in (grid.points + 0).reshape(-1, 3).tolist()]
    return "\n".join([*lines, ""]).encode()


def _text(text: str) -> str:
    printable = "".join(char if char.isprintable() else " " for char in text[:78])
    return "'" + printable.replace("'", "''") + "'"
