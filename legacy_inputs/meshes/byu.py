"""Movie.BYU: counts, the range of each part, coordinates, and indices that end with a minus.

Writers do not agree on the width of an integer, so the one that makes sense of the file is taken.
"""

import re
from collections.abc import Iterator

import numpy as np

from legacy_inputs import limits
from legacy_inputs.fields import Card, fortran_real, split_numbers, uses_decimal_comma
from legacy_inputs.meshes.checks import check_coordinates, check_indices, model_of
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats, Ints
from plotter.errors import InputError
from plotter.model import Model

_FREE = 0
_WIDTHS = (_FREE, 5, 6, 8)
_REAL_WIDTH = 12
_INTEGERS = re.compile(r"[-0-9 \t,;]*")

Lines = Iterator[tuple[int, str]]  # those that are not blank, with their numbers


def is_byu(source: Source) -> bool:
    lines = _lines(source.head)
    counts = _counts(next(lines, (0, ""))[1])
    ranges = next(lines, (0, ""))[1]
    return bool(counts) and any(_are_ranges(_integers(ranges, w), counts) for w in _WIDTHS)


def read_byu(source: Source) -> Model:
    lines = _lines(source.text)
    line, text = next(lines, (1, ""))
    if not (counts := _counts(text)):
        cause = "Movie.BYU must begin with the counts of parts, vertices, polygons and indices"
        raise source.error(line, cause)
    _, vertex_count, polygon_count, _ = counts
    limits.PARTS.check(counts[0], source.name, line)
    for count, what in ((vertex_count, "vertices"), (polygon_count, "polygons")):
        if count > len(source.text):
            claim = f"the header claims {count:,} {what}"
            raise source.error(line, f"{claim}, in a file of {len(source.data):,} bytes")
    names, objects = _parts(source, lines, counts)
    vertices = _vertices(source, lines, vertex_count)
    indices = _indices(source, list(lines), vertex_count, polygon_count)
    sizes = np.diff(np.flatnonzero(indices < 0), prepend=-1)
    return model_of(source, vertices, np.abs(indices) - 1, sizes, names, objects)


def _lines(text: str) -> Lines:
    """From the first line of figures on: a title may stand above it."""
    started = False
    for line, one in enumerate(text.split("\n"), 1):
        if one.strip(" \t,;") and (started := started or bool(_INTEGERS.fullmatch(one))):
            yield line, one.rstrip()


def _integers(text: str, width: int) -> list[int]:
    """Empty if the line is not made of such integers."""
    if width == _FREE:
        words = re.findall(r"-?[0-9]+|[^\s,;]", text)
    else:
        words = [text[start : start + width].lstrip() for start in range(0, len(text), width)]
    sound = all(re.fullmatch(r"-?[0-9]{1,18}", word) for word in words)
    return list(map(int, words)) if sound and not len(text) % (width or 1) else []


def _counts(text: str) -> list[int]:
    for width in _WIDTHS:
        if len(counts := _integers(text, width)) in (4, 5) and min(counts[:3]) > 0:
            return counts[:4]
    return []


def _are_ranges(numbers: list[int], counts: list[int]) -> bool:
    paired = 0 < len(numbers) <= 2 * counts[0] and len(numbers) % 2 == 0
    return paired and 1 <= min(numbers) <= max(numbers) <= counts[2]


def _parts(source: Source, lines: Lines, counts: list[int]) -> tuple[list[str], Ints]:
    """The names, and the part of each polygon: the last that starts at it or before it."""
    part_count, _, polygon_count, _ = counts
    bounds: list[int] = []
    while len(bounds) < 2 * part_count:
        line, text = next(lines, (len(source.lines), ""))
        readings = (_integers(text, width) for width in _WIDTHS)
        if not (found := next((one for one in readings if _are_ranges(one, counts)), None)):
            cause = f"a part's first and last polygon must be from 1 to {polygon_count:,}"
            raise source.error(line, cause)
        bounds += found
    objects = np.zeros(polygon_count, np.int64)
    starts = np.array(bounds[: 2 * part_count : 2]) - 1
    order = np.argsort(starts)
    objects[starts.min() :] = np.repeat(order, np.diff(starts[order], append=polygon_count))
    return [f"part {number}" for number in range(1, part_count + 1)], objects


def _vertices(source: Source, lines: Lines, count: int) -> Floats:
    decimal_comma = uses_decimal_comma(re.sub(r"(?m)^[^,]*$", "", source.head))
    values: list[float] = []
    places: list[int] = []
    for line, text in lines:
        found = _reals(Card(source, line), split_numbers(text, decimal_comma=decimal_comma))
        values += found
        places += [line] * len(found)
        if len(values) >= 3 * count:
            break
    if len(values) < 3 * count:
        raise _cut_off(source, count, len(values) // 3, "vertices")
    if any(values[3 * count :]):  # zeros may fill the last line
        raise source.error(places[-1], f"there are more coordinates than {count:,} vertices have")
    points = np.array(values[: 3 * count])
    check_coordinates(source.name, points, places.__getitem__)
    return points.reshape(-1, 3)


def _reals(card: Card, words: list[str]) -> list[float]:
    values = [value for word in words if (value := fortran_real(word)) is not None]
    if len(values) == len(words):
        return values
    fields, odd = divmod(len(card.text.rstrip()), _REAL_WIDTH)
    if odd or card.text.count(".") != fields:
        word = next(word for word in words if fortran_real(word) is None)
        cause = f"a coordinate must be a finite number, but is {quoted(word)}"
        raise card.source.error(card.line, cause)
    return card.reals(fields, _REAL_WIDTH, "a coordinate")


def _indices(
    source: Source, lines: list[tuple[int, str]], vertex_count: int, polygon_count: int
) -> Ints:
    for width in _WIDTHS:
        rows = [_integers(text, width) for _, text in lines]
        indices = _without_filling(rows)
        if all(rows) and np.abs(indices).max(initial=0) <= vertex_count:
            break
    else:  # the fault is told as a person would read the lines
        rows = [_integers(text, _FREE) for _, text in lines]
        indices = _without_filling(rows)
    if not all(rows):
        line, text = lines[rows.index([])]
        raise source.error(line, f"vertex numbers must be whole, but the line is {quoted(text)}")
    places = np.repeat([line for line, _ in lines], list(map(len, rows)))
    check_indices(source, np.abs(indices), 1, vertex_count, lambda at: int(places[at]))
    ends = np.flatnonzero(indices < 0)
    if len(ends) < polygon_count:
        raise _cut_off(source, polygon_count, len(ends), "polygons")
    if (after := ends[polygon_count - 1] + 1) < len(indices):
        cause = f"more follows the {polygon_count:,} polygons that the header counts"
        raise source.error(int(places[after]), cause)
    return indices


def _without_filling(rows: list[list[int]]) -> Ints:
    return np.trim_zeros(np.array([index for row in rows for index in row], np.int64), "b")


def _cut_off(source: Source, claimed: int, found: int, what: str) -> InputError:
    cause = f"the header claims {claimed:,} {what}, but the file ends after {found:,}"
    return source.error(len(source.lines), cause)
