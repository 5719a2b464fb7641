"""An assembly with its parts drawn apart."""

import numpy as np

from plotter.base.arrays import link_starts
from plotter.base.union_find import groups_of
from plotter.errors import note
from plotter.model import IndexLists, Model
from plotter.topology.mesh import weld


def exploded(model: Model, factor: float) -> Model:
    """Each part's middle moves away from the model's, by this share of its distance."""
    is_one_object = np.ptp(np.r_[model.face_objects, model.line_objects]) == 0
    model = weld(model) if is_one_object else model
    faces, lines = model.faces, model.lines
    vertices = np.r_[faces.indices, lines.indices]
    parts = np.repeat(
        np.r_[model.face_objects, model.line_objects], np.r_[faces.sizes, lines.sizes]
    )
    if is_one_object:
        parts = _pieces(model)[vertices]
    if (parts == parts[0]).all():
        note("the model is all of one piece, so exploding it has no effect")
        return model
    keys, numbers = np.unique(parts * np.int64(len(model.vertices)) + vertices, return_inverse=True)
    owners, sources = np.divmod(keys, len(model.vertices))
    _, firsts, sizes = np.unique(owners, return_index=True, return_counts=True)
    points = model.vertices[sources]
    middles = (np.minimum.reduceat(points, firsts) + np.maximum.reduceat(points, firsts)) / 2
    moves = factor * np.repeat(middles - model.bounds.mean(axis=0), sizes, axis=0)
    return model.replace(
        vertices=points + moves,
        cad_faces=model.cad_faces and model.cad_faces.moved(moves[numbers[faces.offsets[:-1]]]),
        faces=IndexLists(numbers[: len(faces.indices)], faces.offsets),
        lines=IndexLists(numbers[len(faces.indices) :], lines.offsets),
        precision=model.precision[sources],
    )


def _pieces(model: Model) -> np.ndarray:
    """For each vertex, the least of those that faces and lines join it to."""
    links = []
    for lists in (model.faces, model.lines):
        starts = link_starts(lists.offsets)
        links.append(np.column_stack([lists.indices[starts], lists.indices[starts + 1]]))
    return groups_of(np.concatenate(links), len(model.vertices))
