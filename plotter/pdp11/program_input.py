"""A model and a view, made ready for the program to read: its OBJECT.DAT and first questions."""

import math
from dataclasses import dataclass
from typing import NamedTuple, SupportsFloat

import numpy as np

from fixedpoint import Real, pack_reals, unpack_reals
from plotter.base.arrays import Floats, Ints, link_starts, owners_of
from plotter.errors import MasklineError
from plotter.model import IndexLists, Model
from plotter.pdp11.angles import browns_rotation, is_upright
from plotter.view import View

CLOSEST = 1 - 1e-6  # nearer to 1, a real could not tell the eye from the sphere
FARTHEST = 256  # sizes of the model from the origin, where reals still hold 16 bits of its shape


class ProgramInput(NamedTuple):
    vertices: Floats  # (n, 3), from the observed point
    corners: Ints  # the faces' vertex numbers, end to end; clockwise from outside
    offsets: Ints  # (n_faces + 1,)
    free_edges: Ints  # (n, 2): the model's lines
    is_solid: bool  # each side of a face is met by one that runs the other way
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
    numbers = node_numbers(model)
    points = np.empty((numbers.max() + 1, 3))
    points[numbers[numbers >= 0]] = model.vertices[numbers >= 0]
    observed = view.target if view.is_perspective else model.bounds.mean(axis=0)
    # A power of two changes no digit of a real, and keeps any model within the reals' range.
    unit = 2.0 ** math.frexp(np.abs(points - observed).max())[1]
    vertices, sight = _from_observed(points, observed, view, unit)
    squares = _reals(vertices**2).T
    radius = _root(_reals(_reals(squares[0] + squares[1]) + squares[2]).max()) or Real(1)
    rotation, nearness = _reals(view.axes), Real(min(float(radius) * unit / view.distance, 1))
    if sight is not None:
        x, y, z = map(Real, sight)
        browns = browns_rotation(x, y, z)
        # A hair off an axis, his quotients leave the reals' range, and give another view.
        if np.allclose(browns, rotation, rtol=0, atol=1e-3):
            rotation, nearness = browns, radius / _root(x * x + y * y + z * z)
    if nearness >= CLOSEST:
        raise MasklineError(
            f"too close to the object: the eye is {view.distance:.6g} from the observed point, and "
            f"the sphere about that point that holds the model has radius {radius.value * unit:.6g}"
            "; move the eye outside it, or use the exact engine"
        )
    faces = IndexLists(numbers[model.faces.indices], model.faces.offsets.copy())
    is_solid = _is_solid(faces, len(vertices))
    is_clockwise = is_solid and _volume(faces, vertices) < 0
    starts = link_starts(model.lines.offsets)
    given = ProgramInput(
        vertices,
        np.array(faces.indices) if is_clockwise else _turned_over(faces),
        faces.offsets,
        numbers[model.lines.indices[np.column_stack([starts, starts + 1])]],
        is_solid,
        rotation,
        radius.value,
        nearness.value,
    )
    return given, Placement(unit / (1 - nearness.value), view.project(observed))


def _from_observed(
    points: Floats, observed: Floats, view: View, unit: float
) -> tuple[Floats, Floats | None]:
    """The vertices, and the eye if the view is one that Brown's dialogue can ask for.

    He read each point into reals, and subtracted there. Far from the origin that would lose the
    model's shape, so such a model is brought near first.
    """
    eye = view.eye
    is_browns = eye is not None and 1e-3 < view.distance / unit < 1e15 and is_upright(view)
    if eye is None or not is_browns or np.abs(observed).max() > FARTHEST * unit:
        return _reals((points - observed) / unit), None
    origin = _reals(observed / unit)
    return _reals(_reals(points / unit) - origin), _reals(_reals(eye / unit) - origin)


def _reals(values: Floats) -> Floats:
    return unpack_reals(pack_reals(values)).reshape(values.shape)


def _root(square: SupportsFloat) -> Real:
    return Real(math.sqrt(square))


def _turned_over(faces: IndexLists) -> Ints:
    """As OBJECT.DAT has them: each first corner stays first. It decides the order of the edges."""
    owners = owners_of(faces.sizes)
    firsts = faces.offsets[owners]
    return faces.indices[firsts + (firsts - np.arange(len(owners))) % faces.sizes[owners]]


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
