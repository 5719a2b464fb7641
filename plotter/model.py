"""A model: vertices, polygons, free lines, and the names of its objects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, frozen, marked, offsets_of, ranges, unit
from plotter.errors import MasklineError


@dataclass(frozen=True, eq=False)
class IndexLists:
    """Lists of vertex numbers, from 0, packed end to end."""

    indices: Ints  # (n_corners,)
    offsets: Ints  # (n_lists + 1,): list i is indices[offsets[i]:offsets[i + 1]]

    @classmethod
    def of(cls, lists: "IndexListsLike") -> "IndexLists":
        if isinstance(lists, IndexLists):
            return lists
        if isinstance(lists, np.ndarray) and lists.ndim == 2:
            return cls(lists.ravel(), np.arange(len(lists) + 1) * lists.shape[1])
        offsets = offsets_of([len(one) for one in lists])
        return cls(np.array(list(chain.from_iterable(lists))), offsets)

    @cached_property
    def sizes(self) -> Ints:
        return frozen(np.diff(self.offsets))

    def corners_of(self, chosen: Ints) -> Ints:
        """The positions in `indices` of the chosen lists."""
        return ranges(self.offsets[chosen], self.sizes[chosen])

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, number: int) -> Ints:
        number = range(len(self))[number]
        return self.indices[self.offsets[number] : self.offsets[number + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return (self[number] for number in range(len(self)))


IndexListsLike = IndexLists | Ints | Sequence[Sequence[int]] | Sequence[Ints]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Model:
    """Polygons in space. They may be concave, warped, doubled, or wound either way.

    `faces` is an (n, k) array or a list of index lists, from 0. `lines` are polylines, which faces
    can hide. The model keeps read-only copies of what it is given.
    """

    vertices: Floats  # (n_vertices, 3)
    faces: IndexLists
    lines: IndexLists
    object_names: tuple[str, ...]
    face_objects: Ints  # (n_faces,): positions in object_names
    line_objects: Ints  # (n_lines,)
    corner_normals: Floats | None  # (n_corners, 3): of the true surface, where there is one

    def __init__(
        self,
        vertices: ArrayLike,
        faces: IndexListsLike = (),
        *,
        lines: IndexListsLike = (),
        object_names: Sequence[str] = ("model",),
        face_objects: ArrayLike | None = None,
        line_objects: ArrayLike | None = None,
        corner_normals: ArrayLike | None = None,
    ) -> None:
        points = _checked_points(vertices, "vertex")
        polygons = _checked_lists(faces, len(points), "face", fewest=3)
        polylines = _checked_lists(lines, len(points), "line", fewest=2)
        if not len(polygons) and not len(polylines):
            raise MasklineError("the model has no faces")
        normals = None if corner_normals is None else _checked_points(corner_normals, "normal")
        if normals is not None and len(normals) != len(polygons.indices):
            raise MasklineError(f"{len(normals)} normals for {len(polygons.indices)} corners")
        vars(self).update(
            vertices=points,
            faces=polygons,
            lines=polylines,
            object_names=tuple(object_names),
            face_objects=_checked_objects(face_objects, len(polygons), len(object_names)),
            line_objects=_checked_objects(line_objects, len(polylines), len(object_names)),
            corner_normals=normals,
        )

    @classmethod
    def from_trimesh(cls, mesh: Any) -> "Model":
        """From a `trimesh.Trimesh`, or a `trimesh.Scene` with its parts named and in place."""
        if not hasattr(mesh, "graph"):
            return cls(mesh.vertices, np.asarray(mesh.faces))
        parts = []
        for node in mesh.graph.nodes_geometry:
            placement, name = mesh.graph[node]
            part = mesh.geometry[name]
            if len(getattr(part, "faces", ())):
                model = cls(part.vertices, np.asarray(part.faces), object_names=[str(node)])
                parts.append(model.transformed(placement))
        return cls.merged(parts)

    @classmethod
    def merged(cls, parts: Sequence["Model"]) -> "Model":
        """All the parts as one model; each keeps its objects."""
        if not parts:
            raise MasklineError("the model has no faces")
        first_vertex = offsets_of([len(part.vertices) for part in parts])
        first_object = offsets_of([len(part.object_names) for part in parts])

        def shifted(arrays: list[Ints], firsts: Ints) -> Ints:
            return np.concatenate([array + firsts[i] for i, array in enumerate(arrays)])

        def joined(lists: list[IndexLists]) -> IndexLists:
            offsets = offsets_of(np.concatenate([one.sizes for one in lists]))
            return IndexLists(shifted([one.indices for one in lists], first_vertex), offsets)

        normals = [part.corner_normals for part in parts if part.corner_normals is not None]
        return cls(
            np.concatenate([part.vertices for part in parts]),
            joined([part.faces for part in parts]),
            lines=joined([part.lines for part in parts]),
            object_names=[name for part in parts for name in part.object_names],
            face_objects=shifted([part.face_objects for part in parts], first_object),
            line_objects=shifted([part.line_objects for part in parts], first_object),
            corner_normals=np.concatenate(normals) if len(normals) == len(parts) else None,
        )

    def replace(self, **changes: Any) -> "Model":
        """A copy with some of the constructor's arguments changed."""
        return Model(**{name: getattr(self, name) for name in self.__dataclass_fields__} | changes)

    def transformed(self, matrix: ArrayLike) -> "Model":
        """Moved by a 4 × 4 affine matrix that acts on column vectors. Faces keep their order."""
        affine = np.asarray(matrix, dtype=np.float64)
        linear, normals = affine[:3, :3], self.corner_normals
        return self.replace(
            vertices=self.vertices @ linear.T + affine[:3, 3],
            corner_normals=None if normals is None else unit(normals @ np.linalg.pinv(linear)),
        )

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the least and greatest coordinates of the vertices that are in use."""
        used = marked(len(self.vertices), self.faces.indices, self.lines.indices)
        axes = (self.vertices if used.all() else self.vertices[used]).T
        return frozen(np.array([[axis.min() for axis in axes], [axis.max() for axis in axes]]))

    def __repr__(self) -> str:
        return f"<Model: {len(self.vertices)} vertices, {len(self.faces)} faces>"


LARGEST_COORDINATE = 1e100  # so that products of three lengths stay finite


def _checked_points(points: ArrayLike, what: str) -> Floats:
    try:
        array = np.array(points, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise MasklineError(f"each {what} must be three numbers") from None
    if array.size == 0:
        return frozen(array.reshape(0, 3))
    if array.ndim != 2 or array.shape[1] != 3:
        raise MasklineError(f"each {what} must be three numbers, but the shape is {array.shape}")
    if not -LARGEST_COORDINATE <= array.min() <= array.max() <= LARGEST_COORDINATE:
        bad = int(np.argmin((np.abs(array) <= LARGEST_COORDINATE).all(axis=1)))
        raise MasklineError(
            f"{what} {bad} is {array[bad].tolist()}: "
            f"coordinates must be finite, and within ±{LARGEST_COORDINATE:g}"
        )
    return frozen(array)


def _checked_lists(lists: IndexListsLike, vertex_count: int, what: str, fewest: int) -> IndexLists:
    try:
        packed = IndexLists.of(lists)
    except (TypeError, ValueError):
        raise MasklineError(f"each {what} must be a list of vertex numbers") from None
    indices = packed.indices
    whole = indices.dtype.kind in "iu" or (indices.dtype.kind == "f" and not (indices % 1).any())
    if not whole or indices.ndim != 1:
        raise MasklineError(f"each {what} must be a list of whole vertex numbers")
    if len(packed) and packed.sizes.min() < fewest:
        bad = int(np.argmax(packed.sizes < fewest))
        raise MasklineError(f"{what} {bad} has {packed.sizes[bad]} vertices, but needs {fewest}")
    if len(indices) and not 0 <= indices.min() <= indices.max() < vertex_count:
        corner = int(np.argmax((indices < 0) | (indices >= vertex_count)))
        bad = int(np.searchsorted(packed.offsets, corner, side="right")) - 1
        raise MasklineError(
            f"{what} {bad} uses vertex {indices[corner]}, "
            f"but vertices run from 0 to {vertex_count - 1}"
        )
    return IndexLists(frozen(indices.astype(np.int32)), frozen(packed.offsets.astype(np.int64)))


def _checked_objects(objects: ArrayLike | None, count: int, name_count: int) -> Ints:
    array = np.zeros(count, np.int32) if objects is None else np.array(objects, dtype=np.int32)
    if array.shape != (count,) or (count and not 0 <= array.min() <= array.max() < name_count):
        raise MasklineError(f"objects must be {count} numbers from 0 to {name_count - 1}")
    return frozen(array)
