"""From a file's arrays to a model, with any fault placed in the file's own terms."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy_inputs import limits
from legacy_inputs.source import Source
from plotter.base.arrays import Flags, Ints, offsets_of
from plotter.errors import InputError
from plotter.model import LARGEST_COORDINATE, IndexLists, Model

PlaceOf = Callable[[int], int | str]  # from an item's position, to its line or other place
UNNAMED = "model"


def check_coordinates(source_name: str, points: NDArray[Any], place_of: PlaceOf) -> None:
    """`points` has one row, of any shape, for each place."""
    if (
        not points.size
        or -LARGEST_COORDINATE <= float(points.min()) <= float(points.max()) <= LARGEST_COORDINATE
    ):
        return
    with np.errstate(invalid="ignore"):  # a signalling NaN
        rows = points.reshape(len(points), -1).astype(np.float64)
    row, column = np.argwhere(~(np.abs(rows) <= LARGEST_COORDINATE))[0]
    cause = f"must be a finite number within ±{LARGEST_COORDINATE:g}, but is {rows[row, column]:g}"
    raise InputError(source_name, place_of(int(row)), f"a coordinate {cause}")


def check_indices(
    source: Source,
    indices: Ints,
    first: int,
    vertex_count: int,
    place_of: PlaceOf,
    what: str = "face",
) -> None:
    """`first` is the number that the format gives to its first vertex."""
    last = first + vertex_count - 1
    if len(indices) and not first <= indices.min() <= indices.max() <= last:
        corner = int(np.argmax((indices < first) | (indices > last)))
        known = f"vertices run from {first} to {last}" if vertex_count else "there are no vertices"
        raise source.error(place_of(corner), f"{what} uses vertex {indices[corner]}, but {known}")


def no_faces(source: Source, vertex_count: int) -> InputError:
    only = f", only {vertex_count:,} vertices" if vertex_count > 1 else ""
    advice = ": it has only points, so make a mesh of it first, as MeshLab can" * bool(only)
    return source.error(None, f"has no faces{only}{advice}")


def note_left_out(source: Source, count: int, what: str, advice: str) -> None:
    """`what` is a noun that takes an s."""
    if count:
        source.note(None, f"left out {count:,} {what}{'s' * (count != 1)}: {advice}")


def note_points(source: Source, count: int) -> None:
    note_left_out(source, count, "single point", "only faces and lines are drawn")


def model_of(
    source: Source,
    vertices: NDArray[Any],
    indices: Ints,
    sizes: Ints,
    object_names: Sequence[str] = (UNNAMED,),
    objects: Ints | None = None,
) -> Model:
    """From checked elements, numbered from 0. One of two vertices is a line; a point is dropped."""
    limits.VERTICES.check(len(vertices), source.name)
    limits.FACES.check(len(sizes), source.name)
    if not (sizes >= 2).any():
        raise no_faces(source, len(vertices))
    note_points(source, int((sizes == 1).sum()))

    def chosen(flags: Flags) -> IndexLists:
        if flags.all():
            return IndexLists(indices, offsets_of(sizes))
        kept = indices[np.repeat(flags, sizes)] if flags.any() else indices[:0]
        return IndexLists(kept, offsets_of(sizes[flags]))

    return Model(
        vertices,
        chosen(sizes > 2),
        lines=chosen(sizes == 2),
        object_names=object_names,
        face_objects=None if objects is None else objects[sizes > 2],
        line_objects=None if objects is None else objects[sizes == 2],
    )


def named_objects(names: Sequence[str], owners: Ints) -> tuple[list[str], Ints]:
    """The distinct names that are in use, and each owner's position among those."""
    used = np.flatnonzero(np.bincount(owners, minlength=len(names))).tolist()
    positions: dict[str, int] = {}
    renumbered = np.zeros(len(names), np.int64)
    renumbered[used] = [positions.setdefault(names[one] or UNNAMED, len(positions)) for one in used]
    return list(positions), renumbered[owners]


def strip_triangles(indices: Ints, strips: Ints) -> Ints:
    """(n, 3), all wound one way. `strips` says, in rising order, which strip each index is in."""
    firsts = np.flatnonzero(strips[:-2] == strips[2:])
    odd = (firsts - np.searchsorted(strips, strips[firsts])) % 2
    return indices[np.column_stack([firsts + odd, firsts + 1 - odd, firsts + 2])]
