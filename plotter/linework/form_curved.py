"""Strokes that wrap round a curved surface, the way that it bends most; and then across those."""

from collections.abc import Iterator

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, owners_of, unit
from plotter.errors import MasklineError
from plotter.exact.camera import heights_above
from plotter.linework import streamlines as lines
from plotter.linework.hatching import FORWARDS, TONES, spacing_of
from plotter.linework.lighting import darkness
from plotter.linework.shape_lines import relief_of
from plotter.linework.stage import Stage

BREADTHS = 3.5, 20.0  # in the relief's scales: strokes follow the large forms, and not the texture
LEVEL = 0.25  # the pull towards level strokes, which decides where the surface does not
MOST_STEPS = 30_000_000
MOST_SEEDS = 20_000  # in one triangle


def curved_strokes(stage: Stage, is_curved: Flags) -> Iterator[tuple[Floats, float]]:
    """On these faces: (n, 2, 3) segments in the order of their strokes, for each darkness."""
    relief, camera, spacing = relief_of(stage), stage.camera, spacing_of(stage)
    skin = relief.skin
    screen, step = camera.on_screen(skin.points), lines.STEP * spacing
    corners = screen[skin.triangles]
    turns = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    is_used = is_curved[skin.faces] & (turns[:, 2] != 0)
    for wall in [
        *camera.walls(),
        *(cut.plane for cut in (stage.section.cuts if stage.section else ())),
    ]:
        is_used &= (heights_above(wall, skin.points) > 0)[skin.triangles].any(axis=1)
    if camera.eye[3]:
        is_ahead = camera.to_eye(skin.points) @ camera.axes[2] > camera.near
        is_used &= is_ahead[skin.triangles].all(axis=1)
    if not is_used.any():
        return

    # A stroke ends where the surface turns out of sight.
    is_back = turns[:, 2] < 0
    goes_on = (skin.neighbours >= 0) & is_used[skin.neighbours]
    goes_on &= is_back[skin.neighbours] == is_back[:, None]
    neighbours, triangles = np.where(goes_on, skin.neighbours, lines.NONE), skin.triangles.copy()
    triangles[is_back] = triangles[is_back, ::-1]
    neighbours[is_back] = neighbours[is_back][:, [1, 0, 2]]
    slopes = -turns[:, :2] / np.where(is_used, turns[:, 2], 1.0)[:, None]
    frame = (
        (np.reshape(stage.frame, (2, 2)) - camera.picture_origin) / camera.picture_scale
    ).ravel()
    frame += np.array([-step, -step, step, step])
    areas = np.abs(turns[:, 2]) / 2 * is_used
    steps = np.minimum(areas, np.prod(frame[2:] - frame[:2])).sum() / spacing / step
    if not steps < MOST_STEPS:
        raise MasklineError("shading so fine takes too many strokes: give a wider --hatch-spacing")

    dark = darkness(stage, skin.points, relief.normals)
    seeds, hosts = _seeds(corners, dark[skin.triangles], areas / (2 * spacing) ** 2)
    for ways, tones in zip(_ways(stage), TONES["cross"], strict=True):
        headings = unit(camera.on_screen(skin.points + step * ways)[:, :2] - screen[:, :2])
        headings[headings @ FORWARDS < 0] *= -1
        points = np.column_stack([screen, dark, headings])
        sheets = 2 * skin.patches + is_back
        field = lines.Field(points, triangles, neighbours, sheets, slopes, tuple(frame), step)
        needed = sorted(set(tones))
        spacings = [(spacing * 2**n, least) for n, least in enumerate(reversed(needed))][::-1]
        room = int(steps + 4 * np.sqrt(steps * is_used.sum())) + 1000
        found = lines.streamlines(field, seeds, hosts, spacings, room)
        yield from zip(map(camera.in_space, found), needed, strict=True)


def _ways(stage: Stage) -> Floats:
    """(2, n_points, 3). The square of the bending does not depend on which side is out."""
    relief = relief_of(stage)
    blur, broad_blur = map(relief.blur_of, BREADTHS)
    squares = relief.bending @ relief.bending
    values, ways = relief.principal(blur(squares / (np.sqrt(_trace(squares)) + 1e-9)))
    clarity = (values[:, 0] - values[:, 1]) / (values.sum(axis=1) + 1e-9)
    # The sharper bend changes from one principal direction to the other, as down a vase. Strokes
    # keep to the one that prevails far around.
    level = _dyads(np.cross(relief.normals, stage.upward))
    level /= _trace(level) + 0.003
    guide = broad_blur(clarity[:, None, None] * _dyads(ways[:, 0])) + LEVEL * level
    agreement = np.einsum("nki,nij,nkj->nk", ways, guide, ways) @ (1, -1)
    chosen = (clarity * agreement)[:, None, None] * (_dyads(ways[:, 0]) - _dyads(ways[:, 1]))
    return relief.principal(blur(chosen) + LEVEL * guide)[1].transpose(1, 0, 2)


def _dyads(vectors: Floats) -> Floats:
    return vectors[:, :, None] * vectors[:, None, :]


def _trace(tensors: Floats) -> Floats:
    return np.trace(tensors, axis1=1, axis2=2)[:, None, None]


def _seeds(corners: Floats, dark: Floats, shares: Floats) -> tuple[Floats, Ints]:
    """So many places in each triangle, the darkest first; and their triangles."""
    totals = np.cumsum(np.minimum(shares, MOST_SEEDS)).astype(np.int64)
    hosts = owners_of(np.diff(totals, prepend=0))
    cuts = np.sort(np.arange(1, len(hosts) + 1)[:, None] * (0.7548776662, 0.5698402910) % 1, axis=1)
    weights = np.diff(cuts, prepend=0, append=1, axis=1)
    order = np.argsort(-(weights * dark[hosts]).sum(axis=1), kind="stable")
    return np.einsum("nk,nki->ni", weights, corners[hosts, :, :2])[order], hosts[order]
