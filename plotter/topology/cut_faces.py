"""What the chords of a section enclose: the regions that are solid, and the shell of each.

The chords of a closed shell go round its material anticlockwise, so the plane is solid where they
wind round it. Those of an open shell count as far as they close into loops.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import shapely

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.union_find import groups_of
from plotter.ink.chaining import LOOSE, with_best_pairs
from plotter.ink.pen_order.neighbours import nearest
from plotter.ink.regions import Polygons, points_within, regions_between, sides_of
from plotter.topology.networks import Network, network_of
from plotter.topology.tolerances import GAP_BETWEEN_SHELLS, GAP_OF_A_LOOP
from plotter.topology.winding_numbers import nearby_order


@dataclass(frozen=True, eq=False)
class CutFaces:
    network: Network  # of the chords; its points have a third coordinate of 0
    regions: Polygons  # those that are solid
    shells: Ints  # (n_regions,): the smallest one that holds each
    is_loose: Flags  # (n_edges,): of the network, those that bound no region
    bridged: Ints  # the shells whose loops had a small gap, which was closed


def cut_faces_of(chords: Floats, tolerances: Floats, shells: Ints, is_closed: Flags) -> CutFaces:
    """For (n, 2, 2) chords, with the tolerance and the shell of each."""
    network = network_of(np.insert(chords, 2, 0.0, axis=2), tolerances)
    points, edges, owners = network.points[:, :2], network.edges, shells[network.sources]
    is_odd = _are_unbalanced(edges, owners, len(points))
    loops, loop_shells = points[edges[~is_odd]], owners[~is_odd]
    is_loose, bridged = np.zeros(len(edges), bool), np.empty(0, np.int64)
    # What an open shell curls round is taken for its inside, unless some of it is missing here.
    areas = np.bincount(loop_shells, _cross(loops[:, 0], loops[:, 1]), len(is_closed))
    is_turned = (areas < 0) & ~is_closed
    is_bore = is_turned & marked(len(is_closed), owners[is_odd])
    loops = np.where((is_turned & ~is_bore)[loop_shells, None, None], loops[:, ::-1], loops)
    if is_odd.any():
        sides, side_shells, is_loose[is_odd], bridged = _closed_up(
            points, edges[is_odd], owners[is_odd]
        )
        loops, loop_shells = np.r_[loops, sides], np.r_[loop_shells, side_shells]

    regions = regions_between(_distinct(loops))
    holders = _holders(points_within(regions, tolerances.min()), loops, loop_shells, len(is_closed))
    solid = holders >= 0
    return CutFaces(network, regions[solid], holders[solid], is_loose, bridged)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _distinct(sides: Floats) -> Floats:
    ends = np.sort(sides @ (1, 1j), axis=1)
    ends = ends[np.lexsort((ends[:, 1], ends[:, 0]))]
    ends = ends[np.r_[True, (ends[1:] != ends[:-1]).any(axis=1)][: len(ends)]]
    return np.stack([ends.real, ends.imag], axis=2)


def _are_unbalanced(edges: Ints, shells: Ints, count: int) -> Flags:
    """The edges of each figure of a shell in which some point is not left as often as reached."""
    keys, ends = np.unique(shells[:, None] * count + edges, return_inverse=True)
    ends = ends.reshape(-1, 2)
    balances = np.bincount(ends.ravel(), np.tile([1, -1], len(ends)), len(keys))
    figures = groups_of(ends, len(keys))
    return marked(len(keys), figures[balances != 0])[figures[ends[:, 0]]]


def _closed_up(points: Floats, edges: Ints, shells: Ints) -> tuple[Floats, Ints, Flags, Ints]:
    """Chords in any direction, with branches and gaps, which may belong to several shells.

    Gives anticlockwise sides round what they enclose, with their shells; which of the chords are
    left loose; and the shells that were bridged.
    """
    segments = points[edges]
    bridges, bridged = _bridges(points, edges, shells)
    links = np.r_[edges, bridges]
    # Shells that end on each other close together, and each such group encloses an area.
    joints = np.column_stack([np.repeat(shells, 2), shells.max() + 1 + edges.ravel()])
    groups = groups_of(np.r_[joints, shells.max() + 1 + bridges], shells.max() + 1 + len(points))
    of_links = groups[shells.max() + 1 + links[:, 0]]
    order = np.argsort(of_links, kind="stable")
    figures = groups_of(links, len(points))
    of_figures = figures[links[:, 0]]
    has_loop = np.bincount(of_figures)[of_figures] >= np.bincount(figures)[of_figures]
    order = order[has_loop[order]]
    sides, owners, areas = [np.empty((0, 2, 2))], [np.empty(0, np.int64)], []
    for own in np.split(order, np.flatnonzero(np.diff(of_links[order])) + 1):
        regions = regions_between(points[links[own]])
        if len(regions):
            outlines = shapely.get_parts(shapely.union_all(_without_holes(regions)))
            areas += [*outlines]
            sides.append(sides_of(shapely.normalize(outlines))[0][:, ::-1])
            owners.append(np.full(len(sides[-1]), of_links[own[0]]))
    is_loose = np.ones(len(edges), bool)
    if areas:
        middles = shapely.points(segments.mean(axis=1))
        reach = 1e-9 * np.ptp(points, axis=0).max()
        is_loose[shapely.STRtree(areas).query(middles, "dwithin", reach)[0]] = False
    return np.concatenate(sides), np.concatenate(owners), is_loose, bridged


def _without_holes(regions: Polygons) -> Polygons:
    """Less those within an odd number of others' outlines, which are holes."""
    outlines = shapely.polygons(shapely.get_exterior_ring(regions))
    inner = shapely.STRtree(outlines).query(shapely.point_on_surface(regions), "within")[0]
    return regions[np.bincount(inner, minlength=len(regions)) % 2 == 1]


def _bridges(points: Floats, edges: Ints, shells: Ints) -> tuple[Ints, Ints]:
    """Links between loose ends that are near, for their figures' length; and their shells."""
    ends = edges.ravel()
    tips = np.flatnonzero(np.bincount(ends)[ends] == 1)
    figures = groups_of(edges, len(points))
    lengths = np.bincount(
        figures[edges[:, 0]], np.hypot(*(points[edges[:, 1]] - points[edges[:, 0]]).T), len(points)
    )
    if len(tips) < 2:
        return edges[:0], shells[:0]
    tips = tips[nearby_order(points[ends[tips]])]
    places, reaches = points[ends[tips]], lengths[figures[ends[tips]]]
    others, gaps = nearest(places, 8)
    pairs = np.column_stack([np.repeat(np.arange(len(tips)), others.shape[1]), others.ravel()])
    ways = unit(places - points[ends[tips ^ 1]])
    is_own = np.equal(*shells[tips[pairs] >> 1].T)
    shares = np.where(is_own, GAP_OF_A_LOOP, GAP_BETWEEN_SHELLS)
    # Two sheets that end side by side are not the faces of one wall.
    are_abreast = ~is_own & (np.vecdot(*ways[pairs.T]) > 0.9)
    offered = (gaps.ravel() <= shares * reaches[pairs].max(axis=1)) & ~are_abreast
    mates = with_best_pairs(np.full(len(tips), LOOSE), pairs[offered], gaps.ravel()[offered])
    firsts = np.flatnonzero(mates > np.arange(len(tips)))
    return ends[tips[np.column_stack([firsts, mates[firsts]])]], np.unique(
        shells[tips[firsts] >> 1]
    )


def _holders(probes: Floats, sides: Floats, shells: Ints, count: int) -> Ints:
    """For a point in each region, the smallest shell that holds it; -1 where nothing is solid.

    One tour from outside through all the regions crosses far fewer sides than a ray from each.
    """
    holders = np.full(len(probes), -1)
    if not len(probes):
        return holders
    order = nearby_order(probes)
    stops = np.r_[[2 * sides.min(axis=(0, 1)) - sides.max(axis=(0, 1))], probes[order]]
    legs = np.stack([stops[:-1], stops[1:]], axis=1)
    at, met = shapely.STRtree(shapely.linestrings(sides)).query(shapely.linestrings(legs))

    def are_left(lines: Floats, ends: Floats) -> Flags:
        return _cross(lines[:, 1:] - lines[:, :1], ends - lines[:, :1]) > 0

    # A corner on a leg counts as on its right, for both of its sides alike.
    corners, tips = are_left(legs[at], sides[met]), are_left(sides[met], legs[at])
    crossed = (corners[:, 0] != corners[:, 1]) & (tips[:, 0] != tips[:, 1])
    at, met, entries = at[crossed], met[crossed], np.where(corners[crossed, 0], 1, -1)

    areas = np.bincount(shells, _cross(sides[:, 0], sides[:, 1]), count)
    # Sizes within a thousandth are equal, so that rounding does not choose between twins.
    by_size = np.argsort(np.rint(np.log(np.abs(areas) + 1e-300) * 1000), kind="stable")
    ranks = np.argsort(by_size)[shells[met]].tolist()
    windings, holding, smallest = [0] * count, 0, []
    steps = iter(zip(ranks, entries.tolist(), strict=True))
    for crossings in np.bincount(at, minlength=len(legs)).tolist():
        for rank, entry in islice(steps, crossings):
            windings[rank] += entry
            if (windings[rank] > 0) != (windings[rank] - entry > 0):
                holding ^= 1 << rank
        smallest.append((holding & -holding).bit_length() - 1)
    is_solid = (np.cumsum(np.bincount(at, entries, len(legs))) > 0) & (np.array(smallest) >= 0)
    holders[order] = np.where(is_solid, by_size[smallest], -1)
    return holders
