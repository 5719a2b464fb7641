"""A model: vertices, polygons, free lines, and the names of its objects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Flags, Floats, Ints, frozen, marked, offsets_of, ranges, unit
from plotter.base.names import matching
from plotter.base.placing import affine, numbers, rotation
from plotter.base.rounding import storage_of
from plotter.cad_faces import CadFaces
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

    `precision` is the step to which the vertices were rounded: one number, or one for each. Without
    it, it is read from the numbers themselves. Moving, scaling and merging carry it along.
    """

    vertices: Floats  # (n_vertices, 3)
    faces: IndexLists
    lines: IndexLists
    object_names: tuple[str, ...]
    face_objects: Ints  # (n_faces,): positions in object_names
    line_objects: Ints  # (n_lines,)
    corner_normals: Floats | None  # (n_corners, 3): of the true surface, where there is one
    cad_faces: CadFaces | None  # which polygons are one face of a CAD model, and its shape
    unit_mm: float | None  # the length of 1, where the file says it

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
        cad_faces: CadFaces | None = None,
        unit_mm: float | None = None,
        precision: ArrayLike | None = None,
    ) -> None:
        points = _checked_points(vertices, "vertex")
        polygons = _checked_lists(faces, len(points), "face", fewest=3)
        polylines = _checked_lists(lines, len(points), "line", fewest=2)
        if not len(polygons) and not len(polylines):
            raise MasklineError("the model has no faces")
        normals = None if corner_normals is None else _checked_points(corner_normals, "normal")
        if normals is not None and len(normals) != len(polygons.indices):
            raise MasklineError(f"{len(normals)} normals for {len(polygons.indices)} corners")
        if cad_faces and len(cad_faces.numbers) != len(polygons):
            raise MasklineError(f"CAD faces for {len(cad_faces.numbers)} of {len(polygons)} faces")
        vars(self).update(
            vertices=points,
            faces=polygons,
            lines=polylines,
            object_names=tuple(object_names),
            face_objects=_checked_objects(face_objects, len(polygons), len(object_names)),
            line_objects=_checked_objects(line_objects, len(polylines), len(object_names)),
            corner_normals=normals,
            cad_faces=cad_faces,
            unit_mm=unit_mm,
        )
        if precision is not None:
            vars(self)["precision"] = _checked_precision(precision, len(points))

    @cached_property
    def precision(self) -> Floats:
        """(n_vertices,): the step to which each was rounded, in model units; 0 if it is exact."""
        storage = storage_of(self.vertices)
        steps = storage.steps(self.vertices)
        few_decimals = storage.decimals is not None and storage.decimals <= _TYPED_DECIMALS
        # Rounding keeps equal numbers equal, so it spares faces that are square to an axis.
        if few_decimals and self._are_square(len(self.faces) // 256 + 1).any():
            slanted = self.faces.indices[np.repeat(~self._are_square(1), self.faces.sizes)]
            square = ~marked(len(steps), slanted)
            steps[square] = storage.steps(self.vertices, has_decimals=False)[square]
        return frozen(steps)

    def _are_square(self, stride: int) -> Flags:
        firsts = self.faces.offsets[:-1:stride]
        a, b, c = (self.vertices[self.faces.indices[firsts + step]] for step in range(3))
        return ((a == b) & (a == c)).any(axis=1)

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

        faced = [part for part in parts if len(part.faces)]
        normals = [part.corner_normals for part in faced if part.corner_normals is not None]
        cad = [part.cad_faces or CadFaces.unknown(len(part.faces)) for part in parts]
        units = {part.unit_mm for part in parts}
        return cls(
            np.concatenate([part.vertices for part in parts]),
            joined([part.faces for part in parts]),
            lines=joined([part.lines for part in parts]),
            object_names=[name for part in parts for name in part.object_names],
            face_objects=shifted([part.face_objects for part in parts], first_object),
            line_objects=shifted([part.line_objects for part in parts], first_object),
            corner_normals=np.concatenate(normals) if 0 < len(normals) == len(faced) else None,
            cad_faces=CadFaces.joined(cad) if any(part.cad_faces for part in parts) else None,
            unit_mm=units.pop() if len(units) == 1 else None,
            precision=np.concatenate([part.precision for part in parts]),
        )

    def replace(self, **changes: Any) -> "Model":
        """A copy with some of the constructor's arguments changed.

        New `vertices` have their precision read anew, unless it is given too.
        """
        kept = {name: getattr(self, name) for name in self.__dataclass_fields__}
        if "vertices" not in changes and "precision" not in changes:
            kept["precision"] = self.precision
        if len(changes.get("faces", self.faces)) != len(self.faces):
            kept["cad_faces"] = None
        return Model(**kept | changes)

    def only_faces(self, chosen: Flags, **changes: Any) -> "Model":
        """With only the chosen faces, and any other changes. The vertices keep their numbers."""
        kept = np.flatnonzero(chosen)
        corners = self.faces.corners_of(kept)
        faces = IndexLists(self.faces.indices[corners], offsets_of(self.faces.sizes[kept]))
        return self.with_faces(faces, kept, corners, **changes)

    def with_faces(
        self, faces: IndexLists, sources: Ints, corners: Ints, **changes: Any
    ) -> "Model":
        """With other faces. Each takes after one of `sources`, and each corner after an old one."""
        normals = self.corner_normals
        return self.replace(
            faces=faces,
            face_objects=self.face_objects[sources],
            corner_normals=None if normals is None else normals[corners],
            cad_faces=self.cad_faces and self.cad_faces.of(sources),
            **changes,
        )

    def transformed(self, matrix: ArrayLike) -> "Model":
        """Moved by a 4 × 4 affine matrix that acts on column vectors. Faces keep their order."""
        placing = np.asarray(matrix, dtype=np.float64)
        linear, normals = placing[:3, :3], self.corner_normals
        return self.replace(
            vertices=self.vertices @ linear.T + placing[:3, 3],
            corner_normals=None if normals is None else unit(normals @ np.linalg.pinv(linear)),
            cad_faces=self.cad_faces and self.cad_faces.transformed(placing),
            # Whoever scales a model may be changing its size, or its unit.
            unit_mm=self.unit_mm if np.allclose(linear @ linear.T, np.eye(3)) else None,
            precision=self.precision * stretch_of(linear),
        )

    def moved(self, x: float, y: float, z: float) -> "Model":
        return self.transformed(affine(np.eye(3), shift=(x, y, z)))

    def turned(
        self, degrees: float, axis: str | ArrayLike = "z", about: ArrayLike = (0, 0, 0)
    ) -> "Model":
        """Anticlockwise, as seen from the tip of the axis: "x", "y", "z" or a direction."""
        return self.transformed(affine(rotation(axis, degrees), about))

    def scaled(self, factor: ArrayLike, about: ArrayLike = (0, 0, 0)) -> "Model":
        """By one factor, or one for each axis. One below 0 mirrors."""
        factors = numbers(factor, "the factor", 3 if np.ndim(factor) else 1)
        if not factors.all():
            raise MasklineError(f"a factor of 0 would leave nothing, as in {factor!r}")
        return self.transformed(affine(np.eye(3) * factors, about))

    def exploded(self, share: float = 1.0) -> "Model":
        """With its objects, or else its pieces, moved out by this share of their distances."""
        from plotter.topology.exploding import exploded

        return exploded(self, float(numbers(share, "the share", 1)[0]))

    def only(self, *names: str) -> "Model":
        """With only the objects of these names, in which * and ? match."""
        return self.only_objects(self._named(names))

    def without(self, *names: str) -> "Model":
        return self.only_objects(~self._named(names))

    def _named(self, patterns: Sequence[str]) -> Flags:
        return np.isin(self.object_names, matching(patterns, self.object_names, "object"))

    def only_objects(self, kept: Flags) -> "Model":
        """As `only`, by a flag for each object."""
        faces, lines = kept[self.face_objects], np.flatnonzero(kept[self.line_objects])
        if not faces.any() and not len(lines):
            raise MasklineError("nothing is left of the model without those objects")
        own = [self.lines[line] for line in lines.tolist()]
        return self.only_faces(faces, lines=own, line_objects=self.line_objects[lines])

    def __add__(self, other: "Model") -> "Model":
        return Model.merged([self, other]) if isinstance(other, Model) else NotImplemented

    def __radd__(self, zero: int) -> "Model":
        """So that `sum` adds models."""
        return self if zero == 0 else NotImplemented

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the least and greatest coordinates of the vertices that are in use."""
        used = marked(len(self.vertices), self.faces.indices, self.lines.indices)
        axes = (self.vertices if used.all() else self.vertices.compress(used, 0)).T
        return frozen(np.array([[axis.min() for axis in axes], [axis.max() for axis in axes]]))

    def __repr__(self) -> str:
        return f"<Model: {len(self.vertices)} vertices, {len(self.faces)} faces>"


LARGEST_COORDINATE = 1e100  # so that products of three lengths stay finite
_TYPED_DECIMALS = 5  # with more, an exporter's own arithmetic shows in the last


def stretch_of(linear: Floats) -> float:
    """The most by which a 3 × 3 matrix lengthens anything."""
    return float(np.linalg.norm(linear, 2)) if np.isfinite(linear).all() else 0.0


def _checked_precision(precision: ArrayLike, count: int) -> Floats:
    try:
        steps = np.broadcast_to(np.array(precision, dtype=np.float64), count)
    except (TypeError, ValueError):
        raise MasklineError("precision must be a number, or one for each vertex") from None
    if count and not 0 <= steps.min() <= steps.max() < np.inf:
        raise MasklineError("precision must be finite, and not below 0")
    return steps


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
