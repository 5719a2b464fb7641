"""Clean outlines for smooth meshes.

A silhouette that follows the edges of facets zigzags in depth. What is seen of it is a row of
shingles: each piece starts from under another, and runs on a little way beside the next. These are
joined into one graph, every branch that doubles other ink is pruned, and the rest is faired.
"""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.drawing import Strokes
from plotter.ink.nearness import uncrowded
from plotter.ink.tidying.fairing import faired
from plotter.ink.tidying.outline_graph import OutlineGraph
from plotter.ink.tidying.pruning import pruned
from plotter.ink.tidying.stubs import without_stubs

REACH = 0.9  # of the tolerance


def clean_outlines(
    outline: Floats,
    groups: Ints,
    other_ink: Floats,
    contours: Floats | None,
    meant: Floats,
    tolerance: float,
) -> tuple[Strokes, Ints]:
    """The (n, 2, 2) segments of `outline` as long, fair strokes; and the group of each.

    What was closed stays closed, within about the tolerance. `other_ink` is drawn as it is.
    """
    # From left to right, so that the result does not depend on how the mesh is numbered.
    keys = outline[..., 0] + 0.3719 * outline[..., 1]
    order = np.argsort(keys[:, 0] + keys[:, 1], kind="stable")
    firsts = 2 * order + (keys[:, 0] > keys[:, 1])[order]
    outline = outline.reshape(-1, 2).take(np.column_stack([firsts, firsts ^ 1]), axis=0)
    reach, neighbours = uncrowded(outline, other_ink, tolerance * REACH)
    graph = OutlineGraph.of(outline, groups[order], neighbours)
    # Whiskers go first, or bridges would weave them into a thicket. A lone piece may yet be
    # bridged into a line.
    graph = without_stubs(
        graph.bridged(reach, is_touching=True), reach, meant, contours, spares_lone=True
    )
    graph = without_stubs(pruned(graph.bridged(reach), reach), reach, meant)
    strokes, groups = graph.strokes()
    return faired(strokes, tolerance), groups
