"""The edges of the faces: all of them, or the silhouettes, creases and borders."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import Flags, Ints, marked
from plotter.linework.kinds import row_of
from plotter.linework.stage import Lines, Stage
from plotter.topology.creases import runs_of
from plotter.topology.face_sorts import faces_beside, flat_faces, irregular_faces, of_a_scan

SLENDER = 3.0  # the length of a facet of a cylinder, over its width
_NOT_DRAWN = -1


def lines(stage: Stage) -> Iterator[Lines]:
    mesh, style = stage.mesh, stage.style
    wanted = {"edges", "silhouettes", "creases", "borders"}.intersection(style.lines)
    if wanted == {"edges"} and style.pens_by != "object":
        yield Lines("edges", mesh.edges.ends)
        return

    wings = mesh.wings
    kinds = np.full(len(wings.ends), _NOT_DRAWN, np.int8)
    creases = stage.creases if style.detail_mm else wings.creases(style.crease_degrees)
    if "edges" in wanted:
        kinds[: wings.side_count] = row_of("edges")
    if "creases" in wanted:
        kinds[creases] = row_of("creases")
    if "borders" in wanted:
        kinds[wings.borders()] = row_of("borders")
    if "silhouettes" in wanted:
        silhouettes = stage.silhouettes
        kinds[silhouettes] = row_of("silhouettes")
        if "edges" not in wanted:
            smooth = np.flatnonzero(silhouettes & ~creases)
            kinds[smooth] = row_of("silhouettes", is_smooth=True)
            if style.detail_mm and len(smooth):
                kinds[smooth[_are_meant(stage, smooth)]] = row_of("silhouettes", True, True)
    rows = np.flatnonzero(kinds != _NOT_DRAWN)
    if style.detail_mm and "edges" not in wanted:
        for name, flags in (("creases", creases), ("borders", wings.borders())):
            if name in wanted and len(own := np.flatnonzero(flags)):
                kinds[own[of_a_scan(mesh, own)]] = row_of(name, is_smooth=True)
    objects = np.zeros(len(rows), np.int32)
    if style.pens_by == "object":
        objects = stage.model.face_objects[wings.faces_of_edges()[rows]]
    yield Lines(kinds[rows], wings.ends[rows], objects)


def _are_meant(stage: Stage, rows: Ints) -> Flags:
    """Of smooth edges, those between made faces that are long and narrow, or start at a crease."""
    mesh, wings = stage.mesh, stage.mesh.wings
    faces, ends = faces_beside(mesh, rows), wings.ends.take(rows, axis=0)
    is_made = (flat_faces(mesh)[faces] & ~irregular_faces(mesh)[faces]) | (
        stage.model.cad_faces is not None
    )
    if not is_made.any():
        return is_made[:, 0]
    lengths = np.linalg.norm(runs_of(mesh, ends), axis=1)
    is_sharp = marked(len(mesh.points), wings.ends.compress(stage.creases, axis=0))
    is_side = lengths[:, None] > SLENDER * wings.widths[faces]
    is_side |= is_sharp[ends[:, :1]] | is_sharp[ends[:, 1:]]
    return np.logical_and(*(is_made & is_side).T)
