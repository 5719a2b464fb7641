"""From the arcs and touching points that subdivision finds to whole curves."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from plotter.base.arrays import Floats, Ints, lengths_of, unit
from plotter.base.segments import distances_from
from plotter.ink.chaining import LOOSE, chains_of, path_along, with_best_pairs

# Given arcs and rough parameters on them, the parameters and points that are truly on them.
Polish = Callable[[Ints, Floats], tuple[Floats, Floats]]

_MOST_HALVINGS = 14
_ROUNDNESS = 0.01  # the most sag for a chord's length, so that a small loop keeps its shape


def traced(ends: Floats, end_points: Floats, polish: Polish, tolerance: float) -> list[Floats]:
    """A polyline for each arc, from the (n, 2, k) parameters and (n, 2, 3) points of its ends."""
    if not len(ends):
        return []
    arc, start = np.arange(len(ends)), np.zeros(len(ends))
    found = [(arc, start, end_points[:, 0]), (arc, start + 1, end_points[:, 1])]
    for depth in range(1, _MOST_HALVINGS):
        middles, points = polish(arc, ends.mean(axis=1))
        found.append((arc, start + 0.5**depth, points))
        chords = end_points[:, 1] - end_points[:, 0]
        spans = lengths_of(chords)
        sag = lengths_of(np.cross(points - end_points[:, 0], chords)) / np.maximum(spans, 1e-300)
        # Halving leaves a quarter of the sag. An S has none at its middle, so look twice.
        allowed = np.clip(_ROUNDNESS * spans, tolerance / 100, 2 * tolerance)
        rough = (sag > allowed) | ((depth == 1) & (spans > tolerance))
        if not rough.any():
            break
        ends = _halves(ends[rough], middles[rough])
        end_points = _halves(end_points[rough], points[rough])
        arc, start = np.tile(arc[rough], 2), np.r_[start[rough], start[rough] + 0.5**depth]
    arcs, places, points = (np.concatenate(column) for column in zip(*found, strict=True))
    return np.split(points[np.lexsort((places, arcs))], np.cumsum(np.bincount(arcs))[:-1])


def _halves(ends: Floats, middles: Floats) -> Floats:
    return np.r_[np.stack([ends[:, 0], middles], 1), np.stack([middles, ends[:, 1]], 1)]


def chained(arcs: list[Floats], gap: float) -> list[Floats]:
    """Arcs joined where their ends are within `gap`, straight on where curves cross.

    A closed curve ends on its first point exactly. Arcs that are given twice come once.
    """
    if not arcs:
        return []
    ends = np.array([arc[[0, -1]] for arc in arcs]).reshape(-1, 3)
    nodes = _clusters(ends, gap).reshape(-1, 2).tolist()
    kept = _distinct(arcs, nodes, gap)
    pieces, joints = [arcs[one] for one in kept], np.array(nodes)[kept]
    mates = _straightest_mates(pieces, joints)
    curves = [path_along(chain, pieces, mates[chain[0]] != LOOSE) for chain in chains_of(mates)]
    used = set(joints.ravel().tolist())
    dots = {a: arc[[0, 0]] for arc, (a, _) in zip(arcs, nodes, strict=True) if a not in used}
    return curves + list(dots.values())


def _straightest_mates(arcs: list[Floats], joints: Ints) -> Ints:
    meeting: dict[int, list[int]] = {}
    for end, joint in enumerate(joints.ravel().tolist()):
        meeting.setdefault(joint, []).append(end)
    offers = [pair for ends in meeting.values() for pair in combinations(ends, 2)]
    pairs = np.array(offers, np.int64).reshape(-1, 2)
    ways = unit(np.reshape([arc[[1, -2]] - arc[[0, -1]] for arc in arcs], (-1, 3)))
    cosines = np.vecdot(ways[pairs[:, 0]], ways[pairs[:, 1]])
    return with_best_pairs(np.full(joints.size, LOOSE), pairs, cosines)


def _distinct(arcs: list[Floats], nodes: list[list[int]], gap: float) -> list[int]:
    between: dict[tuple[int, int], list[int]] = {}
    for number, (arc, (a, b)) in enumerate(zip(arcs, nodes, strict=True)):
        if a == b and np.ptp(arc, axis=0).max() <= 4 * gap:
            continue
        others = between.setdefault((min(a, b), max(a, b)), [])
        if not any(_alike(arc, arcs[other], gap) for other in others):
            others.append(number)
    return [number for numbers in between.values() for number in numbers]


def _alike(one: Floats, other: Floats, gap: float) -> bool:
    middle = one[(len(one) - 1) // 2 : len(one) // 2 + 1].mean(axis=0)
    return bool(distances_to(other, middle[None])[0] <= gap + 0.01 * np.ptp(one, axis=0).max())


def distances_to(path: Floats, points: Floats) -> Floats:
    """From each point to a polyline."""
    return distances_from(points[:, None] - path[:-1], np.diff(path, axis=0)).min(axis=1)


def with_contacts(arcs: list[Floats], contacts: Floats, reach: float, gap: float) -> list[Floats]:
    """`chained`, with the points where the surfaces touch, which are known only `reach` apart.

    Points in a row make a curve. A lone one joins the curves that end near it, or else is a dot.
    """
    if not len(contacts):
        return chained(arcs, gap)
    reach = max(reach, gap)
    groups = _clusters(contacts, reach)
    zone = KDTree(contacts)
    arcs = [curve for curve in chained(arcs, gap) if zone.query(curve)[0].max() > reach]
    loose = np.array([arc[[0, -1]] for arc in arcs if (arc[0] != arc[-1]).any()]).reshape(-1, 3)
    added = []
    for group in range(groups.max() + 1):
        points = contacts[groups == group]
        if np.ptp(points, axis=0).max() > 4 * reach:
            path = _threaded(points, reach)
        else:
            path = points[[lengths_of(points - points.mean(axis=0)).argmin()] * 2]
        near = loose[KDTree(points).query(loose)[0] <= 2 * reach]
        tips = path[[0, -1]]
        links = [np.array([end, tips[lengths_of(tips - end).argmin()]]) for end in near]
        added += [link for link in links if np.ptp(link, axis=0).max() <= 6 * reach]
        if not _lies_along(path, arcs, reach):
            added.append(path)
    return chained(arcs + added, gap)


def _lies_along(path: Floats, arcs: list[Floats], reach: float) -> bool:
    probes = path[:: max(1, len(path) // 8)]
    apart = [distances_to(arc, probes) for arc in arcs]
    return bool(apart) and bool((np.min(apart, axis=0) <= reach).all())


def _threaded(points: Floats, reach: float) -> Floats:
    """The longest path through a row of points, closed if it comes back to its start."""
    points = points[np.unique(np.round(points / (reach / 8)), return_index=True, axis=0)[1]]
    tree = KDTree(points)
    links = tree.sparse_distance_matrix(tree, 1.5 * reach, output_type="coo_matrix")
    spanning = csgraph.minimum_spanning_tree(links)
    far = 0
    for _ in range(2):
        distances, previous = csgraph.dijkstra(spanning, False, far, return_predecessors=True)
        far = int(np.where(np.isfinite(distances), distances, -1).argmax())
    order = [far]
    while previous[order[-1]] >= 0:
        order.append(previous[order[-1]])
    closed = np.linalg.norm(points[order[0]] - points[order[-1]]) <= 1.5 * reach
    return points[order + order[:1] if closed else order]


def _clusters(points: Floats, gap: float) -> Ints:
    # Thinned first, as a crowd at one place would be linked all to all.
    _, firsts, cell = np.unique(np.round(points / (gap / 8)), True, True, axis=0)
    pairs = KDTree(points[firsts]).query_pairs(gap, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(firsts),) * 2)
    return csgraph.connected_components(links, directed=False)[1][cell.ravel()]
