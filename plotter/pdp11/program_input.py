"""A model and a view, made ready for the program to read: its OBJECT.DAT and first questions."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints, link_starts, owners_of
from plotter.errors import MasklineError
from plotter.model import IndexLists, Model
from plotter.view import View

CLOSEST = 1 - 1e-6  # nearer to 1, a real could not tell the eye from the sphere


class ProgramInput(NamedTuple):
    vertices: Floats  # (n, 3), from the observed point
    corners: Ints  # the faces' vertex numbers, end to end
    offsets: Ints  # (n_faces + 1,)
    free_edges: Ints  # (n, 2): the model's lines
    is_solid: bool  # each side of a face is met by one that runs the other way
    front_sign: int  # of the area of a face that is seen from outside
    rotation: Floats  # (3, 3)
    radius: float  # of the sphere about the observed point that holds the object
    nearness: float  # radius / distance to the eye; 0 in a parallel view


@dataclass(frozen=True)
class Placement:
    """From the program's picture plane, which touches the sphere, to the view's own picture."""

    scale: float
    origin: Floats

    def __call__(self, points: Floats) -> Floats:
        return points * self.scale + self.origin


def prepare(model: Model, view: View) -> tuple[ProgramInput, Placement]:
    observed = view.target if view.is_perspective else model.bounds.mean(axis=0)
    numbers = node_numbers(model)
    vertices = np.empty((numbers.max() + 1, 3))
    vertices[numbers[numbers >= 0]] = model.vertices[numbers >= 0] - observed
    faces = IndexLists(numbers[model.faces.indices], model.faces.offsets.copy())
    is_solid = _is_solid(faces, len(vertices))
    # A power of two changes no digit of a real, and keeps any model within the reals' range.
    unit = 2.0 ** math.frexp(np.abs(vertices).max())[1]
    vertices /= unit
    radius = float(np.linalg.norm(vertices, axis=1).max()) or 1.0
    nearness = radius * unit / view.distance
    if nearness >= CLOSEST:
        raise MasklineError(
            f"too close to the object: the eye is {view.distance:.6g} from the observed point, and "
            f"the sphere about that point that holds the model has radius {radius * unit:.6g}; "
            "move the eye outside it, or use the exact engine"
        )
    starts = link_starts(model.lines.offsets)
    given = ProgramInput(
        vertices,
        faces.indices,
        faces.offsets,
        numbers[model.lines.indices[np.column_stack([starts, starts + 1])]],
        is_solid,
        -1 if is_solid and _volume(faces, vertices) < 0 else 1,
        np.array(view.axes, np.float64, order="C"),
        radius,
        nearness,
    )
    return given, Placement(unit / (1 - nearness), view.project(observed))


def node_numbers(model: Model) -> Ints:
    """For each vertex its node, in the model's order. Equal vertices share one; unused have -1.

    The method knows an edge's own faces only by their vertices, and STL repeats every vertex.
    """
    used = np.union1d(model.faces.indices, model.lines.indices)
    _, firsts, kinds = np.unique(
        model.vertices[used] + 0.0, axis=0, return_index=True, return_inverse=True
    )
    numbers = np.full(len(model.vertices), -1, np.int64)
    numbers[used] = np.argsort(np.argsort(firsts))[kinds.ravel()]
    return numbers


def _is_solid(faces: IndexLists, vertex_count: int) -> bool:
    following = np.arange(1, len(faces.indices) + 1)
    following[faces.offsets[1:] - 1] = faces.offsets[:-1]
    starts, ends = faces.indices, faces.indices[following]
    sides, opposites = starts * vertex_count + ends, ends * vertex_count + starts
    return np.array_equal(np.sort(sides), np.sort(opposites))


def _volume(faces: IndexLists, vertices: Floats) -> float:
    """Negative if the faces run clockwise as seen from outside."""
    starts = link_starts(faces.offsets)
    apex = vertices[faces.indices[faces.offsets[owners_of(faces.sizes)[starts]]]]
    one, other = (vertices[faces.indices[starts + step]] for step in (0, 1))
    return float(np.vdot(apex, np.cross(one, other))) / 6
