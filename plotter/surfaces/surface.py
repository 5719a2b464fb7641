"""A surface: bicubic Bézier patches, laid out in named nets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Floats, Ints, frozen, offsets_of
from plotter.errors import MasklineError
from plotter.surfaces import bezier

LARGEST_COORDINATE = 1e30  # so that products of several lengths stay finite


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Surface:
    """Bicubic Bézier patches, which may face either way, and may have collapsed edges.

    Two patches are joined where an edge of each has the same four control points. A net is a run
    of patches that lie in rows and columns, as on a lofted body: u runs from row to row, and w
    along a row. By default each patch is a net of its own. The surface keeps read-only copies.
    """

    patches: Floats  # (n_patches, 4, 4, 3): control points, along u and then along w
    object_names: tuple[str, ...]
    patch_objects: Ints  # (n_patches,): positions in object_names
    net_shapes: Ints  # (n_nets, 2): rows and columns of patches

    def __init__(
        self,
        patches: ArrayLike,
        *,
        object_names: Sequence[str] = ("surface",),
        patch_objects: ArrayLike | None = None,
        net_shapes: ArrayLike | None = None,
    ) -> None:
        points = np.array(patches, dtype=np.float64, order="C")
        if not points.size:
            raise MasklineError("the surface has no patches")
        if points.shape[1:] != (4, 4, 3):
            raise MasklineError(f"patches must have the shape (n, 4, 4, 3), not {points.shape}")
        if not np.abs(points).max() <= LARGEST_COORDINATE:
            raise MasklineError(f"control points must be finite and within ±{LARGEST_COORDINATE:g}")
        count = len(points)
        objects = np.array(np.zeros(count) if patch_objects is None else patch_objects, np.int64)
        if objects.shape != (count,) or not 0 <= objects.min() <= objects.max() < len(object_names):
            raise MasklineError(f"each of the {count} patches needs the number of an object")
        shapes = np.array(np.ones((count, 2)) if net_shapes is None else net_shapes, np.int64)
        if shapes.shape[1:] != (2,) or shapes.prod(axis=1).sum() != count:
            raise MasklineError(f"the nets must hold the {count} patches between them")
        vars(self).update(
            patches=frozen(points),
            object_names=tuple(object_names),
            patch_objects=frozen(objects),
            net_shapes=frozen(shapes),
        )

    @classmethod
    def from_nets(cls, nets: Iterable[tuple[str, Floats]]) -> "Surface":
        """From named (rows, columns, 4, 4, 3) arrays. Nets of one name make one object."""
        named = list(nets)
        numbers = {name: number for number, name in enumerate(dict(named))}
        shapes = np.array([net.shape[:2] for _, net in named], np.int64).reshape(-1, 2)
        return cls(
            np.concatenate([np.empty((0, 4, 4, 3)), *(n.reshape(-1, 4, 4, 3) for _, n in named)]),
            object_names=list(numbers),
            patch_objects=np.repeat([numbers[name] for name, _ in named], shapes.prod(axis=1)),
            net_shapes=shapes,
        )

    @classmethod
    def merged(cls, parts: Iterable["Surface"]) -> "Surface":
        return cls.from_nets(net for part in parts for net in part.nets())

    def nets(self) -> Iterator[tuple[str, Floats]]:
        """Each net's name, and its (rows, columns, 4, 4, 3) control points."""
        for numbers in self.net_patches():
            yield self.object_names[self.patch_objects[numbers[0, 0]]], self.patches[numbers]

    def net_patches(self) -> Iterator[Ints]:
        """For each net, the (rows, columns) numbers of its patches."""
        starts = offsets_of(self.net_shapes.prod(axis=1))
        for start, (rows, columns) in zip(starts, self.net_shapes, strict=False):
            yield start + np.arange(rows * columns).reshape(rows, columns)

    def transformed(self, matrix: ArrayLike) -> "Surface":
        """Moved by a 4 × 4 affine matrix that acts on column vectors."""
        affine = np.asarray(matrix, dtype=np.float64)
        return Surface(
            self.patches @ affine[:3, :3].T + affine[:3, 3],
            object_names=self.object_names,
            patch_objects=self.patch_objects,
            net_shapes=self.net_shapes,
        )

    def with_mirror_image(self, axis: int = 1) -> "Surface":
        """This surface, and its reflection in the plane where that coordinate is 0."""
        reflection = np.diag(np.where(np.arange(4) == axis, -1.0, 1.0))
        return Surface.merged([self, self.transformed(reflection)])

    def points(
        self, patch: ArrayLike, u: ArrayLike, w: ArrayLike, order: tuple[int, int] = (0, 0)
    ) -> Floats:
        """(…, 3) points, or derivatives of this order in u and w. The arguments broadcast."""
        shape, at = _flattened(patch, u, w)
        return bezier.evaluate(self.patches, *at, order).reshape(shape)

    def normals(self, patch: ArrayLike, u: ArrayLike, w: ArrayLike) -> Floats:
        """(…, 3) unit normals along Pu × Pw, or along its limit on a collapsed edge."""
        shape, at = _flattened(patch, u, w)
        return bezier.normals(self.patches, *at).reshape(shape)

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the least and greatest coordinates, from samples; never more than the truth."""
        corners = self.patches[:, ::3, ::3].reshape(-1, 3)
        outside = (self.patches < corners.min(axis=0)) | (self.patches > corners.max(axis=0))
        weights = bezier.bernstein(np.linspace(0, 1, 17))
        bulging = self.patches[outside.any(axis=(1, 2, 3))]
        samples = bezier.in_w(weights, bezier.in_u(weights, bulging)).reshape(-1, 3)
        points = np.concatenate([corners, samples])
        return frozen(np.array([points.min(axis=0), points.max(axis=0)]))

    @property
    def diagonal(self) -> float:
        """Of the bounding box."""
        return float(np.linalg.norm(self.bounds[1] - self.bounds[0]))

    def __len__(self) -> int:
        return len(self.patches)

    def __repr__(self) -> str:
        return f"<Surface: {len(self)} patches in {len(self.net_shapes)} nets>"


def _flattened(
    patch: ArrayLike, u: ArrayLike, w: ArrayLike
) -> tuple[tuple[int, ...], tuple[Ints, Floats, Floats]]:
    numbers, us, ws = np.broadcast_arrays(np.asarray(patch), np.asarray(u), np.asarray(w))
    return (*us.shape, 3), (numbers.ravel(), us.ravel().astype(float), ws.ravel().astype(float))
