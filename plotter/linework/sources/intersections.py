"""Where faces cut through each other."""

from collections.abc import Iterator

import numpy as np

from plotter.base.union_find import groups_of
from plotter.linework.kinds import row_of
from plotter.linework.stage import Lines, Stage
from plotter.topology.face_sorts import irregular_faces
from plotter.topology.welding import first_of_each

FEW_SEGMENTS = 10  # as where one facet of a scan pokes through the next


def lines(stage: Stage) -> Iterator[Lines]:
    mesh = stage.mesh
    segments, faces = mesh.intersections
    if stage.model.cad_faces is not None and len(faces):
        from plotter.features.shape import shape_of

        is_real = ~shape_of(stage.model, mesh).are_in_fits(segments.mean(axis=1))
        segments, faces = segments[is_real], faces[is_real]
    kinds = np.full(len(faces), row_of("intersections"))
    if stage.style.detail_mm and len(faces) and (is_odd := irregular_faces(mesh)[faces]).any():
        ends = first_of_each(segments.reshape(-1, 3), 4 * mesh.tolerance).reshape(-1, 2)
        curves = groups_of(ends, ends.size)[ends[:, 0]]
        counts = np.bincount(curves)[curves]
        is_rough = np.bincount(curves, is_odd)[curves] > 0.8 * counts
        kinds[is_rough] = row_of("intersections", is_smooth=True)
        is_meant = ~is_rough | (counts >= FEW_SEGMENTS)
        segments, faces, kinds = segments[is_meant], faces[is_meant], kinds[is_meant]
    tolerances = mesh.slack.at(mesh.faces.indices[mesh.faces.offsets[faces]])
    yield Lines(kinds, segments, stage.model.face_objects[faces], tolerances=tolerances)
