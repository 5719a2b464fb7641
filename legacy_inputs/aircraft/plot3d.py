"""PLOT3D surface grids, as text: one block or many, whole, with or without IBLANK."""

from collections.abc import Sequence

import numpy as np

from legacy_inputs.aircraft.definition import PATCHES, Definition, are_counts, first_rows
from legacy_inputs.fields import Stream
from legacy_inputs.source import Source
from plotter.surfaces.grids import PointGrid


def is_plot3d(source: Source) -> bool:
    first, second = [*first_rows(source, 2), None, None][:2]
    sizes = second if first is not None and len(first) == 1 else first
    if not sizes or len(sizes) % 3 or not are_counts(first) or not are_counts(sizes):
        return False
    return sizes[:3].count(1) == 1


def read_plot3d(source: Source) -> Definition:
    if "\0" in source.head or source.data[:4] in (b"\4\0\0\0", b"\0\0\0\4"):
        raise source.error(None, "is binary, but PLOT3D is read only as text: save it as formatted")
    stream = Stream(source, comments="#")
    is_single = [len(row or ()) for row in first_rows(source, 1)] == [3]
    count = 1 if is_single else stream.count("the number of blocks", least=1)
    shapes = [_shape(stream, block) for block in range(1, count + 1)]
    PATCHES.check(sum((rows - 1) * (columns - 1) for rows, columns in shapes), source.name)
    total = sum(rows * columns for rows, columns in shapes)
    numbers = stream.reals(3 * total, f"each coordinate of the {total:,} points")
    per_point = 3
    if not stream.at_end():
        last = stream.line
        rest = stream.reals(total, f"the IBLANK values, or whatever is too much after line {last},")
        numbers, per_point = np.concatenate([numbers, rest]), 4
    if not stream.at_end():
        raise stream.error(f"there are more numbers than the {total:,} points of the blocks need")
    grids, start = [], 0
    for block, shape in enumerate(shapes, 1):
        own = numbers[start : start + per_point * shape[0] * shape[1]].reshape(per_point, *shape)
        if (own[3:] % 1).any():
            raise source.error(f"block {block}", "has more numbers than its points need")
        if blanked := int((own[3:] == 0).sum()):
            source.note(
                f"block {block}", f"IBLANK marks {blanked:,} points as holes; they are kept"
            )
        grids.append(PointGrid(f"block {block}", np.moveaxis(own[:3], 0, -1)))
        start += own.size
    return Definition(grids=tuple(grids))


def _shape(stream: Stream, block: int) -> tuple[int, int]:
    """Rows and columns: the index that runs fastest is the column."""
    sizes = [stream.count(f"n{axis} of block {block}", least=1) for axis in "ijk"]
    if sizes.count(1) != 1:
        kind = "has too few points" if 1 in sizes else "is a volume"
        raise stream.error(
            f"block {block}, of {' × '.join(map(str, sizes))}, {kind}: "
            "in a surface just one of the three is 1"
        )
    columns, rows = (size for size in sizes if size > 1)
    return rows, columns


def write_plot3d(grids: Sequence[PointGrid]) -> bytes:
    lines = [str(len(grids)), *(f"{grid.points.shape[1]} {len(grid.points)} 1" for grid in grids)]
    for grid in grids:
        words = list(map(repr, np.moveaxis(grid.points, -1, 0).ravel().tolist()))
        lines += [" ".join(words[start : start + 3]) for start in range(0, len(words), 3)]
    return "\n".join([*lines, ""]).encode()
