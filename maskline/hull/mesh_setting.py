"""Setting a mesh up as a hull: along x, with y across and z up, wound outward, and with lids."""

from dataclasses import dataclass, replace

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.union_find import groups_of
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.surfaces.seams import same_points
from plotter.topology import triangulate

UPWARD = ("x", "-x", "y", "-y", "z", "-z")
_WELD, _LOPSIDED = 2e-6, 2e-3  # of the size


@dataclass(frozen=True, eq=False)
class SetMesh:
    points: Floats  # (n, 3)
    triangles: Ints  # (m, 3)
    lids: Ints  # (k, 3): fans that close the openings
    rim: Ints  # (j, 2): the edges of the openings that are not under water anyhow
    shared: Ints  # (e, 2): the edges that two triangles share
    neighbours: Ints  # (e, 2): those triangles
    notes: tuple[str, ...] = ()


def set_up(model: Model, upward: str | None, scale: float = 1.0) -> SetMesh:
    if upward not in (None, *UPWARD):
        raise MasklineError(f"upward is one of {', '.join(UPWARD)}, not {upward!r}")
    if not len(model.faces):
        raise MasklineError("the model has no faces, so it cannot float")
    corners = model.vertices[model.faces.indices[triangulate(model)[0]]] * scale
    sizes = np.ptp(corners, axis=(0, 1)) if len(corners) else np.zeros(3)
    if not sizes.min() > 1e-5 * sizes.max():
        raise MasklineError("a hull must have length, breadth and depth")
    along, across, up = _axes(corners, sizes, upward)
    corners, notes = _centred(corners[..., [along, across, up]])
    mesh = _closed(corners)
    way = "-" if (upward.startswith("-") if upward else _is_keel_up(mesh)) else ""
    if way:
        mesh = _closed(corners * (1, 1, -1) + 0.0)
    if (along, way, up) != (0, "", 2) and not upward:
        notes.append(
            f"by its shape, the hull is taken to lie along {'xyz'[along]} with {way}{'xyz'[up]} "
            "up; if it does not, give --upward"
        )
    if _is_hollow(mesh):
        notes.append("it has an inner skin, so only its planking displaces: give the outside alone")
    return replace(mesh, notes=(*notes, *mesh.notes))


def _lopsidedness(corners: Floats) -> Floats:
    """For each axis, how far the skin is from its own mirror image, as a share of its size."""
    low, sizes = corners.min(axis=(0, 1)), np.ptp(corners, axis=(0, 1))
    areas = np.linalg.norm(np.cross(*np.diff(corners, axis=1).swapaxes(0, 1)), axis=1)
    middles = (corners.mean(axis=1) - low) / sizes - 0.5
    return np.abs(areas @ middles) / areas.sum()


def _axes(corners: Floats, sizes: Floats, upward: str | None) -> tuple[int, int, int]:
    """A hull is longest along itself, and is its own mirror image across."""
    is_even = _lopsidedness(corners) < _LOPSIDED
    if upward:
        up = "xyz".index(upward[-1])
        along, across = sorted(
            {0, 1, 2} - {up}, key=lambda k: (is_even[k], -sizes[k] * (1 + 1e-6 * (k == 0)))
        )
        return (along, across, up) if sizes[along] > sizes[across] / 2 else (across, along, up)
    along = int((sizes * (1 + 1e-6, 1, 1)).argmax())
    if (
        along == 1
        and is_even[1]
        and not is_even[0]
        and sizes[0] > sizes[1] / 2
        and sizes[0] > sizes[2]
    ):
        along = 0
    across, up = sorted({0, 1, 2} - {along})
    if is_even[up] and not is_even[across] and not _is_open_half(corners, across, up):
        across, up = up, across
    return along, across, up


def _is_half(y: Floats) -> bool:
    return bool(min(abs(y.min()), abs(y.max())) < 1e-4 * np.ptp(y))


def _is_open_half(corners: Floats, across: int, up: int) -> bool:
    """Whether it stops at the plane where that axis is 0, over its whole depth, with no wall."""
    y, z = corners[..., across], corners[..., up]
    is_on_plane = np.abs(y) < 1e-4 * np.ptp(y)
    if not _is_half(y) or is_on_plane.all(axis=1).any():
        return False
    return bool(np.ptp(z[is_on_plane]) > 0.9 * np.ptp(z))


def _centred(corners: Floats) -> tuple[Floats, list[str]]:
    """Both sides, with the centre plane at y = 0."""
    y, notes = corners[..., 1], []
    is_on_plane = np.abs(y) < 1e-4 * np.ptp(y)
    is_lopsided = _lopsidedness(corners)[1] > _LOPSIDED
    if is_lopsided and _is_half(y):
        half = np.where(is_on_plane[..., None], corners * (1, 0, 1), corners)
        half = half[~is_on_plane.all(axis=1)]
        return np.r_[half, half[:, ::-1] * (1, -1, 1)] + 0.0, [
            "it is one side of a hull, and the other is taken to be its mirror image"
        ]
    middle = (y.min() + y.max()) / 2
    if abs(middle) > 1e-4 * np.ptp(y):
        corners = corners - (0, middle, 0)
        notes.append(f"half-breadths are measured from its centre plane, which is at {middle:.6g}")
    if is_lopsided:
        notes.append(
            "its sides differ: it floats as it is, but the lines and offsets are one side's"
        )
    return corners, notes


def _closed(corners: Floats) -> SetMesh:
    flat, size = corners.reshape(-1, 3), float(np.ptp(corners, axis=(0, 1)).max())
    _, firsts, numbers = np.unique(same_points(flat, _WELD * size), True, True)
    points, triangles = flat[firsts], numbers.reshape(-1, 3)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    triangles = triangles[np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)[1]]
    pairs, lone = _mates(triangles)
    triangles, shells = _wound_alike(triangles, pairs)
    pairs, lone = _mates(triangles)
    sides = _sides(triangles)
    rim = sides[lone]
    _, loops = np.unique(groups_of(rim, len(points))[rim[:, 0]], return_inverse=True)
    centres = np.array([np.bincount(loops, own) for own in points[rim[:, 0]].T]).T
    lids = np.c_[rim[:, ::-1], len(points) + loops]
    points = np.r_[points, centres / np.bincount(loops)[:, None]]
    every, owners = np.r_[triangles, lids], np.r_[shells, shells[lone // 3]]
    a, b, c = (points[every] - points.mean(axis=0)).swapaxes(0, 1)
    is_inward = (np.bincount(owners, np.vecdot(a, np.cross(b, c))) < 0)[owners]
    every[is_inward] = every[is_inward, ::-1]
    # A crack bounds no area, and a hole is lidded under water: the sheer is the highest opening.
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)[len(triangles) :]
    is_open = np.bincount(loops, areas) > 1e-6 * size**2
    heights = points[len(points) - len(is_open) :, 2]
    is_hatch = is_open & (heights > points[:, 2].min() + 0.6 * np.ptp(points[:, 2]))
    notes = _doubts(points, triangles, shells)
    if holes := int((is_open & ~is_hatch).sum()):
        notes.append(
            f"it has {holes} opening{'s' * (holes > 1)} low down, which lids are taken to close"
        )
    parts = every[: len(triangles)], every[len(triangles) :], rim[is_hatch[loops]]
    return SetMesh(points, *parts, sides[pairs[:, 0]], pairs // 3, tuple(notes))


def _sides(triangles: Ints) -> Ints:
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1).reshape(-1, 2)


def _mates(triangles: Ints) -> tuple[Ints, Ints]:
    """The (n, 2) sides that make an edge between them alone, and the sides that have no mate."""
    keys = np.sort(_sides(triangles), axis=1) @ (triangles.max() + 1, 1)
    _, edges, counts = np.unique(keys, return_inverse=True, return_counts=True)
    mated = np.flatnonzero(counts[edges] == 2)
    return mated[np.argsort(edges[mated])].reshape(-1, 2), np.flatnonzero(counts[edges] == 1)


def _wound_alike(triangles: Ints, pairs: Ints) -> tuple[Ints, Ints]:
    """The triangles, turned to agree with their neighbours; and the shell that each is part of."""
    starts = _sides(triangles)[pairs, 0]
    links = 2 * (pairs // 3) + np.outer(starts[:, 0] == starts[:, 1], [0, 1])
    groups = groups_of(np.r_[links, links ^ 1], 2 * len(triangles)).reshape(-1, 2)
    turned = np.where(groups[:, :1] > groups[:, 1:], triangles[:, ::-1], triangles)
    return turned, np.unique(groups.min(axis=1), return_inverse=True)[1]


def _doubts(points: Floats, triangles: Ints, shells: Ints) -> list[str]:
    boxes = [points[triangles[shells == n]] for n in np.argsort(-np.bincount(shells))[:50]]
    low, high = np.array([(own.min(axis=(0, 1)), own.max(axis=(0, 1))) for own in boxes]).swapaxes(
        0, 1
    )
    overlaps = (np.minimum(high, high[:, None]) > np.maximum(low, low[:, None])).all(axis=2)
    if not np.triu(overlaps, 1).any():
        return []
    return [
        f"it has {shells.max() + 1:,} separate shells, and what they share is counted twice: "
        "join them, or keep the hull alone with maskline mesh --only"
    ]


def _is_hollow(mesh: SetMesh) -> bool:
    """An open boat's floor faces up, and lies almost on its bottom."""
    a, b, c = mesh.points[np.r_[mesh.triangles, mesh.lids]].swapaxes(0, 1)
    lifts, heights = np.cross(b - a, c - a)[:, 2], (a + b + c)[:, 2] / 3
    thickness = lifts @ heights / lifts[lifts > 0].sum()
    floor = np.average(heights, weights=lifts.clip(0)) - mesh.points[:, 2].min()
    return bool(thickness < 0.15 * np.ptp(heights) and thickness < 0.6 * floor)


def _is_keel_up(mesh: SetMesh) -> bool:
    """A deck, or the opening that stands for it, is flatter than a bottom."""
    a, b, c = mesh.points[np.r_[mesh.triangles, mesh.lids]].swapaxes(0, 1)
    areas = np.cross(b - a, c - a)
    level = areas[:, 2] / np.maximum(np.linalg.norm(areas, axis=1), 1e-300)
    flats = (
        np.abs(areas[:, 2]) * level**20 * np.where(np.arange(len(a)) < len(mesh.triangles), 1, 2)
    )
    return bool(flats[level < 0].sum() > 1.15 * flats[level > 0].sum())
