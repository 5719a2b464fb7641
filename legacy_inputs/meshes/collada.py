"""COLLADA, through pycollada: its scene, turned to millimetres with z up."""

import io
import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np

from legacy_inputs import limits
from legacy_inputs.extras import from_extra
from legacy_inputs.meshes.assembly import Part, as_written, assembled, to_upright_mm
from legacy_inputs.meshes.checks import check_coordinates, check_indices, model_of, note_left_out
from legacy_inputs.source import Source, quoted
from legacy_inputs.xml_tree import read_xml
from plotter.base.arrays import Floats
from plotter.errors import InputError
from plotter.model import Model

_NAMESPACE = "http://www.collada.org/2005/11/COLLADASchema"
# Only shapes are wanted, and it is in the rest that exporters stray from the specification.
_UNWANTED = re.compile(
    r"asset|extra|bind_material|instance_(light|camera)|library_(?!geometries|nodes|visual_sc).*"
)
_NOT_READ = ("brep", "spline", "convex_mesh")


def is_collada(source: Source) -> bool:
    return source.head.lstrip().startswith("<") and "<COLLADA" in source.head


def read_collada(source: Source, upright: bool = True) -> Model:
    """Unless `upright`, the axes stay as they are stored."""
    collada = from_extra(source, "collada", "meshes", "COLLADA")
    root = read_xml(source)
    if root.tag != "COLLADA":
        raise source.error(None, "is XML, but not COLLADA")
    placing = to_upright_mm(_unit_mm(source, root), _up_axis(source, root) if upright else "z")
    try:
        with np.errstate(all="ignore"):
            _simplify(source, root)
            document = collada.Collada(io.BytesIO(tostring(root)))
            return _assembled(source, document, placing)
    except InputError:
        raise
    except Exception as error:  # the library lets numpy's and Python's own errors through
        why = quoted(getattr(error, "msg", "a value is not of the kind that it asks"))
        raise source.error(None, f"is not sound COLLADA: {why}") from None


def _unit_mm(source: Source, root: Element) -> float:
    unit = root.find("asset/unit")
    word = "1" if unit is None else unit.get("meter", "1")
    try:
        if 1e-12 < (metres := float(word.replace(",", "."))) < 1e12:
            return metres * 1000
    except ValueError:
        pass
    raise source.error(None, f"its unit, {quoted(word)} metres, is no length")


def _up_axis(source: Source, root: Element) -> str:
    word = (root.findtext("asset/up_axis") or "").strip() or "Y_UP"
    if word.upper() not in ("X_UP", "Y_UP", "Z_UP"):
        raise source.error(None, f"its up axis, {quoted(word)}, is none of X_UP, Y_UP and Z_UP")
    return word[0].lower()


def _simplify(source: Source, root: Element) -> None:
    """Down to what the library reads without fault, with a note on any shape that is lost."""
    controllers = {f"#{one.get('id')}": one for one in root.iter("controller")}
    note_left_out(source, len(root.findall("library_animations/*")), "animation", "it is at rest")
    for node in list(root.iter("node")):
        for user in node.findall("instance_controller"):
            source.note(
                None, "its skins and morphs are drawn unposed: export it as glTF for a pose"
            )
            _unpose(user, controllers)
    for geometry in root.iter("geometry"):
        for shape in [one for one in geometry if one.tag in _NOT_READ]:
            source.note(None, f"left out a {shape.tag}: export the model as polygons")
            shape.clear()
            shape.tag = "mesh"
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if not _UNWANTED.fullmatch(child.tag)]
        parent.attrib = {key: value for key, value in parent.items() if ":" not in key}
        if parent.tag in ("float_array", "matrix", "translate", "rotate", "scale"):
            parent.text = (parent.text or "").replace(",", ".")  # a decimal comma, by a locale
    for mesh in root.iter("mesh"):
        _keep_positions(source, mesh)
    root.set("xmlns", _NAMESPACE)


def _unpose(user: Element, controllers: dict[str, Element]) -> None:
    """The controller's instance becomes a node that holds its geometry in the bind shape."""
    url, name = user.get("url", ""), user.get("name", "")
    user.clear()
    user.tag, user.attrib = "node", {"name": name}
    for _ in range(2):  # a skin may be over a morph
        if url in controllers:
            (control,) = (one for one in controllers[url] if one.tag in ("skin", "morph"))
            url = control.get("source", "")
            if matrix := control.findtext("bind_shape_matrix"):
                user.append(Element("matrix"))
                user[-1].text = matrix
    user.append(Element("instance_geometry", url=url))


def _keep_positions(source: Source, mesh: Element) -> None:
    for vertices in mesh.findall("vertices"):
        vertices[:] = [one for one in vertices if one.get("semantic") == "POSITION"]
    for primitive in [one for one in mesh if one.tag not in ("source", "vertices")]:
        inputs = primitive.findall("input")
        stride = 1 + max((int(one.get("offset", 0)) for one in inputs), default=0)
        corner = primitive.find("input[@semantic='VERTEX']")
        lists = list(primitive.iter("p"))
        if corner is None or not any((one.text or "").strip() for one in lists):
            mesh.remove(primitive)
            continue
        rows = [(one.text or "").split()[int(corner.get("offset", 0)) :: stride] for one in lists]
        if primitive.find("ph") is not None:
            source.note(None, "the holes in its polygons are filled: export it as triangles")
        if primitive.tag == "linestrips":
            primitive.tag = "lines"
            rows = [[end for row in rows for pair in pairwise(row) for end in pair]]
        corner.set("offset", "0")
        primitive[:] = [corner, *primitive.findall("vcount"), *(Element("p") for _ in rows)]
        for element, row in zip(primitive.findall("p"), rows, strict=True):
            element.text = " ".join(row)
    used = {one.get("source") for one in mesh.iter("input")}
    mesh[:] = [one for one in mesh if one.tag != "source" or f"#{one.get('id')}" in used]


def _assembled(source: Source, document: Any, placing: Floats) -> Model:
    @cache
    def meshes_of(geometry: Any) -> list[Model]:
        return [_mesh(source, geometry, one) for one in geometry.primitives if len(one)]

    def placements(nodes: list[Any], outer: Floats) -> Iterator[tuple[Any, Floats]]:
        for node in nodes:
            yield node, outer @ as_written(getattr(node, "matrix", np.eye(4)))

    def part_of(node: Any) -> Part:
        if hasattr(node, "primitives"):
            return Part(node.name or node.id or "", meshes_of(node))
        if hasattr(node, "geometry"):
            return Part("", meshes_of(node.geometry))
        element = getattr(node, "node", node).xmlnode
        name = element.get("name") or element.get("id") or ""
        return Part(name, (), list(placements(getattr(node, "children", []), np.eye(4))))

    scene = document.scene or next(iter(document.scenes), None)
    others = max(len(document.scenes) - 1, 0)
    note_left_out(source, others, "other scene", "only the file's own scene is drawn")
    roots = list(scene.nodes if scene else document.geometries)
    return assembled(source, list(placements(roots, placing)), part_of)


def _mesh(source: Source, geometry: Any, primitive: Any) -> Model:
    place = f"geometry {quoted(geometry.name or geometry.id or '')}"
    vertices, corners = _positions(primitive), np.asarray(primitive.vertex_index, np.int64)
    limits.FACES.check(len(corners), source.name, place)
    check_coordinates(source.name, vertices, lambda _: place)
    check_indices(source, corners.ravel(), 0, len(vertices), lambda _: place)
    sizes = primitive.vcounts if corners.ndim == 1 else np.full(len(corners), corners.shape[1])
    return model_of(source, vertices, corners.ravel(), np.asarray(sizes, np.int64))


def _positions(primitive: Any) -> Floats:
    """With the file's own digits, which show how they were rounded. The library keeps singles."""
    words = primitive.sources["VERTEX"][0][-1].xmlnode.findtext("{*}float_array").split()
    if len(words) != primitive.vertex.size:
        return np.array(primitive.vertex, np.float64)
    return np.array(words, np.float64).reshape(-1, 3)
