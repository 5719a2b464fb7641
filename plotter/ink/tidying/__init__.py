"""Clean outlines for smooth meshes.

A silhouette that follows the edges of facets zigzags in depth. What is seen of it is a row of
shingles: each piece starts from under another, and runs on a little way beside the next. These are
joined into one graph, and then every branch that doubles other ink is pruned.
"""

import numpy as np
import shapely

from plotter.base.arrays import Floats, offsets_of, owners_of
from plotter.drawing import Strokes
from plotter.ink.nearness import uncrowded
from plotter.ink.tidying.outline_graph import OutlineGraph
from plotter.ink.tidying.pruning import pruned

__all__ = ["clean_outlines"]

_SMOOTHING = 0.1  # of the tolerance, spent on straightening what is kept


def clean_outlines(outline: Floats, other_ink: Floats, tolerance: float) -> Strokes:
    """The (n, 2, 2) segments of `outline` as long strokes, with no doubling and no crumbs.

    All of the outline stays within `tolerance` of the result or of `other_ink`, which is drawn as
    it is, and the result stays within it of the outline. What was closed stays closed.
    """
    if not len(outline) or tolerance <= 0:
        return Strokes.from_segments(outline)
    outline = _in_order(outline)
    reach, neighbours = uncrowded(outline, other_ink, tolerance * (1 - _SMOOTHING))
    graph = pruned(OutlineGraph.of(outline, neighbours).bridged(reach), reach)
    return _smoothed(graph.strokes(), tolerance * _SMOOTHING)


def _in_order(segments: Floats) -> Floats:
    """From left to right, so that the result does not depend on how the mesh is numbered."""
    keys = segments[..., 0] + 0.3719 * segments[..., 1]
    turned = np.where((keys[:, 0] > keys[:, 1])[:, None, None], segments[:, ::-1], segments)
    return turned[np.argsort(keys.sum(axis=1), kind="stable")]


def _smoothed(strokes: Strokes, tolerance: float) -> Strokes:
    """The ends stay where they are, so junctions hold."""
    if not len(strokes):
        return strokes
    lines = shapely.linestrings(strokes.points, indices=owners_of(np.diff(strokes.offsets)))
    lines = shapely.simplify(lines, tolerance, preserve_topology=False)
    return Strokes(shapely.get_coordinates(lines), offsets_of(shapely.get_num_coordinates(lines)))
