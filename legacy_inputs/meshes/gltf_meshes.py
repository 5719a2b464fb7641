"""One primitive of a glTF mesh: unpacked, morphed by its weights, and placed by its skin."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy_inputs.extras import from_extra
from legacy_inputs.meshes.checks import check_coordinates, check_indices, strip_triangles
from legacy_inputs.meshes.gltf_data import Document, Entry
from plotter.base.arrays import Floats, Ints
from plotter.base.rounding import SINGLE_STEP
from plotter.model import Model, stretch_of

DRACO = "KHR_draco_mesh_compression"
_POINTS, _LINES, _LINE_LOOP, _LINE_STRIP, _TRIANGLES, _TRIANGLE_STRIP, _TRIANGLE_FAN = range(7)


class Primitive:
    def __init__(self, document: Document, entry: Entry, place: str) -> None:
        self._document, self._entry, self._place = document, entry, place
        self._packed: Entry = {}  # the numbers of the attributes that Draco holds
        self._draco: Any = None

    def model(self, weights: Sequence[float], joints: Floats | None) -> Model | None:
        """None if it has nothing to draw."""
        source, entry, place = self._document.source, self._entry, self._place
        mode = entry.get("mode", _TRIANGLES)
        if "POSITION" not in entry["attributes"]:
            return None
        if mode == _POINTS:
            source.note(None, "left out a cloud of points: only faces and lines are drawn")
            return None
        self._unpack()
        vertices = self._attribute("POSITION", "VEC3")
        step = self._quantum(vertices)
        for weight, target in zip(weights, entry.get("targets", ()), strict=False):
            if weight and "POSITION" in target:
                moves = self._document.array(target["POSITION"], "VEC3").astype(np.float64)
                vertices = vertices + float(weight) * moves.reshape(vertices.shape)
        if joints is not None:
            vertices = self._skinned(vertices, joints)
        check_coordinates(source.name, vertices, lambda row: f"{place}, vertex {row}")
        indices = np.arange(len(vertices))
        if self._draco is not None:
            indices, mode = np.ravel(self._draco.faces).astype(np.int64), _TRIANGLES
        elif "indices" in entry:
            indices = self._document.array(entry["indices"], "SCALAR").ravel()
            indices = indices.astype(np.int64, casting="same_kind")
        check_indices(source, indices, 0, len(vertices), lambda _: place)
        elements = _elements(indices, mode)
        if len(indices) < 2 or not len(elements):
            return None
        if joints is not None:
            step *= max(stretch_of(joint[:3, :3]) for joint in joints)
        is_as_stored = not step and joints is None and not any(weights)
        precision = None if is_as_stored else step + SINGLE_STEP * np.abs(vertices).max(axis=1)
        if mode < _TRIANGLES:
            return Model(vertices, lines=elements, precision=precision)
        return Model(vertices, elements, precision=precision)

    def _quantum(self, stored: NDArray[Any]) -> float:
        """The step of the grid to which packing has moved the vertices; 0 if none shows."""
        if self._draco is None or not len(stored):
            return 0.0
        moves = stored.astype(np.float64) - stored.min(axis=0)
        shares = np.unique(moves / (moves.max() or 1))
        for steps in 2 ** np.arange(8, 19) - 1 if len(shares) > 8 else ():
            if np.abs(shares * steps - np.rint(shares * steps)).max() < 0.1:
                return float(moves.max() / steps)
        return 0.0

    def _unpack(self) -> None:
        """Unless the file holds the plain arrays too."""
        document, packing = self._document, self._entry.get("extensions", {}).get(DRACO)
        with document.entry("accessors", self._entry["attributes"]["POSITION"]) as accessor:
            if packing is None or "bufferView" in accessor:
                return
        draco = from_extra(document.source, "DracoPy", "meshes", "glTF compressed with Draco")
        data = bytes(document.view(packing["bufferView"]))
        try:
            self._draco, self._packed = draco.decode(data), packing["attributes"]
        except Exception:  # the library's own kinds share no base
            raise document.source.error(self._place, "its Draco data is damaged") from None

    def _attribute(self, name: str, shape: str) -> NDArray[Any]:
        if name not in self._packed:
            return self._document.array(self._entry["attributes"][name], shape)
        values = np.asarray(self._draco.get_attribute_by_unique_id(self._packed[name])["data"])
        with self._document.entry("accessors", self._entry["attributes"][name]) as accessor:
            if accessor.get("normalized") and values.dtype.kind != "f":
                values = np.maximum(values / np.iinfo(values.dtype).max, -1)
        return values.reshape(len(values), int(shape[-1]))

    def _skinned(self, vertices: NDArray[Any], joints: Floats) -> Floats:
        """Weights that do not add up to 1 are shared out in proportion, as viewers do."""
        placed, total = np.zeros((len(vertices), 3)), np.zeros((len(vertices), 1))
        for number in count():
            if f"JOINTS_{number}" not in self._entry["attributes"]:
                break
            owners = self._attribute(f"JOINTS_{number}", "VEC4").astype(np.int64)
            shares = self._attribute(f"WEIGHTS_{number}", "VEC4").astype(np.float64)
            owners = np.where(shares == 0, 0, owners)
            if not ((owners >= 0) & (owners < len(joints))).all():
                raise self._document.source.error(self._place, "uses a joint that its skin lacks")
            for owner, share in zip(owners.T, shares.T[:, :, None], strict=True):
                turned = np.einsum("nij,nj->ni", joints[owner, :3, :3], vertices)
                placed += share * (turned + joints[owner, :3, 3])
                total += share
        return np.where(total > 0, placed / np.where(total > 0, total, 1), vertices)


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
