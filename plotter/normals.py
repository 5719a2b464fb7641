"""Normals for shading: smooth across gentle edges, and split at creases."""

import math

import numpy as np

from plotter.arrays import Floats, Ints, owners_of, unit
from plotter.compiled import inlined, kernel
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.topology import mesh_of
from plotter.topology.edges import next_corners
from plotter.topology.facets import planes_of

MOST_FACES_AT_AN_EDGE = 4  # that are compared: enough for a surface whose faces are all doubled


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
    flat = face_normals(model)[owners_of(model.faces.sizes)]
    if model.corner_normals is not None:
        true = unit(model.corner_normals)
        true *= np.where(_dot(true, flat) < 0, -1.0, 1.0)[:, None]
        return np.where(true.any(axis=1, keepdims=True), true, flat)
    least_cosine = math.cos(math.radians(crease_degrees)) - 1e-9
    smooth = _averaged(model, flat, least_cosine)
    # At the tip of a cone every edge is gentle, and yet the surface has no one normal.
    return np.where((_dot(smooth, flat) > max(least_cosine, 0))[:, None], smooth, flat)


def _averaged(model: Model, flat: Floats, least_cosine: float) -> Floats:
    mesh = mesh_of(model)
    vertices, after, edges = mesh.faces.indices, next_corners(mesh.faces), mesh.edges.of_corner
    sides = np.flatnonzero((edges >= 0) & flat.any(axis=1))
    sides = sides[np.argsort(edges[sides], kind="stable")]
    fans, signs = _join_fans(sides, edges, vertices, after, flat, least_cosine)
    # By angle, so that it matters little how a face is cut up; and by width, so that a broad plane
    # stays plane beside a narrow fillet.
    widths = np.repeat(planes_of(mesh.points, mesh.faces)[1], mesh.faces.sizes)
    weights = signs * widths * _angles(mesh.points[vertices], after)
    sums = [np.bincount(fans, weights * part, len(fans)) for part in flat.T]
    return unit(np.stack(sums, axis=1)[fans]) * signs[:, None]


def _angles(corners: Floats, after: Ints) -> Floats:
    onward = unit(corners[after] - corners)
    arriving = np.empty_like(onward)
    arriving[after] = onward
    return np.arccos(np.clip(-_dot(arriving, onward), -1, 1))


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)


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
            cosine = normals[a, 0] * normals[b, 0] + normals[a, 1] * normals[b, 1]
            if sign * (cosine + normals[a, 2] * normals[b, 2]) >= least_cosine:
                _join(leaders, signs, a, after[b] if sign > 0 else b, sign)
                _join(leaders, signs, after[a], b if sign > 0 else after[b], sign)
    for corner in range(len(leaders)):
        leaders[corner], signs[corner] = _leader(leaders, signs, corner)
    return leaders, signs


@inlined
def _leader(leaders: Ints, signs: Ints, corner: int) -> tuple[int, int]:
    sign = 1
    while leaders[corner] != corner:
        above = leaders[corner]
        leaders[corner], signs[corner] = leaders[above], signs[corner] * signs[above]
        sign *= signs[corner]
        corner = leaders[corner]
    return corner, sign


@inlined
def _join(leaders: Ints, signs: Ints, a: int, b: int, sign: int) -> None:
    (a, sign_a), (b, sign_b) = _leader(leaders, signs, a), _leader(leaders, signs, b)
    if a != b:
        leaders[b], signs[b] = a, sign * sign_a * sign_b
