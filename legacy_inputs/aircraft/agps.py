"""PAN AIR's agps file: networks of points, with the pressure coefficients of each flow case."""

import re

import numpy as np

from legacy_inputs.aircraft.definition import PATCHES, Definition
from legacy_inputs.fields import read_real, split_numbers, uses_decimal_comma
from legacy_inputs.source import Source
from plotter.surfaces.grids import PointGrid

_TAG = re.compile(r"(?im)^[ \t]*n(\d{1,4})c(\d{1,4})[ \t]*$")

_Column = tuple[int, list[list[float]]]  # the line of its tag, and its rows


def is_agps(source: Source) -> bool:
    return bool(_TAG.search(source.head)) and "irow" in source.head.lower()


def read_agps(source: Source) -> Definition:
    grids, values = [], []
    for network, columns in _networks(source).items():
        first = columns[0][1]
        for number, (line, rows) in enumerate(columns, 1):
            if len(rows) != len(first) or min(len(rows), len(columns)) < 2:
                cause = f"column {number} of network {network} has {len(rows)} points"
                rule = "a network needs two columns or more, alike, of two points or more"
                raise source.error(line, f"{cause}, but {rule}")
        table = np.array([rows for _, rows in columns])
        grids.append(PointGrid(f"network {network}", table[..., 1:4]))
        values.append(table[..., 4:])
    if not grids:
        raise source.error(None, "holds no networks: each column begins with a tag such as n01c001")
    PATCHES.check(sum(grid.points[1:, 1:, 0].size for grid in grids), source.name)
    return Definition(grids=tuple(grids), values=tuple(values))


def _networks(source: Source) -> dict[int, list[_Column]]:
    networks: dict[int, list[_Column]] = {}
    rows: list[list[float]] | None = None
    comma, width = uses_decimal_comma(source.head), 0
    for number, line in enumerate(source.lines, 1):
        words = split_numbers(line, decimal_comma=comma)
        if tag := _TAG.fullmatch(line):
            rows = []
            networks.setdefault(int(tag[1]), []).append((number, rows))
        elif rows is not None and words and words[0][0] not in "*$" and words[0].lower() != "irow":
            width = width or max(len(words), 5)
            if len(words) != width:
                cause = (
                    f"a row needs {width} numbers (irow, x, y, z, cp), but this has {len(words)}"
                )
                raise source.error(number, cause)
            rows.append([read_real(source, number, word, "each value") for word in words])
            if rows[-1][0] != len(rows):
                raise source.error(
                    number, f"row {rows[-1][0]:g} stands where row {len(rows)} should"
                )
    return networks
