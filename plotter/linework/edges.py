"""Choosing the lines of a model that are worth drawing."""

import math

import numpy as np

from plotter.base.arrays import Floats, Ints, owners_of
from plotter.errors import MasklineError
from plotter.exact.scene import Kind, Scene
from plotter.linework.style import AXES, Style
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.facets import triangles_of
from plotter.topology.isolines import isolines

MOST_LEVELS = 100_000
MANY_FACES = 20_000  # worth a second thread
_NOT_DRAWN = len(Kind)


def scene_of(model: Model, mesh: Mesh, eye: Floats, style: Style) -> Scene:
    """The model's facets, with its edges, polylines and intersections."""
    # Where fused solids overlap, the intersections are corners of the one shape.
    has_intersections = "intersections" in style.lines or bool(style.fuse and style.lines)
    if len(mesh.faces) > MANY_FACES:
        mesh.work_out("facets", "edges")
        if has_intersections and len(style.lines) > 1:
            mesh.work_out("intersections", "wings")
    ends, kinds, objects = _edges(model, mesh, eye, style)
    if len(mesh.lines):
        ends = np.concatenate([ends, mesh.line_ends])
        owners = model.line_objects[owners_of(mesh.lines.sizes - 1)]
        kinds = np.concatenate([kinds, np.full(len(owners), Kind.LINES, np.int8)])
        objects = np.concatenate([objects, owners])
    scene = Scene(mesh.points, mesh.facets.vertices, ends, kinds, objects)
    if has_intersections:
        segments, faces = mesh.intersections
        scene = scene.with_segments(segments, Kind.INTERSECTIONS, model.face_objects[faces])
    return scene


def _edges(model: Model, mesh: Mesh, eye: Floats, style: Style) -> tuple[Ints, Ints, Ints]:
    wanted = set(style.lines) - {"intersections"}
    if not wanted:
        return np.empty((0, 2), np.int32), np.empty(0, np.int8), np.empty(0, np.int32)
    if wanted == {"edges"} and style.pens_by != "object":
        ends = mesh.edges.ends
        return ends, np.full(len(ends), Kind.EDGES, np.int8), np.zeros(len(ends), np.int32)

    wings = mesh.wings
    kinds = np.full(len(wings.ends), _NOT_DRAWN, np.int8)
    creases = wings.creases(style.crease_degrees)
    if "edges" in wanted:
        kinds[: wings.side_count] = Kind.EDGES
    if "creases" in wanted:
        kinds[creases] = Kind.CREASES
    if "borders" in wanted:
        kinds[wings.borders()] = Kind.BORDERS
    if "silhouettes" in wanted:
        silhouettes = wings.silhouettes(mesh.points, eye, mesh.tolerance)
        kinds[silhouettes] = Kind.SILHOUETTES
        if "edges" not in wanted:
            kinds[silhouettes & ~creases] = Kind.SMOOTH_SILHOUETTES
    rows = np.flatnonzero(kinds != _NOT_DRAWN)
    objects = np.zeros(len(rows), np.int32)
    if style.pens_by == "object":
        objects = model.face_objects[wings.faces_of_edges()[rows]]
    return wings.ends[rows], kinds[rows], objects


def with_contours(scene: Scene, model: Model, mesh: Mesh, step: float, axis_name: str) -> Scene:
    """With lines on the faces at every multiple of `step` along an axis of the model."""
    axis = list(AXES).index(axis_name)
    low, high = model.bounds[:, axis].tolist()
    if not (high - low) / step < MOST_LEVELS or not max(abs(low), abs(high)) / step < 2**52:
        raise MasklineError(f"a step of {step:g} makes over {MOST_LEVELS:,} levels of contours")
    # A corner that is meant to be on a level must not be rounded off it.
    values = (mesh.points[:, axis] * mesh.size + mesh.centre[axis]) / step
    nearest = np.round(values)
    values = np.where(abs(values - nearest) * step <= mesh.tolerance * mesh.size, nearest, values)
    levels = np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    triangles, rows = triangles_of(mesh.facets.vertices)
    segments, _, owners = isolines(mesh.points, triangles, values, levels)
    objects = model.face_objects[mesh.facets.faces[rows[owners]]]
    return scene.with_segments(segments, Kind.CONTOURS, objects)
