"""Laying polylines onto a surface, with a corner wherever they pass from facet to facet."""

from collections.abc import Sequence

import numpy as np

from plotter.base.arrays import Floats, Ints, link_starts, offsets_of, owners_of, ranges
from plotter.base.segments import share_along
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.topology.facets import triangles_of
from plotter.topology.mesh import mesh_of
from plotter.topology.nearest import TriangleTree

_HALVINGS = 14
_LONGEST_STEP = 0.01  # of the model's size
_MOST_POINTS = 5_000_000


def draped(paths: Sequence[Floats], model: Model) -> list[Floats]:
    """Each point goes to the nearest of the surface. A path is parted where that jumps a gap."""
    mesh = mesh_of(model)
    triangles = triangles_of(mesh.facets.vertices)[0]
    if not len(triangles):
        raise MasklineError("lines cannot be laid on a model that has no faces")
    tree = TriangleTree.of(mesh.points[triangles])
    sides = np.linalg.norm(tree.corners[:, 1] - tree.corners[:, 0], axis=1)
    step = min(max(float(np.median(sides)), _LONGEST_STEP / 10), _LONGEST_STEP)
    points, owners = _in_steps([(path - mesh.centre) / mesh.size for path in paths], step)
    points, under = tree.nearest(points)

    def shared_corners() -> np.ndarray:
        """(links, 3): which corners of the triangle at each link's start are at its end too."""
        return (triangles[under[:-1], :, None] == triangles[under[1:], None]).any(axis=2)

    for _ in range(_HALVINGS):
        shared = shared_corners().sum(axis=1)
        is_long = np.linalg.norm(np.diff(points, axis=0), axis=1) > step / 64
        links = np.flatnonzero((np.diff(owners) == 0) & ((shared == 0) | ((shared == 1) & is_long)))
        if not len(links):
            break
        feet, found = tree.nearest((points[links] + points[links + 1]) / 2)
        points, under = np.insert(points, links + 1, feet, 0), np.insert(under, links + 1, found)
        owners = np.insert(owners, links + 1, owners[links])

    is_shared = shared_corners()
    goes_on = (np.diff(owners) == 0) & is_shared.any(axis=1)
    links = np.flatnonzero(goes_on & ~is_shared.all(axis=1))
    corners, rows = tree.corners[under[links]], np.arange(len(links))
    first, last = is_shared[links].argmax(axis=1), 2 - is_shared[links, ::-1].argmax(axis=1)
    crossings = _crossings(
        points[links], points[links + 1], corners[rows, first], corners[rows, last]
    )
    runs = np.r_[0, np.cumsum(~goes_on)]
    points, runs = (
        np.insert(points, links + 1, crossings, 0),
        np.insert(runs, links + 1, runs[links]),
    )
    is_new = np.r_[True, np.diff(points, axis=0).any(axis=1) | (np.diff(runs) != 0)]
    laid = np.split(
        points[is_new] * mesh.size + mesh.centre, np.flatnonzero(np.diff(runs[is_new])) + 1
    )
    return [path for path in laid if len(path) > 1]


def _in_steps(paths: Sequence[Floats], step: float) -> tuple[Floats, Ints]:
    """Points no further apart than this, and the path of each."""
    sizes = np.array([len(path) for path in paths])
    points, starts = np.concatenate(paths), link_starts(offsets_of(sizes))
    chords = np.zeros_like(points)
    chords[starts] = points[starts + 1] - points[starts]
    counts = np.maximum(np.ceil(np.linalg.norm(chords, axis=1) / step), 1)
    if not counts.sum() <= _MOST_POINTS:
        raise MasklineError("the lines are far larger than the model that they are to lie on")
    whole = counts.astype(np.int64)
    links = owners_of(whole)
    shares = ranges(np.zeros_like(whole), whole) / counts[links]
    return points[links] + shares[:, None] * chords[links], owners_of(sizes)[links]


def _crossings(before: Floats, after: Floats, starts: Floats, ends: Floats) -> Floats:
    """Where the shortest way from one triangle to the next passes the side or corner between."""
    both = np.stack([before, after])
    shares = share_along(both - starts, ends - starts)
    away = np.linalg.norm(both - starts - shares[..., None] * (ends - starts), axis=2) + 1e-150
    share = (shares * away[::-1]).sum(axis=0) / away.sum(axis=0)
    return starts + share.clip(0, 1)[:, None] * (ends - starts)
