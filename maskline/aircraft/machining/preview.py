"""A drawing of a toolpath over its part."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from maskline.aircraft.machining.passes import Toolpath
from maskline.drafting import draw
from plotter.base.arrays import offsets_of
from plotter.drawing import Drawing, Layer
from plotter.model import IndexLists, Model
from plotter.surfaces import Surface, tessellate
from plotter.view import View


def draw_toolpath(part: Surface, path: Toolpath, view_of: Callable[[Model], View]) -> Drawing:
    """The part's outline in pen 1, and in pen 2 the path of the cutter's tip, where it is seen."""
    mesh = tessellate(part)
    view = view_of(mesh)
    outline = draw(mesh, view)
    # Lifted clear of the preview's own facets, which are coarser than those that were machined.
    points = np.concatenate(path.cuts) + np.array([0, 0, 4e-4 * part.diagonal])
    sizes = [len(cut) for cut in path.cuts]
    lines = IndexLists(len(mesh.vertices) + np.arange(len(points)), offsets_of(sizes))
    both = mesh.replace(
        vertices=np.concatenate([mesh.vertices, points]), lines=lines, line_objects=None
    )
    cuts = Layer("toolpath", draw(both, view, lines=[]).strokes(), 2, "#1565c0", 0.1)
    return replace(outline, layers=(cuts, *outline.layers), frame=None)
