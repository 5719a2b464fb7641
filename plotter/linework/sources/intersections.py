"""Where faces cut through each other."""

from collections.abc import Iterator

from plotter.linework.stage import Lines, Stage


def lines(stage: Stage) -> Iterator[Lines]:
    segments, faces = stage.mesh.intersections
    yield Lines("intersections", segments, stage.model.face_objects[faces])
