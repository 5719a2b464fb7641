"""Strokes that lie in a flat, along its edges, and so converge in perspective."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, marked, unit
from plotter.base.keeping import kept
from plotter.linework.hatching import DARKNESS, FORWARDS, TONES, above, in_frame, spacing_of
from plotter.linework.lighting import darkness
from plotter.linework.rulings import rulings
from plotter.linework.stage import Stage
from plotter.topology.face_sorts import faces_beside, irregular_faces
from plotter.topology.facets import triangles_of
from plotter.topology.flats import flats_of

BROADER = 2.5  # than the flats beside it, across gentle folds: then it is no facet of a curve
ROUND = 0.15  # a flat with less of its rim than this in any one direction is hatched level
CLOSEST = 0.6  # of the spacing: where lines converge further, every other one ends
MOST_LINES = 4000  # in one flat


@kept
def true_flats(stage: Stage) -> Flags:
    """The faces that are meant as plane, and are not the facets of a curve."""
    mesh, flats, count = stage.mesh, flats_of(stage.mesh), len(stage.mesh.faces)
    rows, pairs, runs = _rims(stage)
    lengths = np.linalg.norm(runs, axis=1)
    triangles, owners = triangles_of(mesh.facets.vertices)
    spokes = mesh.points[triangles[:, 1:]] - mesh.points[triangles[:, :1]]
    areas = np.linalg.norm(np.cross(spokes[:, 0], spokes[:, 1]), axis=1)
    rims = np.bincount(pairs.ravel(), np.repeat(lengths, 2), count) + 1e-100
    widths = np.bincount(flats.of_faces[mesh.facets.faces[owners]], areas, count) / rims
    is_gentle = ~(stage.creases | mesh.wings.borders())[rows]
    own, weights = pairs[is_gentle].ravel(), np.repeat(lengths[is_gentle], 2)
    beside = np.bincount(own, weights * widths[pairs[is_gentle, ::-1].ravel()], count)
    is_broad = widths * np.bincount(own, weights, count) > BROADER * beside
    is_flat = ~marked(count, own) | (is_broad & (widths > 2 * spacing_of(stage)))
    is_alone = np.bincount(flats.of_faces, minlength=count) < 8
    return (is_flat & flats.is_plane & ~(is_alone & irregular_faces(mesh)))[flats.of_faces]


def flat_strokes(stage: Stage, is_flat: Flags) -> Iterator[tuple[Floats, Ints, Floats]]:
    """(n, 2, 3) segments in the order of their lines; those lines; and the darkness each needs."""
    mesh, camera, flats, spacing = stage.mesh, stage.camera, flats_of(stage.mesh), spacing_of(stage)
    chosen = np.flatnonzero(is_flat[mesh.facets.faces])
    points, facets, rows = stage.left_by_cuts(mesh.points, mesh.facets.vertices[chosen])
    points, triangles, shown = in_frame(points, facets, camera)
    if not len(triangles):
        return
    planes = flats.of_faces[mesh.facets.faces[chosen[rows[shown]]]]
    corners, owners = points[triangles].reshape(-1, 3), np.repeat(planes, 3)
    table = np.column_stack([corners, darkness(stage, corners, flats.normals[owners])])
    screen = camera.on_screen(corners).reshape(-1, 3, 3)
    areas = np.repeat(np.abs(np.linalg.det(screen[:, 1:, :2] - screen[:, :1, :2])), 3) + 1e-100
    totals = np.bincount(owners, areas, len(is_flat)) + 1e-200
    middles = np.column_stack(
        [np.bincount(owners, areas * x, len(totals)) / totals for x in screen.reshape(-1, 3).T]
    )
    middles = camera.in_space(middles)
    first = _ways(stage, is_flat)
    first, second = (
        np.where((ways @ (FORWARDS @ camera.axes[:2]) < 0)[:, None], -ways, ways)
        for ways in (first, np.cross(flats.normals, first))
    )

    for along, across, tones in zip((first, second), (second, first), TONES["cross"], strict=True):
        places = np.einsum("ni,ni->n", corners - middles[owners], across[owners])
        reach = np.full(len(totals), 1e-100)
        np.maximum.at(reach, owners, np.abs(places))
        rates = np.minimum(_spreading(stage, middles, along, across) / spacing, MOST_LINES / reach)
        alongs = np.einsum("ni,ni->n", corners, along[owners])
        soup = np.arange(len(corners)).reshape(-1, 3)
        segments, numbers, hosts = rulings(
            table, soup, places * rates[owners] - 0.3719, alongs, planes.copy
        )
        needed = np.array(tones)[numbers % len(tones)]
        segments, left = above(segments, segments[..., DARKNESS] - needed[:, None])
        segments, numbers, needed, own = (
            segments[..., :3],
            numbers[left],
            needed[left],
            planes[hosts[left]],
        )
        if camera.eye[3]:
            both = np.repeat(own, 2)
            gaps = (
                _spreading(stage, segments.reshape(-1, 3), along[both], across[both]) / rates[both]
            )
            strides = np.where(numbers, numbers & -numbers, MOST_LINES)[:, None]
            room = gaps.reshape(-1, 2) * strides / (CLOSEST * spacing) + 1e-100
            segments, left = above(
                segments, 1 - 1 / room
            )  # which is linear along a line that recedes
            numbers, needed, own = numbers[left], needed[left], own[left]
        ends = np.einsum("nki,ni->nk", segments, along[own])
        segments = np.where((ends[:, 0] > ends[:, 1])[:, None, None], segments[:, ::-1], segments)
        order = np.lexsort((ends.min(axis=1), numbers, own))
        yield segments[order], numbers[order], needed[order]


@kept
def _rims(stage: Stage) -> tuple[Ints, Ints, Floats]:
    """The wings' edges that bound flats, the (n, 2) flats at each, and its (n, 3) run."""
    mesh, wings = stage.mesh, stage.mesh.wings
    rows = np.flatnonzero(marked(len(wings.ends) + 1, wings.edge)[: wings.side_count])
    pairs = flats_of(mesh).of_faces[faces_beside(mesh, rows)]
    is_rim = (pairs[:, 0] != pairs[:, 1]) | (stage.creases | wings.borders())[rows]
    rows, pairs = rows[is_rim], pairs[is_rim]
    return rows, pairs, np.diff(mesh.points[wings.ends[rows]], axis=1)[:, 0]


def _ways(stage: Stage, is_flat: Flags) -> Floats:
    """For each flat, the direction that most of its rim has."""
    normals, upward = flats_of(stage.mesh).normals, stage.upward
    level = np.cross(normals, upward)
    is_level = np.linalg.norm(level, axis=1) < 0.01
    right, above_it = stage.view.square_axes[:2]
    away = np.cross(right if abs(right @ upward) < 0.9 else above_it, upward)
    level[is_level] = np.cross(normals[is_level], away)
    level = unit(level)
    _, pairs, runs = _rims(stage)
    own = np.flatnonzero(is_flat[pairs.ravel()])
    owners, runs = pairs.ravel()[own], runs[own >> 1]
    x, y = (np.einsum("ni,ni->n", runs, way[owners]) for way in (level, np.cross(normals, level)))
    lengths, angles = np.hypot(x, y), np.rint(np.degrees(np.arctan2(y, x))).astype(np.int64) % 180
    bins = np.unique(180 * owners + angles, return_inverse=True)[1]
    shares = np.bincount(bins, lengths)[bins] / (np.bincount(owners, lengths)[owners] + 1e-100)
    order = np.lexsort((lengths, (shares + 0.02 * np.abs(angles - 90) / 90).round(6), owners))
    best = order[np.diff(owners[order], append=-1) != 0]
    best = best[shares[best] > ROUND]
    level[owners[best]] = unit(
        np.cross(normals[owners[best]], np.cross(runs[best], normals[owners[best]]))
    )
    return level


def _spreading(stage: Stage, points: Floats, along: Floats, across: Floats) -> Floats:
    """How far apart on the screen two lines along one way are, for a unit across."""
    camera = stage.camera
    screen = camera.on_screen(points)
    magnified = 1 - screen[:, 2:] / camera.reference

    def seen(ways: Floats) -> Floats:
        local = ways @ camera.axes.T
        return magnified * (local[:, :2] + screen[:, :2] * local[:, 2:] / camera.reference)

    (x, y), (on_x, on_y) = unit(seen(along)).T, seen(across).T
    return np.abs(x * on_y - y * on_x)
