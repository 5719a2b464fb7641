"""The fewest strokes, then little travel between them."""

from plotter.base.arrays import Floats
from plotter.drawing import Strokes
from plotter.ink.pen_order.exchanges import shorten
from plotter.ink.pen_order.finishing import straightened, with_nearest_seams
from plotter.ink.pen_order.graph import InkGraph
from plotter.ink.pen_order.junctions import with_junctions
from plotter.ink.pen_order.neighbours import nearest
from plotter.ink.pen_order.pairing import Ends, pair_greedily
from plotter.ink.pen_order.walk import walk

_NEIGHBOURS = 8  # that an end may hop to in an exchange


def short_order(strokes: Strokes, start: Floats | None = None) -> Strokes:
    """For a pen that is at `start`, or that may begin anywhere."""
    graph = with_junctions(InkGraph.of(strokes))
    ends = Ends.of(graph, start)
    neighbours, distances = nearest(ends.points[: ends.placed], _NEIGHBOURS)
    mates = pair_greedily(ends, neighbours, distances)
    shorten(ends, neighbours, distances, mates)
    return straightened(with_nearest_seams(walk(graph, ends, mates), start), graph)
