"""Automatic fairing: the least variation of curvature that a tolerance allows.

Each control vertex moves along a given direction, by no more than the tolerance. The surface is a
weighted mean of the vertices, so none of it moves farther. Variation counts by its size, and not
its square: wiggles go, while the quick but steady turn of a bilge costs nothing more.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from plotter.base import progress
from plotter.base.arrays import Flags, Floats, lengths_of, unit
from plotter.errors import MasklineError
from plotter.splines.knots import basis, creases, greville, within_spans
from plotter.splines.spline import SplineSurface

_SAMPLES = (0.25, 0.75)  # of each span
_ROUNDS, _RELUCTANCE, _GENTLE = 150, 0.02, 0.05  # the last two in tolerances
_TANGENT = np.cos(np.radians(2))


def least_rough(
    surface: SplineSurface, within: float, directions: Floats, fixed: Flags, walls: Floats
) -> SplineSurface:
    """Vertices move along unit `directions`, unless `fixed`, and stay in the (2, 3) box `walls`.

    Corners stay sharp. What lies in the plane y = 0, of symmetry, is no part of the shape.
    """
    if not 0 < within < np.inf:
        raise MasklineError(f"the distance to fair within must be above 0, not {within:g}")
    ties, fixed = _ties(surface, fixed)
    directions = np.where(fixed[..., None], 0, directions)
    moves = [ties @ sparse.diags_array(directions[..., k].ravel()) for k in range(3)]
    variations, slopes = _variations(surface)
    effects = sum(slope @ move for slope, move in zip(slopes, moves, strict=True))
    low, high = _room(surface.net, directions, within, walls)
    with progress.stage("Fairing"):
        steps = within * _least_variation(effects, variations / within, low, high)
    shift = np.stack([move @ steps for move in moves], axis=-1).reshape(surface.net.shape)
    # The effects hold only for small moves, so a bold tolerance may be better not used in full.
    nets = [np.clip(surface.net + share * shift, *walls) for share in (0, 0.3, 1)]
    return min(map(surface.with_net, nets), key=roughness)


def roughness(surface: SplineSurface) -> float:
    """The total variation of curvature along u and v, each times its span squared."""
    return float(np.abs(_variations(surface)[0]).sum())


def _variations(surface: SplineSurface) -> tuple[Floats, list[sparse.csr_array]]:
    """Changes of normal curvature between samples; and their slopes in the net's x, y and z."""
    knots = surface.u_knots, surface.v_knots
    at = within_spans(knots[0], _SAMPLES), within_spans(knots[1], _SAMPLES)
    tangents = surface.grid(*at, (1, 0)), surface.grid(*at, (0, 1))
    crossed = np.cross(*tangents)
    real = lengths_of(crossed) > 1e-9 * lengths_of(crossed).max()
    real &= surface.grid(*at)[..., 1] > 0
    normals, parts = unit(crossed).reshape(-1, 3), list[list[sparse.csr_array]]()
    for way in (0, 1):
        speeds = np.where(real, lengths_of(tangents[way]), 1)
        spans = speeds * np.expand_dims(np.repeat(np.diff(np.unique(knots[way])), 2), 1 - way)
        bases = [sparse.csr_array(basis(knots[k], at[k], 2 * (k == way))) for k in (0, 1)]
        bending = sparse.diags_array(speeds.ravel() ** -2) @ sparse.kron(*bases, format="csr")
        changes = sparse.vstack(
            [_changes(k, at[k], creases(knots[k]), spans, real) for k in (0, 1)]
        )
        parts.append([changes @ sparse.diags_array(normals[:, k]) @ bending for k in range(3)])
    slopes = [sparse.vstack(own, format="csr") for own in zip(*parts, strict=True)]
    return np.sum([slopes[k] @ surface.net[..., k].ravel() for k in range(3)], axis=0), slopes


def _changes(
    axis: int, at: Floats, corners: Floats, spans: Floats, real: Flags
) -> sparse.csr_array:
    """Differences between samples that are neighbours along an axis, but not across a knuckle."""
    numbers = np.moveaxis(np.arange(real.size).reshape(real.shape), axis, 0)
    unbroken = np.diff(np.searchsorted(corners, at)) == 0
    one, other = numbers[:-1][unbroken].ravel(), numbers[1:][unbroken].ravel()
    weights = np.minimum(spans.flat[one], spans.flat[other]) ** 2 * (
        real.flat[one] & real.flat[other]
    )
    picks = sparse.eye_array(real.size, format="csr")
    return sparse.diags_array(weights) @ (picks[other] - picks[one])


def in_flats(surface: SplineSurface) -> Flags:
    """The vertices that shape a flat patch, or a stretch of u in which y and z do not change."""
    nets = surface.bezier_nets()
    points = nets.reshape(*nets.shape[:2], 16, 3)
    thickness = np.linalg.svd(points - points.mean(axis=2, keepdims=True), compute_uv=False)
    flat = thickness[..., 2] <= 1e-9 * thickness[..., 0]
    flat |= (np.ptp(nets[..., 1:], axis=2) <= 1e-12 * np.ptp(nets)).all(axis=(1, 2, 3))[:, None]
    u, v = (basis(own, within_spans(own, [0.5])) for own in (surface.u_knots, surface.v_knots))
    return u.T @ flat @ v > 0


def _ties(surface: SplineSurface, fixed: Flags) -> tuple[sparse.csr_array, Flags]:
    """Where a triple knot makes no corner, its vertex follows its neighbours, lest it make one."""
    net, fixed = surface.net, fixed.copy()
    ties = sparse.eye_array(fixed.size, format="lil")
    numbers = np.arange(fixed.size).reshape(fixed.shape)
    for knot in creases(surface.v_knots):
        j = int(np.abs(greville(surface.v_knots) - knot).argmin())
        before, after = net[:, j] - net[:, j - 1], net[:, j + 1] - net[:, j]
        smooth = np.vecdot(unit(before), unit(after)) > _TANGENT
        fixed[smooth & fixed[:, j], j - 1 : j + 2] = True
        for i in np.flatnonzero(smooth):
            share = lengths_of(before[i]) / (lengths_of(before[i]) + lengths_of(after[i]))
            ties[numbers[i, j], numbers[i, j - 1 : j + 2]] = 1 - share, 0, share
    return ties.tocsr(), fixed


def _room(net: Floats, directions: Floats, within: float, walls: Floats) -> tuple[Floats, Floats]:
    """How far each vertex may go, in tolerances, before it meets a wall."""
    with np.errstate(divide="ignore", invalid="ignore"):
        reach = np.sort((walls[:, None, None] - net) / (directions * within), axis=0)
    low = np.where(directions != 0, reach[0], -1).max(axis=-1)
    high = np.where(directions != 0, reach[1], 1).min(axis=-1)
    return np.clip(low, -1, 0).ravel(), np.clip(high, 0, 1).ravel()


def _least_variation(
    effects: sparse.csr_array, variations: Floats, low: Floats, high: Floats
) -> Floats:
    """Minimises Σ huber(variations + effects · steps) + reluctance · |steps|² / 2, by ADMM."""
    stiffness = (effects.T @ effects).tocsc()
    springs = np.maximum(0.05 * stiffness.diagonal(), 1)
    solve = splu(stiffness + sparse.diags_array(springs + _RELUCTANCE, format="csc")).solve
    left, left_error = variations, np.zeros_like(variations)
    allowed, allowed_error = np.zeros_like(low), np.zeros_like(low)
    for _ in range(_ROUNDS):
        pull = effects.T @ (left - left_error - variations) + springs * (allowed - allowed_error)
        steps = solve(pull)
        wanted = variations + effects @ steps + left_error
        left_error = np.clip(wanted / 2, -_GENTLE, _GENTLE)
        left = wanted - left_error
        allowed = np.clip(steps + allowed_error, low, high)
        allowed_error += steps - allowed
    return allowed
