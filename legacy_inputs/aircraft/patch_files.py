"""Bézier patches: Newell's files of indices and vertices, and .bpt files of control points."""

import numpy as np

from legacy_inputs.aircraft.definition import PATCHES, Definition, are_counts, first_rows
from legacy_inputs.fields import Stream
from legacy_inputs.source import Source
from plotter.base.arrays import Floats
from plotter.surfaces import Surface, bezier

HIGHEST_DEGREE = 9
_PIECES = 16  # each way, of a patch that is more than cubic


def is_newell(source: Source) -> bool:
    rows = first_rows(source, 2)
    return [len(row or ()) for row in rows] == [1, 16] and all(map(are_counts, rows))


def is_bpt(source: Source) -> bool:
    rows = first_rows(source, 4)
    return [len(row or ()) for row in rows] == [1, 2, 3, 3] and all(map(are_counts, rows[:2]))


def read_newell(source: Source) -> Definition:
    stream = Stream(source, comments="#")
    count = stream.count("the number of patches", least=1, most=PATCHES.most)
    indices, lines = [], []
    for patch in range(1, count + 1):
        indices.append(stream.integers(16, f"each vertex number of patch {patch}"))
        lines.append(stream.line)
        _end_line(stream, f"patch {patch} must have 16 vertex numbers")
    total = stream.count("the number of vertices", least=1)
    _end_line(stream, f"there are more than the {count} patches that the first line says")
    vertices = _points(stream, total, "vertex")
    _end_file(stream, f"{total} vertices")
    for patch, (own, line) in enumerate(zip(indices, lines, strict=True), 1):
        if len(wrong := own[(own < 1) | (own > total)]):
            cause = f"patch {patch} uses vertex {wrong[0]}, but vertices run from 1 to {total}"
            raise source.error(line, cause)
    patches = vertices[np.array(indices) - 1].reshape(-1, 4, 4, 3)
    return Definition(patches=Surface(patches, object_names=[source.stem]))


def read_bpt(source: Source) -> Definition:
    stream, patches = Stream(source, comments="#"), []
    for patch in range(1, stream.count("the number of patches", least=1, most=PATCHES.most) + 1):
        rows, columns = (
            stream.count(f"a degree of patch {patch}", least=1, most=HIGHEST_DEGREE) + 1
            for _ in "uw"
        )
        _end_line(stream, f"patch {patch} must begin with a line of two degrees")
        points = _points(stream, rows * columns, f"patch {patch}, point")
        patches.append(points.reshape(rows, columns, 3))
    _end_file(stream, f"{len(patches)} patches")
    # All are cut alike, so that neighbours still share whole edges.
    pieces = _PIECES if max(max(patch.shape[:2]) for patch in patches) > 4 else 1
    PATCHES.check(len(patches) * pieces**2, source.name)
    if pieces > 1:
        source.note(None, f"patches above degree 3 are approximated, by {pieces} × {pieces} cubics")
    nets = ((source.stem, _as_cubics(patch, pieces)) for patch in patches)
    return Definition(patches=Surface.from_nets(nets))


def _as_cubics(patch: Floats, pieces: int) -> Floats:
    """(pieces, pieces, 4, 4, 3). Exact up to degree 3, and Hermite's interpolant above it."""
    along_u, along_w = (_cubic_weights(size - 1, pieces) for size in patch.shape[:2])
    return np.einsum("aik,bjl,klx->abijx", along_u, along_w, patch, optimize=pieces > 1)


def _cubic_weights(degree: int, pieces: int) -> Floats:
    if degree == 3 and pieces == 1:
        return np.eye(4)[None]
    t = np.linspace(0, 1, pieces + 1)
    values = bezier.bernstein(t, degree)
    slopes = bezier.bernstein(t, degree - 1) @ np.diff(np.eye(degree + 1), axis=0) * degree / pieces
    return bezier.FROM_HERMITE @ np.stack(
        [values[:-1], values[1:], slopes[:-1], slopes[1:]], axis=1
    )


def _points(stream: Stream, count: int, what: str) -> Floats:
    points = []
    for number in range(1, count + 1):
        points.append(stream.reals(3, f"each coordinate of {what} {number}"))
        _end_line(stream, f"{what} {number} must be three numbers on a line")
    return np.clip(points, -1e100, 1e100)  # still refused as too large, but safe to add up


def _end_line(stream: Stream, cause: str) -> None:
    if stream.end_record():
        raise stream.error(cause)


def _end_file(stream: Stream, announced: str) -> None:
    if not stream.at_end():
        stream.word("more")
        raise stream.error(f"there is more here than the {announced} that were announced")
