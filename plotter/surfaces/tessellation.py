"""A surface as triangles: within a tolerance, wound outward, and with no cracks."""

import math

import numpy as np

from plotter.base import progress
from plotter.base.arrays import Flags, Floats, Ints, lengths_of, offsets_of, owners_of, ranges, unit
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.surfaces import bezier
from plotter.surfaces.pieces import Pieces
from plotter.surfaces.seams import WELD, Seams, faces_inward
from plotter.surfaces.subdivision import STEPS, Limits, side_keys, spans_of, subdivide
from plotter.surfaces.surface import Surface

DEFAULT_TOLERANCE = 2e-4  # under a tenth of a millimetre on a sheet of A3
DEFAULT_TURN = math.radians(20)
FINEST_TOLERANCE = 1e-6
# The sides in anticlockwise order, as [direction, end], and whether the rim runs with them.
_DIRECTIONS, _ENDS = np.array([0, 1, 0, 1]), np.array([0, 1, 1, 0])
_FORWARD = np.array([True, True, False, False])


def tessellate(surface: Surface, tolerance: float | None = None) -> Model:
    """Triangles within `tolerance` of the surface, as a share of its bounding box's diagonal.

    They are wound outward, share their vertices wherever patches join, and carry the surface's
    true normals. With no tolerance given, the mesh is fit for a picture: within 0.0002, and
    finer on tight curves such as leading edges.
    """
    return tessellate_with_sources(surface, tolerance)[0]


def tessellate_with_sources(
    surface: Surface, tolerance: float | None = None
) -> tuple[Model, Ints, Floats]:
    """The mesh, the patch of each face, and the (n_faces, 3, 2) u and w of its corners."""
    limits = _limits(surface, tolerance)
    with progress.stage("Subdividing"):
        seams = Seams.of(surface)
        pieces = subdivide(surface.patches, seams, limits)
        pieces = pieces[np.argsort(pieces.owner, kind="stable")]
        rims, side_sizes = _rims(pieces, seams)
        patch, steps, sample_of = _distinct(np.repeat(pieces.owner, side_sizes.sum(axis=1)), rims)
        uw = steps / STEPS
        _, firsts, vertex_of = np.unique(_vertex_keys(patch, steps, seams), True, True)
        vertices = surface.points(patch[firsts], *uw[firsts].T)
        rim_points = vertices[vertex_of[sample_of]]
        corners = sample_of[_zipped(rim_points, side_sizes, _cuts_first_diagonal(pieces.nets))]
        corners = corners[
            (vertex_of[corners] != vertex_of[np.roll(corners, 1, axis=1)]).all(axis=1)
        ]
        if not len(corners):
            raise MasklineError("the surface has no area")
        inward = faces_inward(surface, seams)[patch]
        corners = np.where(inward[corners[:, :1]], corners[:, ::-1], corners)
        normals = surface.normals(patch, *uw.T) * np.where(inward, -1, 1)[:, None]
    model = Model(
        vertices,
        vertex_of[corners],
        object_names=surface.object_names,
        face_objects=surface.patch_objects[patch[corners[:, 0]]],
        corner_normals=normals[corners.ravel()],
    )
    return model, patch[corners[:, 0]], uw[corners]


def _limits(surface: Surface, tolerance: float | None) -> Limits:
    if surface.diagonal < 1e-30:
        raise MasklineError("the surface has no area")
    if tolerance is None:
        return Limits(DEFAULT_TOLERANCE * surface.diagonal, DEFAULT_TURN)
    if not FINEST_TOLERANCE <= tolerance <= 1:
        raise MasklineError(
            f"the tolerance is a share of the bounding box's diagonal, "
            f"from {FINEST_TOLERANCE:g} to 1, not {tolerance:g}"
        )
    return Limits((tolerance - 2 * WELD) * surface.diagonal)


def _rims(pieces: Pieces, seams: Seams) -> tuple[Ints, Ints]:
    """The (u, w) of the vertices round each piece, its neighbours' included, anticlockwise.

    Also (m, 4) counts: of each corner together with the vertices on the side that follows it.
    """
    keys = side_keys(pieces, seams)[:, _DIRECTIONS, _ENDS]
    known = np.sort(keys, axis=None)
    known = known[np.r_[True, known[1:] != known[:-1]]]
    first = np.searchsorted(known, np.where(_FORWARD, keys[..., 0], keys[..., 1])).ravel()
    last = np.searchsorted(known, np.where(_FORWARD, keys[..., 1], keys[..., 0])).ravel()
    sizes = np.maximum(np.abs(last - first), 1)
    side = owners_of(sizes)
    passed = ranges(np.zeros_like(sizes), sizes) * np.sign(last - first)[side]
    travelled = np.abs(known[first[side] + passed] - known[first[side]])
    piece, turn = np.divmod(side, 4)
    corner = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])[turn]
    heading = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])[turn]
    starts = spans_of(pieces)[piece[:, None], [0, 1], corner]
    return starts + heading * travelled[:, None], sizes.reshape(-1, 4)


def _distinct(patch: Ints, steps: Ints) -> tuple[Ints, Ints, Ints]:
    _, firsts, positions = np.unique(_inner_keys(patch, steps), True, True)
    return patch[firsts], steps[firsts], positions


def _inner_keys(patch: Ints, steps: Ints) -> Ints:
    return (patch * (STEPS + 1) + steps[:, 0]) * (STEPS + 1) + steps[:, 1]


def _vertex_keys(patch: Ints, steps: Ints, seams: Seams) -> Ints:
    """Equal for points of different patches that are one point of the surface."""
    on_rim, end = steps % STEPS == 0, steps // STEPS
    direction = on_rim[:, 0].astype(int)
    rows = np.arange(len(patch))
    side = patch, direction, end[rows, 1 - direction]
    along = np.where(seams.backwards[side], STEPS - steps[rows, direction], steps[rows, direction])
    at_corner = on_rim.all(axis=1) | (on_rim.any(axis=1) & seams.collapsed[side])
    # The last factor keeps corners, points of edges and inner points apart.
    return np.select(
        [at_corner, on_rim.any(axis=1)],
        [
            seams.corners[patch, end[:, 0], end[:, 1]] * 3,
            (seams.edges[side] * STEPS + along) * 3 + 1,
        ],
        _inner_keys(patch, steps) * 3 + 2,
    )


def _cuts_first_diagonal(points: Floats) -> Flags:
    """Whether triangles cut from u = w = 0 to u = w = 1 follow a piece better than the others."""
    corners = points[:, [0, 3, 3, 0], [0, 0, 3, 3]]
    sides = np.roll(corners, -1, axis=1) - corners
    ears = unit(np.cross(np.roll(sides, 1, axis=1), sides))
    middle = np.arange(len(points)), np.full(len(points), 0.5), np.full(len(points), 0.5)
    true = unit(
        np.cross(bezier.evaluate(points, *middle, (1, 0)), bezier.evaluate(points, *middle, (0, 1)))
    )
    agreement = (ears * true[:, None]).sum(axis=2)
    gain = agreement[:, 1::2].min(axis=1) - agreement[:, ::2].min(axis=1)
    diagonals = lengths_of(corners[:, 2:] - corners[:, :2])
    return np.where(np.abs(gain) > 1e-9, gain > 0, diagonals[:, 0] <= diagonals[:, 1] * (1 + 1e-9))


def _zipped(points: Floats, side_sizes: Ints, from_second_corner: Flags) -> Ints:
    """Triangles, as positions in the rims, that zip each rim up from a corner to its opposite.

    The two halves of the rim never share a side, so no triangle lies along one.
    """
    sizes = side_sizes.sum(axis=1)
    offsets, every = offsets_of(sizes)[:-1], np.arange(len(sizes))
    start = np.where(from_second_corner, side_sizes[:, 0], 0)
    opposite = side_sizes[:, 1] + np.where(from_second_corner, side_sizes[:, 2], side_sizes[:, 0])

    def at(piece: Ints, position: Ints | int) -> Ints:
        return offsets[piece] + (start[piece] + position) % sizes[piece]

    # Each link of the rim that touches neither of the two corners is the base of one triangle.
    piece, link = owners_of(sizes - 4), ranges(np.ones_like(sizes), sizes - 4)
    ahead = link < opposite[piece] - 1
    link = np.where(ahead, link, link + 2)
    axis = points[at(piece, opposite[piece])] - points[at(piece, 0)]
    reach = ((points[at(piece, link)] + points[at(piece, link + 1)]) * axis).sum(axis=1)
    ahead = ahead[np.lexsort((reach, piece))]
    earlier: Ints = np.cumsum(ahead) - ahead
    first = offsets_of(sizes - 4)[piece]
    gone_ahead: Ints = earlier - earlier[first]
    left, right = 1 + gone_ahead, -1 - (np.arange(len(piece)) - first - gone_ahead)
    middle = np.where(ahead, left + 1, right - 1)
    triangles = [
        np.stack([at(every, 0), at(every, 1), at(every, -1)], axis=1),
        np.stack([at(piece, left), at(piece, middle), at(piece, right)], axis=1),
        np.stack([at(every, opposite + step) for step in (-1, 0, 1)], axis=1),
    ]
    return np.concatenate(triangles)[np.argsort(np.r_[every, piece, every], kind="stable")]
