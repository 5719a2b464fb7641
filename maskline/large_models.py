"""Models for drawing in tiles. A binary STL file stays on disk; any other is read whole."""

from collections.abc import Iterator
from os import fspath
from pathlib import Path

import numpy as np

from legacy_inputs.meshes.stl import is_binary_file, triangle_batches
from legacy_inputs.source import FilePath
from maskline.loading import load
from plotter.base.arrays import Floats, Ints
from plotter.base.rounding import SINGLE_STEP, storage_of
from plotter.errors import note
from plotter.exact.tiles.face_source import FaceSource, ModelFaces, Rows
from plotter.model import Model
from plotter.topology.welding import without_copies

SURVEY_FACETS = 20_000
SURVEY_CORNERS = 48  # of each batch, to tell how the numbers were rounded


def face_source_of(
    path: FilePath, format: str | None = None, tolerance: float | None = None
) -> FaceSource:
    if is_stl_on_disk(path, format):
        if tolerance is not None:
            note(f"{fspath(path)}: holds polygons already, so the tolerance has no effect")
        return StlFaces(path)
    return ModelFaces(load(path, format, tolerance))


def is_stl_on_disk(path: FilePath, format: str | None) -> bool:
    is_file = fspath(path) != "-" and Path(path).is_file()
    return is_file and (format or "stl").lower() == "stl" and is_binary_file(path)


class StlFaces:
    """A row is a triangle's corners."""

    object_names = ("model",)

    def __init__(self, path: FilePath) -> None:
        self._path, self.face_count = path, 0
        extremes, sample = [], []
        for rows in self.batches(SURVEY_FACETS):
            corners = rows.reshape(-1, 3)
            extremes += [[axis.min() for axis in corners.T], [axis.max() for axis in corners.T]]
            sample.append(corners[:: max(len(corners) // SURVEY_CORNERS, 1)].astype(np.float64))
            self.face_count += len(rows)
        self.corner_count = 3 * self.face_count
        self.bounds = np.array([np.min(extremes, axis=0), np.max(extremes, axis=0)], np.float64)
        self._storage = storage_of(np.concatenate(sample))._replace(is_single=True)
        coarsest = SINGLE_STEP * np.abs(self.bounds).max()
        self.precision = float(max(self._storage.steps(self.bounds).max(), coarsest))

    def batches(self, size: int) -> Iterator[Rows]:
        return triangle_batches(self._path, size)

    def corners(self, rows: Rows) -> tuple[Floats, Ints]:
        return rows.reshape(-1, 3).astype(np.float64), 3 * np.arange(len(rows))

    def model(self, rows: Rows) -> Model | None:
        if not len(rows):
            return None
        vertices, numbers = without_copies(rows.reshape(-1, 3))
        precision = self._storage.steps(vertices.astype(np.float64))
        return Model(vertices, numbers.reshape(-1, 3), precision=precision)
