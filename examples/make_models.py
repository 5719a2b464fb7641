"""Writes the example models of the manual: `python examples/make_models.py`."""

from pathlib import Path

import numpy as np
from mapbox_earcut import triangulate_float64

from legacy_inputs.meshes.obj import write_obj
from plotter.model import Model
from plotter.shapes import box, cylinder, lattice, torus
from plotter.topology.mending import mended


def arc(x, y, radius, first=0, last=360, steps=48):
    angles = np.radians(np.linspace(first, last, steps + 1))[: steps + (last - first < 360)]
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def rectangle(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def plate(name, axis, low, high, outline, *holes):
    """An anticlockwise outline with holes, drawn out along an axis."""
    rings = [np.array(outline, float), *(np.array(hole, float)[::-1] for hole in holes)]
    flat, stops = np.concatenate(rings), np.cumsum([len(ring) for ring in rings])
    count = len(flat)
    lids = [np.arange(count)]
    if holes:
        lids = list(triangulate_float64(flat, stops.astype(np.uint32)).reshape(-1, 3).astype(int))
    faces = [lid[::-1] for lid in lids] + [lid + count for lid in lids]
    for ring in np.split(np.arange(count), stops[:-1]):
        after = np.roll(ring, -1)
        faces += list(np.column_stack([ring, after, after + count, ring + count]))
    vertices = np.concatenate([np.insert(flat, axis, level, axis=1) for level in (low, high)])
    if axis == 1:  # x, z and y make a left-handed set
        faces = [face[::-1] for face in faces]
    return Model(vertices, faces, object_names=[name])


def bracket():
    """A bearing bracket in millimetres, of four solids that touch and overlap."""
    base = [*arc(-45, -20, 15, 180, 270, 12), *arc(45, -20, 15, 270, 360, 12), (60, 35), (-60, 35)]
    web = [(-45, 12), (45, 12), *arc(0, 60, 20, 35, 145, 12)]
    return Model.merged(
        [
            plate("base", 2, 0, 12, base, arc(-45, -20, 7), arc(45, -20, 7)),
            plate("web", 1, 23, 35, web, arc(0, 60, 17)),
            plate("boss", 1, -5, 35, arc(0, 60, 24), arc(0, 60, 14)),
            plate("rib", 0, -5, 5, [(-30, 12), (23, 12), (23, 40), (0, 40)]),
        ]
    )


def table(x, y):
    legs = np.array([[x + dx, y + dy, 0] for dx in (0.05, 1.47) for dy in (0.05, 0.77)])
    top = box((x, y, 0.7), (x + 1.6, y + 0.9, 0.76), "furniture")
    return [top, box(legs, legs + np.array([0.08, 0.08, 0.7]), "furniture")]


def stool(x, y):
    parts = (
        (cylinder(0.19, 0.05, 24, "furniture"), 0.42),
        (cylinder(0.04, 0.42, 16, "furniture"), 0),
    )
    return [part.replace(vertices=part.vertices + np.array([x, y, z])) for part, z in parts]


def house():
    """One furnished room, in metres. The chimney and the porch cut through the roof and walls."""
    gable = [(0, 0), (5, 0), (5, 2.8), (2.5, 4.8), (0, 2.8)]
    front = [(0.25, 0), (3.5, 0), (3.5, 2.1), (4.5, 2.1), (4.5, 0), (7.75, 0), (7.75, 2.8)]
    windows = [rectangle(1, 0.9, 2.5, 2.1), rectangle(5.5, 0.9, 7, 2.1)]
    end_windows = [rectangle(1.5, 0.9, 3.5, 2.1), arc(2.5, 3.5, 0.4, steps=24)]
    roof = [(-0.5, 2.4), (2.5, 4.8), (5.5, 2.4), (5.5, 2.6), (2.5, 5), (-0.5, 2.6)]
    porch = [(2.8, 2.3), (4, 3.3), (5.2, 2.3), (5.2, 2.48), (4, 3.48), (2.8, 2.48)]
    ties = np.array([[x, 0.1, 2.6] for x in (1.5, 3.1, 4.7, 6.3)])
    posts = np.array([[3, -1.3, 0], [4.85, -1.3, 0]])
    return Model.merged(
        [
            box((-0.6, -1.8, -0.2), (8.6, 5.6, 0), "floor"),
            plate("walls", 0, 0, 0.25, gable, *end_windows),
            plate("walls", 0, 7.75, 8, gable, *end_windows),
            plate("walls", 1, 0, 0.25, [*front, (0.25, 2.8)], *windows),
            plate("walls", 1, 4.75, 5, rectangle(0.25, 0, 7.75, 2.8), *windows),
            box((5.9, 2.9, 0), (6.7, 3.6, 5.6), "walls"),
            box(posts, posts + np.array([0.15, 0.15, 2.6]), "walls"),
            plate("roof", 0, -0.4, 8.4, roof),
            plate("roof", 1, -1.5, 0.75, porch),
            box(ties, ties + np.array([0.14, 4.8, 0.18]), "roof"),
            *table(1.6, 2),
            *(part for x in (2, 2.8) for y in (1.6, 3.3) for part in stool(x, y)),
        ]
    )


if __name__ == "__main__":
    models = {"bracket": bracket(), "house": house(), "lattice": lattice(3), "torus": torus(64, 32)}
    for name, model in models.items():
        model = mended(model)  # ear clipping passes over corners that are in line
        rounded = model.replace(vertices=model.vertices.round(6))
        Path(__file__).with_name(f"{name}.obj").write_bytes(write_obj(rounded))
