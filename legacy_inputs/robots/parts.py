"""The solids that links are made of, and the links that are made of them.

Round solids are faceted on the outside, so that the facets hold the whole of the true shape.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from legacy_inputs import limits
from legacy_inputs.source import FilePath, Source
from plotter import shapes
from plotter.base.arrays import Floats
from plotter.base.placing import rotation_about
from plotter.collision.motion import translation
from plotter.model import Model

LINKS = limits.Limit(2_000, "links")
SIDES = 32


@dataclass
class Workshop:
    """What the readers of one scene share: where files are found, and how much has been built."""

    load_model: Callable[[Path], Model]
    package_paths: Sequence[Path] = ()
    srdf: FilePath | bool = True  # a URDF's; or whether to look for one beside it
    srdfs_read: list[str] = field(default_factory=list)
    _models: dict[tuple[Path, bool], Model] = field(default_factory=dict)
    _parts: int = 0
    _faces: int = 0

    def model(self, path: Path, as_ros_reads: bool = False) -> Model:
        """ROS does not turn a COLLADA file upright, and URDFs are written to suit it."""
        is_stored = as_ros_reads and path.suffix.lower() == ".dae"
        if (path, is_stored) not in self._models:
            self._models[path, is_stored] = _as_stored(path) if is_stored else self.load_model(path)
        return self._models[path, is_stored]

    def part(
        self, model: Model, matrix: Floats, name: str, source: Source, line: int | None
    ) -> Model:
        """A copy of a model, in place, as one named object."""
        self.count(model, source, line)
        # A mirror image would be inside out, and might be taken for a hollow.
        faces = [face[::-1] for face in model.faces] if np.linalg.det(matrix) < 0 else model.faces
        whole = Model(
            model.vertices, faces, lines=model.lines, object_names=[name], precision=model.precision
        )
        return whole.transformed(matrix)

    def count(self, model: Model, source: Source, line: int | None) -> None:
        self._parts += 1
        self._faces += len(model.faces) + len(model.lines)
        limits.PARTS.check(self._parts, source.name, line)
        limits.PLACED_FACES.check(self._faces, source.name, line)


def _as_stored(path: Path) -> Model:
    from legacy_inputs.meshes.collada import read_collada

    return read_collada(Source.open(path), upright=False)


def beside(source: Source, name: str) -> Path:
    """A file that another one names. Windows's separators work everywhere."""
    return Path(source.name).absolute().parent / name.replace("\\", "/")


def placement(at: Sequence[float], degrees: Sequence[float]) -> Floats:
    """Turned about the fixed x, then y, then z, as URDF's roll, pitch and yaw; then moved."""
    roll, pitch, yaw = (
        rotation_about(axis, turn) for axis, turn in zip(np.eye(3), degrees, strict=True)
    )
    return translation(at) @ yaw @ pitch @ roll


def centred_box(size: Sequence[float]) -> Model:
    return shapes.box(np.multiply(size, -0.5), np.multiply(size, 0.5))


def cylinder(radius: float, bottom: float, top: float, sides: int = SIDES) -> Model:
    """Around z, with a flat side facing +x."""
    prism = shapes.cylinder(radius / math.cos(math.pi / sides), top - bottom, sides)
    return prism.transformed(placement((0, 0, bottom), (0, 0, 180 / sides)))


def sphere(radius: float) -> Model:
    half = math.pi / SIDES
    ring, step = np.indices((SIDES // 2, SIDES)).reshape(2, -1)
    down, around = (2 * ring + 1) * half, (2 * step + 1) * half
    out = np.sin(down) / math.cos(half)
    corners = np.column_stack([out * np.cos(around), out * np.sin(around), np.cos(down)])
    here = np.arange(len(corners) - SIDES)
    after = here - here % SIDES + (here + 1) % SIDES
    bands = np.column_stack([here, here + SIDES, after + SIDES, after])
    caps = [np.arange(SIDES), len(corners) - 1 - np.arange(SIDES)]
    return Model(corners * radius / math.cos(half), [*bands, *caps])
