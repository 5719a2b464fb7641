"""A model made ready for geometry. Each part is worked out once, when it is first needed."""

import math
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Floats, Ints, link_starts, looked_up, marked
from plotter.base.compiled import on_all_cores
from plotter.model import IndexLists, Model
from plotter.topology.edges import Edges, find_edges
from plotter.topology.facets import Facets, facets_of, triangles_of
from plotter.topology.intersections import find_intersections
from plotter.topology.precision import slack_of
from plotter.topology.tolerances import FINEST, Slack
from plotter.topology.welding import first_of_each, firsts_within
from plotter.topology.wings import Wings, find_wings


@dataclass(frozen=True, eq=False)
class Mesh:
    """A model moved to the origin, scaled to about unit size, and welded.

    Vertices keep their numbers: of those that are one, faces and lines use only the first.
    Arrays are left writable, since numba compiles a second kernel for read-only ones.
    """

    points: Floats  # (n_vertices, 3): (vertex - centre) / size
    centre: Floats
    size: float  # a power of two, so that scaling rounds nothing
    slack: Slack  # in the units of `points`
    faces: IndexLists
    lines: IndexLists

    @property
    def tolerance(self) -> float:
        """That of its finest piece."""
        return self.slack.least

    def work_out(self, *parts: str) -> None:
        """These of its parts, side by side."""
        list(on_all_cores(lambda part: attrgetter(part)(self), parts))

    @cached_property
    def facets(self) -> Facets:
        return facets_of(self.points, self.faces, self.slack)

    @cached_property
    def edges(self) -> Edges:
        return find_edges(self.faces, len(self.points))

    @cached_property
    def wings(self) -> Wings:
        return find_wings(self.points, self.faces, self.edges, self.facets, self.slack)

    @cached_property
    def crossings(self) -> tuple[Floats, Ints]:
        """(n, 2, 3) segments in which faces cut through each other, and those (n, 2) faces."""
        return find_intersections(self.points, self.facets, self.slack)

    @property
    def intersections(self) -> tuple[Floats, Ints]:
        """The same, with one face for each."""
        return self.crossings[0], self.crossings[1][:, 0]

    @cached_property
    def line_ends(self) -> Ints:
        """(n, 2): the links of the free lines."""
        starts = link_starts(self.lines.offsets)
        return np.column_stack([self.lines.indices[starts], self.lines.indices[starts + 1]])


_meshes: WeakKeyDictionary[Model, Mesh] = WeakKeyDictionary()


def mesh_of(model: Model) -> Mesh:
    """Kept for as long as the model is, so that a second view reuses it."""
    if model not in _meshes:
        _meshes[model] = prepare(model)
    return _meshes[model]


def with_mesh(model: Model, distance: float | None, bounds: Floats | None) -> Model:
    """A copy of the model whose mesh is prepared in this way."""
    copy = model.replace()
    _meshes[copy] = prepare(copy, distance, bounds)
    return copy


def prepare(model: Model, distance: float | None = None, bounds: Floats | None = None) -> Mesh:
    """A mesh in which points are one within their tolerance, or else `distance`, in model units.

    With the `bounds` of a larger model, it has that one's centre and size.
    """
    low, high = model.bounds if bounds is None else bounds
    centre, size = (low + high) / 2, 2.0 ** math.frexp((high - low).max())[1]
    points = np.empty_like(model.vertices)
    for axis in range(3):  # numpy is slow to broadcast along rows of three
        np.subtract(model.vertices[:, axis], centre[axis], out=points[:, axis])
    points /= size
    slack = slack_of(model, points, size, distance)
    firsts = firsts_within(points, slack)
    faces, lines = _renumbered(model.faces, firsts), _renumbered(model.lines, firsts)
    return Mesh(points, centre, size, slack, faces, lines)


def weld(model: Model) -> Model:
    """The model with copies of a vertex made one, and unused ones left out. Faces all stay.

    Vertices that are merely near each other are left to the drawing, which may be told a distance.
    """
    low, high = model.bounds
    firsts = first_of_each(
        model.vertices - (low + high) / 2, FINEST[0] * (high - low).max() + 1e-300
    )
    faces, lines = _renumbered(model.faces, firsts), _renumbered(model.lines, firsts)
    used = marked(len(firsts), faces.indices, lines.indices)
    if used.all():
        return model
    numbers, kept = np.cumsum(used, dtype=np.int32) - 1, np.flatnonzero(used)
    precision = model.precision.copy()
    if precision.min() < precision.max():
        np.maximum.at(precision, firsts, model.precision)
    return model.replace(
        vertices=model.vertices[kept],
        faces=_renumbered(faces, numbers),
        lines=_renumbered(lines, numbers),
        precision=precision[kept],
    )


def triangulate(model: Model) -> tuple[Ints, Ints]:
    """(n, 3) positions in `model.faces.indices`, wound like their faces; and (n,) those faces."""
    facets = mesh_of(model).facets
    triangles, rows = triangles_of(facets.corners)
    return triangles, facets.faces[rows]


def edges_of(model: Model) -> Edges:
    """Of vertices that are one, the edges use the first."""
    return mesh_of(model).edges


def _renumbered(lists: IndexLists, numbers: Ints) -> IndexLists:
    if np.array_equal(numbers, np.arange(len(numbers), dtype=np.int32)):
        return IndexLists(lists.indices.copy(), lists.offsets.copy())
    return IndexLists(looked_up(numbers, lists.indices), lists.offsets.copy())
