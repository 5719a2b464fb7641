"""Cutting each tile's ink to the tile, and joining again the lines that cross its borders."""

from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.exact.cells import Tolerances
from plotter.exact.joining import join_pieces
from plotter.linework.layers import Ink
from plotter.linework.pipeline import Sight
from plotter.topology.welding import first_of_each


class LooseEnds(NamedTuple):
    """Parts of lines that go on in another tile."""

    lines: Floats  # (n, 2, 3): the whole line, on the screen
    spans: Floats  # (n, 2): shares of its length
    labels: Ints
    owners: Ints


def cut_to(tile: Floats, sight: Sight) -> tuple[Ink, LooseEnds]:
    ink, runs = sight.ink(), sight.runs
    lines = sight.scene.points[sight.scene.lines[runs.lines]]
    enter, leave = np.zeros(len(lines)), np.ones(len(lines))
    for axis in (0, 1):
        start, step = lines[:, 0, axis], lines[:, 1, axis] - lines[:, 0, axis]
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high = (tile[axis] - start) / step, (tile[axis + 2] - start) / step
        enter, leave = np.fmax(enter, np.minimum(low, high)), np.fmin(leave, np.maximum(low, high))
    spans = np.c_[np.maximum(runs.spans[:, 0], enter), np.minimum(runs.spans[:, 1], leave)]
    whole = (enter == 0) & (leave == 1)
    cut = ~whole & (spans[:, 0] < spans[:, 1])
    inside = Ink(ink.segments[whole], ink.labels[whole], ink.owners[whole])
    return inside, LooseEnds(lines[cut], spans[cut], ink.labels[cut], ink.owners[cut])


def stitched(tiles: list[tuple[Ink, LooseEnds]], tolerances: Tolerances) -> Ink:
    inks, loose = zip(*tiles, strict=True)
    lines, spans, labels, owners = map(np.concatenate, zip(*loose, strict=True))
    # Each tile numbers its own vertices, so a line is known again by where its ends are.
    points = lines.reshape(-1, 3)
    ends = first_of_each(points, 2 * tolerances.touching).reshape(-1, 2)
    is_reversed = ends[:, 0] > ends[:, 1]
    spans[is_reversed] = 1 - spans[is_reversed, ::-1]
    keys = np.c_[np.sort(ends, axis=1), labels, owners]
    keys, whole = np.unique(keys, axis=0, return_inverse=True)
    distinct = keys[:, :2].astype(np.int32)
    rows, _, segments = join_pieces(np.c_[whole.ravel(), spans], points, distinct, tolerances)
    joined = Ink(segments, keys[rows, 2].astype(np.int16), keys[rows, 3])
    return Ink(*map(np.concatenate, zip(*inks, joined, strict=True)))
