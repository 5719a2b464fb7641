"""glTF 2, as .gltf or .glb: its scene, turned from metres with y up to millimetres with z up."""

import re
from functools import cache

import numpy as np

from legacy_inputs import limits
from legacy_inputs.meshes.assembly import Part, Placement, assembled, to_upright_mm
from legacy_inputs.meshes.checks import note_left_out
from legacy_inputs.meshes.gltf_data import BINARY_MAGIC, Document, Entry
from legacy_inputs.meshes.gltf_meshes import DRACO, Primitive
from legacy_inputs.meshes.gltf_nodes import Skeleton, instance_matrices, local_matrix, roots_of
from legacy_inputs.source import Source, quoted
from plotter.model import Model

_INSTANCING, _VISIBILITY = "EXT_mesh_gpu_instancing", "KHR_node_visibility"
_READ = (DRACO, _INSTANCING, _VISIBILITY, "KHR_mesh_quantization")
_SHAPELESS = re.compile(r"_(materials?|textures?|lights?|techniques|xmp|audio|animation)(_|$)")


def is_gltf(source: Source) -> bool:
    if source.data.startswith(BINARY_MAGIC):
        return True
    keys = r'"(asset|accessors|bufferViews)"\s*:'
    return source.head.lstrip().startswith("{") and bool(re.search(keys, source.head))


def read_gltf(source: Source, upright: bool = True) -> Model:
    """Unless `upright`, the axes stay as they are stored."""
    document = Document(source)
    with document.blaming(None), np.errstate(all="ignore"):
        _check_what_is_left_out(document)
        scene, top = _Scene(document), document.top
        roots: list[Placement]
        if "nodes" in top:
            roots = [(root, local_matrix(document, root)) for root in roots_of(document)]
        else:  # a library of meshes
            roots = [(scene.mesh(one), np.eye(4)) for one in range(len(top.get("meshes", ())))]
        placing = to_upright_mm(1000.0, "y" if upright else "z")
        placed = [(key, placing @ matrix) for key, matrix in [*roots, *scene.skins(roots)]]
        return assembled(source, placed, scene.part)


def _check_what_is_left_out(document: Document) -> None:
    source, top = document.source, document.top
    for name in map(str, top.get("extensionsRequired", ())):
        if name not in _READ and not _SHAPELESS.search(name):
            way = "uncompressed" if "compression" in name else "without it"
            cause = f"requires the extension {quoted(name)}, which is not read"
            raise source.error(None, f"{cause}: export it {way}")
    others = max(len(top.get("scenes") or ()) - 1, 0)
    note_left_out(source, others, "other scene", "only the file's default scene is drawn")
    note_left_out(source, len(top.get("animations") or ()), "animation", "it is drawn at rest")


class _Scene:
    """A part's key is a node's number, or else the part itself."""

    def __init__(self, document: Document) -> None:
        self._document, self._skeleton = document, Skeleton(document)
        self.mesh = cache(self._mesh)

    def part(self, key: int | Part) -> Part:
        if isinstance(key, Part):
            return key
        document = self._document
        with document.entry("nodes", key) as node:
            if not _is_visible(node):
                document.source.note(None, "left out the nodes that it marks as not visible")
                return Part("")
            children: list[Placement] = [
                (child, local_matrix(document, child)) for child in node.get("children", ())
            ]
            own = self._shape(node) if "mesh" in node and "skin" not in node else Part("")
            if instancing := node.get("extensions", {}).get(_INSTANCING):
                copies = [(own, matrix) for matrix in instance_matrices(document, instancing)]
                return Part(own.name, (), [*copies, *children])
            return Part(str(node.get("name", own.name)), own.meshes, children)

    def skins(self, roots: list[Placement]) -> list[Placement]:
        """The joints place a skin in the scene, and its own node does not."""
        found: list[Placement] = []
        waiting = [key for key, _ in roots if not isinstance(key, Part)]
        seen = set(waiting)
        while waiting:
            with self._document.entry("nodes", waiting.pop()) as node:
                if not _is_visible(node):
                    continue
                if "mesh" in node and "skin" in node:
                    found.append((self._shape(node), np.eye(4)))
                waiting += [child for child in node.get("children", ()) if child not in seen]
                seen.update(node.get("children", ()))
                limits.PARTS.check(len(seen), self._document.source.name)
        return found

    def _shape(self, node: Entry) -> Part:
        weights = tuple(node["weights"]) if "weights" in node else None
        mesh = self.mesh(node["mesh"], weights, node.get("skin"))
        return Part(str(node.get("name", mesh.name)), mesh.meshes)

    def _mesh(
        self, number: int, weights: tuple[float, ...] | None = None, skin: int | None = None
    ) -> Part:
        joints = None if skin is None else self._skeleton.joint_matrices(skin)
        with self._document.entry("meshes", number) as mesh:
            shares = mesh.get("weights", ()) if weights is None else weights
            shapes = (
                Primitive(self._document, one, f"meshes[{number}]").model(shares, joints)
                for one in mesh["primitives"]
            )
            return Part(str(mesh.get("name", "")), [one for one in shapes if one is not None])


def _is_visible(node: Entry) -> bool:
    return bool(node.get("extensions", {}).get(_VISIBILITY, {}).get("visible", True))
