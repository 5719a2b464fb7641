"""Normals for shading: smooth across gentle edges, and split at creases."""

import math

import numpy as np

from plotter.base.arrays import Floats, Ints, unit
from plotter.base.compiled import inlined, kernel
from plotter.base.union_find import join_signed, signed_root_of
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.topology.edges import next_corners
from plotter.topology.facets import planes_of

MOST_FACES_AT_AN_EDGE = 4  # that are compared: enough for a surface whose faces are all doubled

Vector = tuple[float, float, float]


def face_normals(model: Model) -> Floats:
    """(n_faces, 3), by the right-hand rule; zero for a face of no area."""
    mesh = mesh_of(model)
    return planes_of(mesh.points, mesh.faces)[0]


def corner_normals(model: Model, crease_degrees: float = 30.0) -> Floats:
    """(n_corners, 3) unit normals, each on the same side as its own face's normal.

    They are those of the true surface where the model has them. Otherwise the faces round a vertex
    are averaged, whichever way each is wound, as far as a fold of more than `crease_degrees`.
    """
    if not 0 <= crease_degrees <= 180:
        raise MasklineError(f"the crease angle must be from 0 to 180 degrees, not {crease_degrees}")
    mesh = mesh_of(model)
    normals, widths = planes_of(mesh.points, mesh.faces)
    flat = np.repeat(normals, mesh.faces.sizes, axis=0)
    if model.corner_normals is not None:
        true = unit(model.corner_normals)
        true *= np.where(np.einsum("ij,ij->i", true, flat) < 0, -1.0, 1.0)[:, None]
        return np.where(true.any(axis=1, keepdims=True), true, flat)

    least_cosine = math.cos(math.radians(crease_degrees)) - 1e-9
    vertices, after, edges = mesh.faces.indices, next_corners(mesh.faces), mesh.edges.of_corner
    sides = np.flatnonzero((edges >= 0) & np.repeat(normals.any(axis=1), mesh.faces.sizes))
    sides = sides[np.argsort(edges[sides], kind="stable")]
    fans, signs = _join_fans(sides, edges, vertices, after, flat, least_cosine)
    # By angle, so that it matters little how a face is cut up; and by width, so that a broad plane
    # stays plane beside a narrow fillet.
    weights = np.repeat(widths, mesh.faces.sizes) * _angles(mesh.points, vertices, after)
    return _averaged(flat, weights, fans, signs, max(least_cosine, 0.0))


@kernel
def _angles(points: Floats, vertices: Ints, after: Ints) -> Floats:
    angles = np.empty(len(vertices))
    for before, corner in enumerate(after):
        here = _row(points, vertices[corner])
        back = _less(_row(points, vertices[before]), here)
        onward = _less(_row(points, vertices[after[corner]]), here)
        lengths = math.sqrt(_dot(back, back) * _dot(onward, onward))
        cosine = _dot(back, onward) / lengths if lengths else 0.0
        angles[corner] = math.acos(min(max(cosine, -1.0), 1.0))
    return angles


@kernel
def _averaged(
    flat: Floats, weights: Floats, fans: Ints, signs: Ints, least_cosine: float
) -> Floats:
    sums, smooth = np.zeros(flat.shape), np.empty(flat.shape)
    for corner, fan in enumerate(fans):
        for k in range(3):
            sums[fan, k] += signs[corner] * weights[corner] * flat[corner, k]
    for corner, fan in enumerate(fans):
        total = _row(sums, fan)
        scale = signs[corner] / math.sqrt(_dot(total, total))
        # At the tip of a cone every edge is gentle, and yet the surface has no one normal.
        is_smooth = scale * _dot(total, _row(flat, corner)) > least_cosine
        for k in range(3):
            smooth[corner, k] = scale * sums[fan, k] if is_smooth else flat[corner, k]
    return smooth


@inlined
def _row(vectors: Floats, number: int) -> Vector:
    return vectors[number, 0], vectors[number, 1], vectors[number, 2]


@inlined
def _less(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _join_fans(
    sides: Ints, edges: Ints, vertices: Ints, after: Ints, normals: Floats, least_cosine: float
) -> tuple[Ints, Ints]:
    """Give each corner the leader of its smooth fan, and -1 if it is wound against that leader.

    `sides` are corners, each standing for the side that leaves it, sorted by edge.
    """
    leaders, signs = np.arange(len(vertices)), np.ones(len(vertices), np.int64)
    for at in range(len(sides)):
        a = sides[at]
        for b in sides[at + 1 : at + MOST_FACES_AT_AN_EDGE]:
            if edges[a] != edges[b]:
                break
            # Faces that are wound alike run along their shared edge in opposite directions.
            sign = -1 if vertices[a] == vertices[b] else 1
            if sign * _dot(_row(normals, a), _row(normals, b)) >= least_cosine:
                join_signed(leaders, signs, a, after[b] if sign > 0 else b, sign)
                join_signed(leaders, signs, after[a], b if sign > 0 else after[b], sign)
    for corner in range(len(leaders)):
        leaders[corner], signs[corner] = signed_root_of(leaders, signs, corner)
    return leaders, signs
