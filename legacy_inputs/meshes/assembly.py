"""Parts that hold other parts, as glTF and 3MF have them, put in place as one model."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from legacy_inputs import limits
from legacy_inputs.meshes.checks import UNNAMED, check_coordinates, no_faces
from legacy_inputs.source import Source, quoted
from plotter.base.arrays import Floats, owners_of
from plotter.model import IndexLists, Model

Placement = tuple[Hashable, Floats]  # a part's key, and its 4 × 4 matrix for column vectors


@dataclass(frozen=True, eq=False)
class Part:
    name: str  # if empty, that of the part which holds it
    meshes: Sequence[Model] = ()
    children: Sequence[Placement] = ()


def assembled(source: Source, roots: Sequence[Placement], part_of: Callable[..., Part]) -> Model:
    """Every copy of every part, each an object of its own. `part_of` takes a key."""
    part_of, whole = cache(part_of), Part(UNNAMED, children=roots)
    _Census(source, part_of).of(whole, ())
    with np.errstate(all="ignore"):  # coordinates that overflow are refused with the rest
        copies = list(_copies(source, whole, UNNAMED, np.eye(4), part_of))
    if not copies:
        raise no_faces(source, 0)
    return Model.merged(copies)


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
    source: Source, part: Part, name: str, matrix: Floats, part_of: Callable[..., Part]
) -> Iterator[Model]:
    name = part.name or name
    for mesh in part.meshes:
        vertices = mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3]
        check_coordinates(source.name, vertices, lambda _: f"part {quoted(name)}")
        faces = _turned(mesh.faces) if np.linalg.det(matrix[:3, :3]) < 0 else mesh.faces
        yield Model(vertices, faces, lines=mesh.lines, object_names=[name])
    for key, placement in part.children:
        yield from _copies(source, part_of(key), name, matrix @ placement, part_of)


def _turned(faces: IndexLists) -> IndexLists:
    """A mirror would otherwise turn the part inside out."""
    sums = (faces.offsets[:-1] + faces.offsets[1:] - 1)[owners_of(faces.sizes)]
    return IndexLists(faces.indices[sums - np.arange(len(sums))], faces.offsets)
