"""Parts that hold other parts, put in place as one model, in millimetres."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from legacy_inputs import limits
from legacy_inputs.meshes.checks import UNNAMED, check_coordinates, no_faces
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats, owners_of, unit
from plotter.base.rounding import SINGLE_STEP
from plotter.model import IndexLists, Model, stretch_of

_MOST_SKEW = 2e-5  # that five decimals leave in a turn; more is meant

Placement = tuple[Hashable, Floats]  # a part's key, and its 4 × 4 matrix for column vectors
_UPRIGHT = {
    "x": ((0, -1, 0), (0, 0, -1), (1, 0, 0)),
    "y": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
}


@dataclass(frozen=True, eq=False)
class Part:
    name: str  # if empty, that of the part which holds it
    meshes: Sequence[Model] = ()
    children: Sequence[Placement] = ()


def assembled(
    source: Source, roots: Sequence[Placement], part_of: Callable[..., Part], name: str = UNNAMED
) -> Model:
    """Every copy of every part, each an object of its own. `part_of` takes a key."""
    part_of, whole = cache(part_of), Part(name, children=roots)
    _Census(source, part_of).of(whole, ())
    with np.errstate(all="ignore"):  # coordinates that overflow are refused with the rest
        copies = list(_copies(source, whole, name, np.eye(4), None, part_of))
    if not copies:
        raise no_faces(source, 0)
    return Model.merged(copies)


def to_upright_mm(unit_mm: float, up: str) -> Floats:
    """The matrix from a file's unit, and its up axis, to millimetres with z up."""
    matrix = np.eye(4)
    matrix[:3, :3] = unit_mm * np.array(_UPRIGHT[up])
    return matrix


def as_written(singles: ArrayLike) -> Floats:
    """Single-precision numbers as doubles, with 0.075 as itself and not as 0.075000003."""
    values = np.array(singles, np.float64)
    with np.errstate(all="ignore"):
        scale = 10.0 ** (5 - np.floor(np.log10(np.abs(values))))
        short = np.rint(values * scale) / scale
        return np.where(short.astype(np.float32) == values, short, values)


class _Census:
    """Ten levels of ten copies fit in a few lines, so they are counted before they are made."""

    def __init__(self, source: Source, part_of: Callable[..., Part]) -> None:
        self._source, self._part_of = source, part_of
        self._known: dict[Part, tuple[int, int, int]] = {}

    def of(self, part: Part, holders: tuple[Part, ...]) -> tuple[int, int, int]:
        """The copies, faces and levels in a part. Three vertices or corners count as a face."""
        name = self._source.name
        if part in holders:
            raise self._source.error(None, f"the part {quoted(part.name)} holds itself")
        limits.NESTING.check(len(holders), name)
        if part not in self._known:
            inner = [self.of(self._part_of(key), (*holders, part)) for key, _ in part.children]
            copies = max(len(part.meshes), 1) + sum(one[0] for one in inner)
            faces = sum(map(size_in_faces, part.meshes)) + sum(one[1] for one in inner)
            levels = max((one[2] + 1 for one in inner), default=0)
            limits.PARTS.check(copies, name)
            limits.PLACED_FACES.check(faces, name)
            limits.NESTING.check(levels, name)
            self._known[part] = copies, faces, levels
        return self._known[part]


def size_in_faces(mesh: Model) -> int:
    return max(len(mesh.vertices), len(mesh.faces.indices) + len(mesh.lines.indices)) // 3


def _copies(
    source: Source,
    part: Part,
    name: str,
    matrix: Floats,
    steps: Floats | None,
    part_of: Callable[..., Part],
) -> Iterator[Model]:
    """`steps` says how far each number of the matrix may be off, by the rounding of placements.

    It is None while the part holds the whole model, whose placing shifts no part against another.
    """
    name = part.name or name
    if steps is None and (part.meshes or len(part.children) > 1):
        steps = np.zeros((4, 4))
    if steps is None:
        for key, placement in part.children:
            yield from _copies(source, part_of(key), name, matrix @ placement, None, part_of)
        return
    for mesh in part.meshes:
        vertices = mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3]
        check_coordinates(source.name, vertices, lambda _: f"part {quoted(name)}")
        worst = steps.max(axis=0)
        precision = mesh.precision * stretch_of(matrix[:3, :3])
        if worst.any():
            precision = precision + np.abs(mesh.vertices) @ worst[:3] + worst[3]
        yield _placed(mesh, vertices, matrix, name, precision)
    for key, placement in part.children:
        inner = np.abs(matrix) @ _steps_of(placement) + steps @ np.abs(placement)
        yield from _copies(source, part_of(key), name, matrix @ placement, inner, part_of)


def _steps_of(placement: Floats) -> Floats:
    """A placement has too few numbers to show how they were stored. One that is not round is taken
    for single precision, and a turn for as coarse as it is out of square."""
    steps = np.zeros((4, 4))
    if np.isfinite(placement).all():
        tens = placement[:3] * 1000
        steps[:3] = SINGLE_STEP * np.abs(placement[:3]) * (np.abs(tens - np.rint(tens)) > 1e-6)
        linear = placement[:3, :3]
        if steps[:3, :3].any() and (stretch := stretch_of(linear)):
            skew = np.abs(linear.T @ linear / stretch**2 - np.eye(3)).max()
            if skew < _MOST_SKEW:
                steps[:3, :3] = np.maximum(steps[:3, :3], skew * stretch)
                steps[:3, 3] = np.maximum(steps[:3, 3], skew * np.abs(placement[:3, 3]))
    return steps


def _placed(mesh: Model, vertices: Floats, matrix: Floats, name: str, precision: Floats) -> Model:
    faces, normals = mesh.faces, mesh.corner_normals
    if normals is not None:
        normals = unit(normals @ np.linalg.pinv(matrix[:3, :3]))
    if np.linalg.det(matrix[:3, :3]) < 0:  # a mirror would turn the part inside out
        sums = (faces.offsets[:-1] + faces.offsets[1:] - 1)[owners_of(faces.sizes)]
        backwards = sums - np.arange(len(sums))
        faces = IndexLists(faces.indices[backwards], faces.offsets)
        normals = None if normals is None else normals[backwards]
    return Model(
        vertices,
        faces,
        lines=mesh.lines,
        object_names=[name],
        corner_normals=normals,
        cad_faces=mesh.cad_faces and mesh.cad_faces.transformed(matrix),
        unit_mm=1.0,
        precision=precision,
    )
