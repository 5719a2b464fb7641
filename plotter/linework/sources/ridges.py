"""Ridges and valleys: where the surface bends more sharply than on either side.

No winding is trusted, so a ridge is what bulges towards the eye, and a valley what sinks from it.
"""

from collections.abc import Iterator

import numpy as np

from plotter.linework.shape_lines import relief_of, to_eye, zeros_of
from plotter.linework.stage import Lines, Stage

LEAST_CURVATURE = 0.015  # in units of the relief's scale
OVER_TEXTURE = 2.2
ALWAYS = 0.7  # of the strongest curvature: a line, even where the whole surface is such waves
WIDEST = 25.0  # in scales: a peak of curvature that is broader, as on a cylinder, is no line


def lines(stage: Stage) -> Iterator[Lines]:
    if not len(stage.mesh.faces) or not len(relief_of(stage).skin.points):
        return
    relief = relief_of(stage)
    skin = relief.skin
    curvatures, ways = relief.principal(relief.bending)
    is_front = np.einsum("ni,ni->n", relief.normals, to_eye(stage)) > 0
    strongest = relief.exceeded_on(0.005, np.abs(curvatures).max(axis=1))
    least = np.minimum(OVER_TEXTURE * relief.texture, ALWAYS * strongest)
    least = np.maximum(least, LEAST_CURVATURE / relief.scale)
    found = []
    for column, sign in enumerate((1, -1)):  # bulges of the skin's front, and then of its back
        bends, across = sign * curvatures[:, column], ways[:, column]
        gradients = relief.blur(skin.gradient(bends))
        peaks = -np.einsum("ni,nij,nj->n", across, skin.gradient(gradients), across)
        sharpness = peaks * (WIDEST * relief.scale) ** 2 / np.maximum(bends, least)
        strengths = np.minimum(bends / least, sharpness)
        strengths *= bends > np.abs(curvatures[:, 1 - column])
        rows = np.flatnonzero((strengths[skin.triangles] > 0).all(axis=1))
        points = skin.triangles[rows]
        # A direction across the line has no sense of its own, so each triangle chooses one.
        senses = np.sign(np.einsum("nki,ni->nk", across[points], across[points[:, 0]]))
        slopes = np.einsum("ni,ni->n", gradients, across)[points] * senses
        found.append((rows, slopes, strengths[points], is_front[points[:, 0]] == (sign > 0)))
    rows, slopes, strengths, is_ridge = map(np.concatenate, zip(*found, strict=True))
    for kind, own in (("ridges", is_ridge), ("valleys", ~is_ridge)):
        if kind in stage.style.lines:
            yield zeros_of(stage, kind, rows[own], slopes[own], strengths[own])
