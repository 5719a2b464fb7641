"""Run by Blender's own Python: the wall seconds of its Line Art step on an .npz model.

Usage: line_art.py MODEL.npz edges|default DISTANCE REPEATS. The view is from azimuth 30° and
elevation 25°; DISTANCE is the eye's, in radii of the model, or 0 for a parallel view.
"""

import json
import math
import resource
import sys
import time

import bpy
import numpy as np
from mathutils import Matrix


def add(data):
    thing = bpy.data.objects.new(data.name, data)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def add_camera(radius, distance):
    azimuth, elevation = np.radians([30, 25])
    back = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)]) * np.cos(elevation)
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    lens = bpy.data.cameras.new("camera")
    lens.type, lens.ortho_scale = "PERSP" if distance else "ORTHO", 2.1 * radius
    if distance:
        lens.angle = 2.1 * math.asin(1 / distance)
    distance = distance or 2
    lens.clip_start, lens.clip_end = (distance - 1.5) * radius, (distance + 1.5) * radius
    pose = np.eye(4)
    pose[:3] = np.column_stack([right, np.cross(back, right), back, distance * radius * back])
    bpy.context.scene.camera = add(lens)
    bpy.context.scene.camera.matrix_world = Matrix(pose.tolist())


def time_line_art(vertices, faces, all_edges, distance):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    render = bpy.context.scene.render
    render.resolution_x = render.resolution_y = 1000
    mesh = bpy.data.meshes.new("mesh")
    mesh.from_pydata(vertices.tolist(), [], faces)
    if all_edges:
        marks = mesh.attributes.new("freestyle_edge", "BOOLEAN", "EDGE")
        marks.data.foreach_set("value", [True] * len(mesh.edges))
    add(mesh)
    add_camera(float(np.linalg.norm(vertices, axis=1).max()), distance)
    bpy.context.evaluated_depsgraph_get()

    pencil = bpy.data.grease_pencils.new("lines")
    pencil.layers.new("lines").frames.new(1)
    ink = bpy.data.materials.new("ink")
    bpy.data.materials.create_gpencil_data(ink)
    pencil.materials.append(ink)
    drawing = add(pencil)
    art = drawing.modifiers.new("art", "LINEART")
    art.source_type, art.target_layer, art.target_material = "SCENE", "lines", ink
    art.chaining_image_threshold = 0
    art.use_intersection = art.use_crease = not all_edges
    art.crease_threshold = math.radians(150)

    start = time.perf_counter()
    graph = bpy.context.evaluated_depsgraph_get()
    seconds = time.perf_counter() - start
    assert len(drawing.evaluated_get(graph).data.layers[0].frames[0].drawing.curve_offsets) > 1
    return seconds


if __name__ == "__main__":
    path, kinds, distance, repeats = sys.argv[1:]
    model = np.load(path)
    polygons = [face.tolist() for face in np.split(model["indices"], model["offsets"][1:-1])]
    seconds = min(
        time_line_art(model["vertices"], polygons, kinds == "edges", float(distance))
        for _ in range(int(repeats))
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print("result", json.dumps([seconds, megabytes]))
