"""Where the faces come from: a batch at a time, as rows that can be put aside on disk."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Floats, Ints, offsets_of
from plotter.model import IndexLists, Model

Rows = NDArray[Any]  # one for each face


class FaceSource(Protocol):
    @property
    def face_count(self) -> int: ...

    @property
    def corner_count(self) -> int: ...

    @property
    def bounds(self) -> Floats: ...

    @property
    def precision(self) -> float:
        """The coarsest step to which a vertex was rounded, in model units."""

    @property
    def object_names(self) -> tuple[str, ...]: ...

    def batches(self, size: int) -> Iterator[Rows]: ...

    def corners(self, rows: Rows) -> tuple[Floats, Ints]:
        """The (n, 3) corners of those faces, and where each face's begin."""

    def model(self, rows: Rows) -> Model | None:
        """Those faces, with any free lines; None if that is nothing."""


@dataclass(frozen=True)
class ModelFaces:
    """A model that is in memory already. A row is a face's number."""

    whole: Model

    @property
    def face_count(self) -> int:
        return len(self.whole.faces)

    @property
    def corner_count(self) -> int:
        return len(self.whole.faces.indices)

    @property
    def bounds(self) -> Floats:
        return self.whole.bounds

    @property
    def precision(self) -> float:
        return float(self.whole.precision.max())

    @property
    def object_names(self) -> tuple[str, ...]:
        return self.whole.object_names

    def batches(self, size: int) -> Iterator[Rows]:
        for first in range(0, self.face_count or 1, size):
            yield np.arange(first, min(first + size, self.face_count))

    def corners(self, rows: Rows) -> tuple[Floats, Ints]:
        faces = self.whole.faces
        corners = self.whole.vertices[faces.indices[faces.corners_of(rows)]]
        return corners, offsets_of(faces.sizes[rows])[:-1]

    def model(self, rows: Rows) -> Model | None:
        whole, faces = self.whole, self.whole.faces
        if not len(rows) and not len(whole.lines):
            return None
        corners = faces.corners_of(rows)
        indices = faces.indices[corners]
        used, numbers = np.unique(np.r_[indices, whole.lines.indices], return_inverse=True)
        return whole.with_faces(
            IndexLists(numbers[: len(indices)], offsets_of(faces.sizes[rows])),
            rows,
            corners,
            vertices=whole.vertices[used],
            lines=IndexLists(numbers[len(indices) :], whole.lines.offsets),
            precision=whole.precision[used],
        )
