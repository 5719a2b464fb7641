"""Where a model lies on a screen, and how near its surface is at each pixel."""

import numpy as np

from devices.framebuffer.scan import TriangleScanner
from devices.screen import Viewport
from plotter.base.arrays import Floats
from plotter.model import Model
from plotter.topology import mesh_of, triangulate
from plotter.view import View


def nearness(model: Model, view: View, viewport: Viewport) -> Floats:
    """(height, width), top row first: z in the view's frame at each pixel's centre, or -inf."""
    width, height = viewport.size
    heights = np.full(width * height, -np.inf)
    if len(model.faces):
        triangles = mesh_of(model).faces.indices[triangulate(model)[0]]
        scanner = TriangleScanner(on_screen(model, view, viewport), triangles, width, 1)
        seen = scanner.fragments(range(height))
        heights[seen.pixels] = seen.blend(view.local(model.vertices)[:, 2:].copy(), triangles)[:, 0]
    return heights.reshape(height, width)


def on_screen(model: Model, view: View, viewport: Viewport) -> Floats:
    """(n, 4), as the scanner takes them."""
    x, y, z = view.local(model.vertices).T
    w = 1 - z / view.distance
    (width, height), (middle_x, middle_y) = viewport.size, viewport.centre
    # Depth is measured from the model, which may be far from the origin.
    mesh = mesh_of(model)
    middle_z = 0.0 if view.is_perspective else view.local(mesh.centre)[2]
    return np.column_stack(
        [
            (x - middle_x * w) * viewport.scale + width / 2 * w,
            (middle_y * w - y) * viewport.scale + height / 2 * w,
            (z - middle_z) / mesh.size,
            w,
        ]
    )
