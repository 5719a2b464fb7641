"""Where a glTF file's nodes stand: by their holders, their instances and their skins."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from legacy_inputs import limits
from legacy_inputs.meshes.gltf_data import Document, Entry
from plotter.base.arrays import Floats

_AT_REST = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)}


def roots_of(document: Document) -> list[int]:
    """The nodes of the chosen scene; with no scene, those that no other holds."""
    if document.top.get("scenes"):
        with document.entry("scenes", document.top.get("scene", 0)) as scene:
            return list(scene.get("nodes", ()))
    nodes = document.top["nodes"]
    held = {child for node in nodes for child in node.get("children", ())}
    return [number for number in range(len(nodes)) if number not in held]


def local_matrix(document: Document, number: int) -> Floats:
    with document.entry("nodes", number) as node:
        if "matrix" in node:
            return np.array(node["matrix"], np.float64).reshape(4, 4).T
        return _composed(*(node.get(key, usual) for key, usual in _AT_REST.items()))


def instance_matrices(document: Document, instancing: Entry) -> list[Floats]:
    given = {
        key: document.array(instancing["attributes"][key.upper()], f"VEC{len(usual)}")
        for key, usual in _AT_REST.items()
        if key.upper() in instancing["attributes"]
    }
    (count,) = {len(values) for values in given.values()} or {1}
    limits.PARTS.check(count, document.source.name)
    columns = (given.get(key, [usual] * count) for key, usual in _AT_REST.items())
    return [_composed(*row) for row in zip(*columns, strict=True)]


def _composed(translation: ArrayLike, rotation: ArrayLike, scale: ArrayLike) -> Floats:
    x, y, z, w = np.array(rotation, np.float64).reshape(4)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    turn = np.eye(3) + 2 * (w * cross + cross @ cross) / (x * x + y * y + z * z + w * w or 1)
    matrix = np.eye(4)
    matrix[:3, :3] = turn * np.array(scale, np.float64).reshape(3)
    matrix[:3, 3] = np.array(translation, np.float64).reshape(3)
    return matrix


class Skeleton:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._world: dict[int, Floats] = {}

    def joint_matrices(self, skin_number: int) -> Floats:
        """(n_joints, 4, 4): from a skin's vertices to the scene."""
        with self._document.entry("skins", skin_number) as skin:
            joints = np.array([self._in_scene(joint) for joint in skin["joints"]])
            if "inverseBindMatrices" not in skin:
                return joints
            unbinding = self._document.array(skin["inverseBindMatrices"], "MAT4")
            return joints @ unbinding[: len(joints)].reshape(-1, 4, 4).swapaxes(1, 2)

    @cached_property
    def _holders(self) -> dict[int, int]:
        nodes = enumerate(self._document.top["nodes"])
        return {child: number for number, node in nodes for child in node.get("children", ())}

    def _in_scene(self, number: int, depth: int = 0) -> Floats:
        limits.NESTING.check(depth, self._document.source.name)
        if number not in self._world:
            matrix = local_matrix(self._document, number)
            if number in self._holders:
                matrix = self._in_scene(self._holders[number], depth + 1) @ matrix
            self._world[number] = matrix
        return self._world[number]
