"""glTF 2, as .gltf or .glb: its scene, turned from metres with y up to millimetres with z up."""

import re
from functools import cache

import numpy as np

from legacy_inputs.meshes.assembly import Part, assembled
from legacy_inputs.meshes.checks import check_coordinates, check_indices, strip_triangles
from legacy_inputs.meshes.gltf_data import BINARY_MAGIC, Document, Entry
from legacy_inputs.source import Source
from plotter.base.arrays import Floats, Ints
from plotter.model import Model

_TO_UPRIGHT_MM = np.array([[1e3, 0, 0, 0], [0, 0, -1e3, 0], [0, 1e3, 0, 0], [0, 0, 0, 1]])
_POINTS, _LINES, _LINE_LOOP, _LINE_STRIP, _TRIANGLES, _TRIANGLE_STRIP, _TRIANGLE_FAN = range(7)
_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
_INSTANCING = "EXT_mesh_gpu_instancing"


def is_gltf(source: Source) -> bool:
    if source.data.startswith(BINARY_MAGIC):
        return True
    keys = r'"(asset|accessors|bufferViews)"\s*:'
    return source.head.lstrip().startswith("{") and bool(re.search(keys, source.head))


def read_gltf(source: Source) -> Model:
    document = Document(source)

    @cache
    def mesh_part(number: int) -> Part:
        with document.entry("meshes", number) as mesh:
            shapes = (_primitive(document, one, f"meshes[{number}]") for one in mesh["primitives"])
            return Part(str(mesh.get("name", "")), [one for one in shapes if one is not None])

    def node_part(number: int) -> Part:
        with document.entry("nodes", number) as node:
            if _INSTANCING in node.get("extensions", ()):
                raise source.error(None, f"uses {_INSTANCING}: export it without GPU instances")
            mesh = mesh_part(node["mesh"]) if "mesh" in node else Part("")
            children = [(child, _matrix(document, child)) for child in node.get("children", ())]
            return Part(str(node.get("name", mesh.name)), mesh.meshes, children)

    with document.blaming(None), np.errstate(all="ignore"):
        for name in _COMPRESSIONS:
            if name in document.top.get("extensionsRequired", ()):
                raise source.error(None, f"is compressed with {name}: export it uncompressed")
        if "nodes" not in document.top:  # a library of meshes
            meshes = range(len(document.top.get("meshes", ())))
            return assembled(source, [(one, _TO_UPRIGHT_MM) for one in meshes], mesh_part)
        roots = [(root, _TO_UPRIGHT_MM @ _matrix(document, root)) for root in _roots(document)]
        return assembled(source, roots, node_part)


def _roots(document: Document) -> list[int]:
    """The nodes of the chosen scene; with no scene, those that no other holds."""
    if document.top.get("scenes"):
        with document.entry("scenes", document.top.get("scene", 0)) as scene:
            return list(scene.get("nodes", ()))
    nodes = document.top["nodes"]
    held = {child for node in nodes for child in node.get("children", ())}
    return [number for number in range(len(nodes)) if number not in held]


def _matrix(document: Document, number: int) -> Floats:
    with document.entry("nodes", number) as node:
        if "matrix" in node:
            return np.array(node["matrix"], np.float64).reshape(4, 4).T
        x, y, z, w = np.array(node.get("rotation", (0, 0, 0, 1)), np.float64).reshape(4)
        cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        turn = np.eye(3) + 2 * (w * cross + cross @ cross) / (x * x + y * y + z * z + w * w or 1)
        matrix = np.eye(4)
        matrix[:3, :3] = turn * np.array(node.get("scale", (1, 1, 1)), np.float64).reshape(3)
        matrix[:3, 3] = np.array(node.get("translation", (0, 0, 0)), np.float64).reshape(3)
        return matrix


def _primitive(document: Document, primitive: Entry, place: str) -> Model | None:
    """None if it has nothing to draw."""
    source, mode = document.source, primitive.get("mode", _TRIANGLES)
    if "POSITION" not in primitive["attributes"]:
        return None
    if mode == _POINTS:
        source.note(None, "left out a cloud of points: only faces and lines are drawn")
        return None
    vertices = document.array(primitive["attributes"]["POSITION"], "VEC3")
    check_coordinates(source.name, vertices, lambda row: f"{place}, vertex {row}")
    indices = np.arange(len(vertices))
    if "indices" in primitive:
        indices = document.array(primitive["indices"], "SCALAR").ravel()
        indices = indices.astype(np.int64, casting="same_kind")
        check_indices(source, indices, 0, len(vertices), lambda _: place)
    elements = _elements(indices, mode)
    if len(indices) < 2 or not len(elements):
        return None
    return Model(vertices, elements) if mode >= _TRIANGLES else Model(vertices, lines=elements)


def _elements(indices: Ints, mode: int) -> Ints:
    """A row for each line or triangle."""
    if mode in (_LINES, _TRIANGLES):
        return indices.reshape(-1, 2 if mode == _LINES else 3)
    if mode in (_LINE_LOOP, _LINE_STRIP):
        return np.append(indices, indices[: mode == _LINE_LOOP])[None]
    if mode == _TRIANGLE_STRIP:
        return strip_triangles(indices, np.zeros_like(indices))
    if mode == _TRIANGLE_FAN:
        return np.column_stack(np.broadcast_arrays(indices[:1], indices[1:-1], indices[2:]))
    raise ValueError
