"""Which CAD faces are planes and cylinders. Those that a file stores as splines are fitted."""

from collections.abc import Sequence

import numpy as np

from legacy_inputs.meshes.gltf_data import Entry
from plotter.base.arrays import Floats, Ints, offsets_of
from plotter.base.rounding import SINGLE_STEP
from plotter.cad_faces import CYLINDER, OTHER, PLANE, CadFaces

_MM = 1000.0  # in cascadio's metre
_FLAT = 1e-6  # radians
_ROUND = 2e-4  # of the radius: a spline that stands for a cylinder is no nearer to it
_LEAST_ARC = 0.02  # radians: less does not show a radius

Fit = tuple[int, Floats, Floats, float]  # kind, origin, axis, radius
_UNKNOWN: Fit = (OTHER, np.zeros(3), np.array([0.0, 0.0, 1.0]), 0.0)


def cad_faces(
    stated: Sequence[Entry | None], numbers: Ints, triangles: Ints, points: Floats, normals: Floats
) -> CadFaces:
    """`stated` is what cascadio says of each face, and `numbers` the face of each triangle."""
    counts = np.bincount(numbers, minlength=len(stated))
    in_order, starts, fits = triangles[np.argsort(numbers)], offsets_of(counts), []
    for number, count in enumerate(counts):
        face = stated[number] if number < len(stated) else None
        own = np.unique(in_order[starts[number] : starts[number + 1]])
        fit = _as_stated(face) if face else None
        if count and not (fit and _holds(fit, points[own])):
            fit = _fitted(points[own], normals[own])
        fits.append(fit or _UNKNOWN)
    kinds, origins, axes, radii = map(np.array, zip(*fits, strict=True))
    return CadFaces(numbers, kinds, origins, axes, radii)


def _holds(fit: Fit, points: Floats) -> bool:
    """What is stated is not always in the mesh's own unit and place."""
    kind, origin, axis, radius = fit
    if kind == CYLINDER:
        misses = np.linalg.norm(np.cross(points - origin, axis), axis=1) - radius
    else:
        misses = (points - origin) @ axis * (kind == PLANE)
    return bool(np.abs(misses).max() <= 0.01 * np.ptp(points, axis=0).max())


def _as_stated(face: Entry) -> Fit:
    if face.get("type") == "plane":
        return PLANE, np.multiply(face["origin"], _MM), np.array(face["normal"]), 0.0
    if face.get("type") == "cylinder":
        radius = round(face["radius"] * _MM, 9)
        return CYLINDER, np.multiply(face["origin"], _MM), np.array(face["axis"]), radius
    return _UNKNOWN


def _fitted(points: Floats, normals: Floats) -> Fit:
    middle = points.mean(axis=0)
    if np.abs(normals - normals[0]).max() < _FLAT:
        is_flat = np.abs((points - middle) @ normals[0]).max() <= _FLAT * np.abs(points).max()
        return (PLANE, middle, normals[0], 0.0) if is_flat else _UNKNOWN
    frame = np.linalg.eigh(normals.T @ normals)[1]
    axis, across = frame[:, 0], frame[:, 1:]
    if np.abs(normals @ axis).max() > 5 * _ROUND:
        return _UNKNOWN
    flat = (points - middle) @ across
    terms = np.column_stack([2 * flat, np.ones(len(flat))])
    centre = np.linalg.lstsq(terms, (flat**2).sum(axis=1))[0][:2]
    spokes = flat - centre
    lengths = np.linalg.norm(spokes, axis=1)
    radius, ways = float(lengths.mean()), normals @ across
    askew = np.abs(spokes[:, 0] * ways[:, 1] - spokes[:, 1] * ways[:, 0]).max()
    if not (np.ptp(lengths) < 2 * _ROUND * radius and askew < 20 * _ROUND * radius):
        return _UNKNOWN
    if (chord := float(np.linalg.norm(np.ptp(flat, axis=0)))) < _LEAST_ARC * radius:
        return _UNKNOWN
    # Digits beyond the spline's own error are noise, and would show in a dimension.
    noise = max(float(np.ptp(lengths)), SINGLE_STEP * float(np.abs(points).max()))
    noise = min(noise * 2 * (2 * radius / chord) ** 2, _ROUND * radius)  # more, on a short arc
    rounded = (round(radius, digits) for digits in range(16))
    radius = next((one for one in rounded if abs(one - radius) <= noise), radius)
    return CYLINDER, middle + across @ centre, axis, radius
