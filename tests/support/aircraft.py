"""Shapes whose answers are known, and a check on the joins between patches."""

import numpy as np

from legacy_inputs.source import Source
from maskline.aircraft.airframe import load_airframe
from plotter.surfaces.seams import Seams
from tests.support.folders import EXAMPLES

PETREL, WRINKLED = EXAMPLES / "petrel.loft", EXAMPLES / "petrel-wrinkled.loft"


def airframe_of(text, **keywords):
    return load_airframe(Source("a.loft", f"maskline-loft 1\n{text}".encode()), **keywords)


def box_text(name, low, high):
    (x0, y0, z0), (x1, y1, z1) = low, high
    ring = "".join(f"{y} {z} corner\n" for y, z in ((y0, z0), (y1, z0), (y1, z1), (y0, z1)))
    return f"component {name} closed\nsection x {x0}\n{ring}section x {x1}\n{ring}"


def revolved(x, radii, count=13, degrees=180):
    """(stations, count, 3), from the top towards +y."""
    angles, radii = np.radians(np.linspace(0, degrees, count)), np.asarray(radii)[:, None]
    sides = radii * np.sin(angles).round(15), radii * np.cos(angles).round(15)
    return np.stack(np.broadcast_arrays(np.asarray(x, float)[:, None], *sides), axis=-1)


def half_sphere(stations=13, count=13):
    angles = np.linspace(0, np.pi, stations)
    return revolved(-np.cos(angles), np.sin(angles).round(15), count)


def joins(surface):
    """Where two patches meet: (n, 3) points, and the degrees between their tangent planes."""
    seams, t, sides = Seams.of(surface), np.array([0.2, 0.5, 0.9]), {}
    for patch, direction, end in np.argwhere(~seams.collapsed):
        along = 1 - t if seams.backwards[patch, direction, end] else t
        u, w = (0 * t + end, along) if direction else (along, 0 * t + end)
        sides.setdefault(seams.edges[patch, direction, end], []).append((0 * t + patch, u, w))
    patch, u, w = np.array([pair for pair in sides.values() if len(pair) == 2]).transpose(
        2, 1, 0, 3
    )
    one, other = surface.normals(patch.astype(int), u, w)
    sines = np.linalg.norm(np.cross(one, other), axis=-1).ravel()
    points = surface.points(patch[0].astype(int), u[0], w[0]).reshape(-1, 3)
    return points, np.degrees(np.arcsin(np.minimum(sines, 1)))
