"""Ink as a graph: the places where segments meet, and the segments between them."""

from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints, owners_of
from plotter.drawing import Strokes, box_around

ROUNDING = 1e-9  # ends this near, as a share of the picture's size, are one vertex


@dataclass(frozen=True, eq=False)
class InkGraph:
    """Vertices are numbered by x, then y. An edge from a vertex to itself is a lone dot."""

    points: Floats  # (n_vertices, 2)
    edges: Ints  # (n_edges, 2)
    segment_ends: Ints  # (n_segments, 2): the vertices of the segments as they were given
    corner: Floats  # (2,): bottom left
    size: float  # the longer side of the picture
    rounding: float  # as a share of `size`

    @classmethod
    def of(cls, strokes: Strokes) -> "InkGraph":
        """Of at least one stroke."""
        return cls.of_segments(strokes.segments())

    @classmethod
    def of_segments(cls, segments: Floats) -> "InkGraph":
        points = segments.reshape(-1, 2)
        box = np.array(box_around(points))
        corner, reach = box[:2], float(np.abs(box).max())
        size = float((box[2:] - corner).max()) or reach or 1.0
        # Far from the origin, the coordinates themselves are coarser than ROUNDING.
        rounding = max(ROUNDING, 2 * float(np.spacing(reach)) / size)
        x, y = (
            np.rint((points[:, axis] - corner[axis]) / size / rounding).astype(np.int64)
            for axis in range(2)
        )
        vertices, firsts = _welded(x, y)
        ends = vertices.reshape(-1, 2)
        edges = _without_covered_dots(ends, len(firsts))
        return cls(points.take(firsts, axis=0), edges, ends, corner, size, rounding)

    def in_unit_square(self, points: Floats) -> Floats:
        return (points - self.corner) / self.size

    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.points))


def split_edges(edges: Ints, hosts: Ints, distances: Floats, vertices: Ints) -> tuple[Ints, Ints]:
    """Lead each of `hosts` through a vertex, so far along it. The new edges, and their old ones."""
    in_order = np.lexsort((distances, hosts))
    hosts, vertices = hosts[in_order], vertices[in_order]
    sources = owners_of(np.bincount(hosts, minlength=len(edges)) + 1)
    pieces = edges[sources]
    before = hosts + np.arange(len(hosts))
    pieces[before, 1] = pieces[before + 1, 0] = vertices
    return pieces, sources


def _welded(x: Ints, y: Ints) -> tuple[Ints, Ints]:
    """For points in grid cells: the vertex of each point, and the first point of each vertex.

    Runs of neighbouring cells are merged, along x and then y, so no cell wall parts two near ends.
    """
    vertices, firsts = _with_firsts(_runs(_runs(x, gap=1) << 32 | y, gap=1))
    drift = np.maximum(np.abs(x - x[firsts][vertices]), np.abs(y - y[firsts][vertices]))
    strays = drift > 2  # carried off by a long run: these join only their own cell
    if strays.any():
        cells = x << 32 | y
        return _with_firsts(_runs(np.where(strays, cells, cells[firsts][vertices]), gap=0))
    return vertices, firsts


def _runs(keys: Ints, gap: int) -> Ints:
    """Number the runs of keys with no step above `gap`, and give each key's run."""
    by_key = keys.argsort()
    in_order, opens = keys[by_key], np.ones(len(keys), bool)
    opens[1:] = in_order[1:] - in_order[:-1] > gap
    runs = np.empty(len(keys), np.int64)
    runs[by_key] = opens.cumsum() - 1
    return runs


def _with_firsts(runs: Ints) -> tuple[Ints, Ints]:
    firsts = np.full(runs.max() + 1, len(runs))
    np.minimum.at(firsts, runs, np.arange(len(runs)))
    return runs, firsts


def _without_covered_dots(edges: Ints, vertex_count: int) -> Ints:
    is_dot = edges[:, 0] == edges[:, 1]
    if not is_dot.any():
        return edges
    lines = edges[~is_dot]
    lone = np.flatnonzero(np.bincount(lines.ravel(), minlength=vertex_count) == 0)
    return np.concatenate([lines, np.c_[lone, lone]])
