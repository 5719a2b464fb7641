"""Bicubic patches: how they are lofted from points, and how they become polygons."""

from plotter.surfaces.surface import Surface

__all__ = ["Surface"]
