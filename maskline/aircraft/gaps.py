"""Where two open edges of the skin run side by side, and were meant to meet."""

from dataclasses import dataclass

import numpy as np

from maskline.aircraft.airframe import Airframe
from plotter.base.arrays import Floats, Ints, dots, unit
from plotter.base.segments import distances_from, share_along
from plotter.surfaces import Surface
from plotter.surfaces.seams import Seams

NARROWEST, WIDEST = 1e-4, 1e-2  # of the diagonal: less is rounding, and more is an opening
_SAMPLES = 16  # along each patch's side
_NEIGHBOURS = 64


@dataclass(frozen=True)
class Gap:
    components: tuple[str, str]
    width: float  # the greatest
    position: tuple[float, float, float]  # where it is greatest


@dataclass(frozen=True, eq=False)
class _Rims:
    """Short pieces of the sides that no other patch shares."""

    starts: Floats  # (n, 3)
    chords: Floats  # (n, 3)
    outward: Floats  # (n, 3): in the skin, across the side
    patches: Ints  # (n,)
    rims: Ints  # (n,): which side of which net

    @classmethod
    def of(cls, surface: Surface) -> "_Rims":
        patch, direction, end = np.nonzero(Seams.of(surface).open_sides)
        along = np.linspace(0, 1, _SAMPLES + 1)

        def points(across: Floats) -> Floats:
            is_w = direction[:, None] == 1
            u, w = np.where(is_w, across[:, None], along), np.where(is_w, along, across[:, None])
            return surface.points(patch[:, None], u, w)

        edge, within = points(end.astype(float)), points(np.abs(end - 0.1))
        chords, away = np.diff(edge, axis=1), (edge - within)[:, 1:] + (edge - within)[:, :-1]
        outward = unit(np.cross(np.cross(chords, away), chords))
        net = np.repeat(np.arange(len(surface.net_shapes)), surface.net_shapes.prod(axis=1))[patch]
        starts, chords, outward = (part.reshape(-1, 3) for part in (edge[:, :-1], chords, outward))
        rims = 4 * net + 2 * direction + end
        return cls(starts, chords, outward, np.repeat(patch, _SAMPLES), np.repeat(rims, _SAMPLES))


def find_gaps(airframe: Airframe) -> list[Gap]:
    """One for each pair of components, the widest first. An open tip or half model is no gap."""
    from scipy.spatial import KDTree

    surface = airframe.surface
    rims = _Rims.of(surface)
    if not len(rims.starts):
        return []
    middles = rims.starts + rims.chords / 2
    widths, others = np.full(len(middles), np.inf), np.zeros(len(middles), int)
    nearest = KDTree(middles).query(middles, [*range(1, min(_NEIGHBOURS, len(middles)) + 1)])[1]
    for other in nearest.T:
        chords, reach = rims.chords[other], middles - rims.starts[other]
        shares, apart = share_along(reach, chords), distances_from(reach, chords)
        is_abreast = (np.abs(shares - 0.5) < 0.6) & (rims.rims[other] != rims.rims)
        is_alongside = np.abs(dots(unit(chords), unit(rims.chords))) > 0.9
        # The sides of an open tip look the same way, and those of a strip away from each other.
        is_facing = dots(rims.outward, rims.outward[other]) < 0.7
        is_facing &= (rims.patches[other] != rims.patches) & (
            dots(reach - shares[:, None] * chords, rims.outward - rims.outward[other]) < 1.5 * apart
        )
        is_nearer = is_abreast & is_alongside & is_facing & (apart < widths)
        widths[is_nearer], others[is_nearer] = apart[is_nearer], other[is_nearer]
    sides = widths.reshape(-1, _SAMPLES)
    is_gap = np.repeat((sides < WIDEST * surface.diagonal).mean(axis=1) > 0.9, _SAMPLES)
    is_gap &= (NARROWEST * surface.diagonal < widths) & (widths < WIDEST * surface.diagonal)
    owners, gaps = surface.patch_objects[rims.patches], dict[tuple[int, ...], Gap]()
    for row in np.flatnonzero(is_gap)[np.argsort(-widths[is_gap], kind="stable")]:
        pair = tuple(sorted((int(owners[row]), int(owners[others[row]]))))
        if pair not in gaps:
            names = surface.object_names[pair[0]], surface.object_names[pair[1]]
            gaps[pair] = Gap(names, float(widths[row]), tuple(middles[row].tolist()))
    return list(gaps.values())
