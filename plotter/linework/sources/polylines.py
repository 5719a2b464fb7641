"""The model's own polylines."""

from collections.abc import Iterator

from plotter.base.arrays import owners_of
from plotter.linework.stage import Lines, Stage


def lines(stage: Stage) -> Iterator[Lines]:
    mesh = stage.mesh
    if len(mesh.lines):
        objects = stage.model.line_objects[owners_of(mesh.lines.sizes - 1)]
        yield Lines("lines", mesh.line_ends, objects)
