"""Bicubic patches: how they are lofted from points, and how they become polygons."""

from plotter.surfaces.surface import Surface
from plotter.surfaces.tessellation import tessellate

__all__ = ["Surface", "tessellate"]
