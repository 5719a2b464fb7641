"""The thesis's third open problem: a structure larger than memory, drawn a tile at a time."""

from plotter.exact.tiles.face_source import FaceSource, ModelFaces

__all__ = ["FaceSource", "ModelFaces"]
