"""From a CAD file, by way of Open CASCADE's glTF, to a model that knows its faces."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from legacy_inputs.cad import mesher
from legacy_inputs.cad.faces import cad_faces
from legacy_inputs.extras import lacking_extra
from legacy_inputs.meshes.assembly import Part, as_written, assembled
from legacy_inputs.meshes.checks import note_left_out
from legacy_inputs.meshes.gltf_data import Document, Entry
from legacy_inputs.meshes.gltf_nodes import local_matrix, roots_of
from legacy_inputs.source import Source
from plotter.base.arrays import Floats, unit
from plotter.base.rounding import SINGLE_STEP
from plotter.errors import MasklineError
from plotter.model import Model

USUAL_TOLERANCE = 2e-4  # of the diagonal: 0.08 mm where the model fills an A3 sheet
FINEST_TOLERANCE = 1e-5
UNKNOWN_SIZE_MM = 1e9  # gives a quick first mesh, to measure
_RADIANS = 0.2  # at most, from one facet to the next, so that the smallest hole is round
_MADE_UP = re.compile(r"=>.*|COMPOUND|COMPSOLID|SOLID|SHELL|FACE|Open CASCADE .*|None|NONE")


def read_solids(
    source: Source, kind: str, data: bytes, size_mm: float, tolerance: float | None
) -> Model:
    """`size_mm` is a guess at the diagonal. If it proves far too large, the work is done again."""
    share = USUAL_TOLERANCE if tolerance is None else tolerance
    if not FINEST_TOLERANCE <= share <= 1:
        raise MasklineError(
            f"the tolerance is a share of the diagonal, from {FINEST_TOLERANCE:g} to 1, not {share}"
        )
    while True:
        glb, unit_mm, said = _meshed(source, kind, data, share * size_mm)
        assembly = _Assembly(Source(source.name, glb), unit_mm)
        model = assembly.model()
        guess_mm, size_mm = size_mm, float(np.linalg.norm(model.bounds[1] - model.bounds[0]))
        if not 0 < size_mm < guess_mm / 2:
            break
    if re.search(r"\bERR|Fails? Count", said):
        source.note(None, "has faults, so faces may be missing: check it, or export it again")
    advice = "it cannot be cut into facets, so mend the model and export it again"
    note_left_out(source, assembly.lost_faces, "face", advice)
    if assembly.has_loose_curves:
        source.note(None, "left out the curves that bound no face, such as a sketch's")
    return model


def _meshed(
    source: Source, kind: str, data: bytes, deflection_mm: float
) -> tuple[bytes, float, str]:
    """The glTF, its unit in millimetres, and what Open CASCADE said."""
    lack = lacking_extra(source, "cad", kind.upper())
    try:
        if find_spec("cascadio") is None:
            raise lack
    except ImportError:
        raise lack from None
    with TemporaryDirectory(prefix="maskline-") as folder:
        output, ruler = Path(folder, mesher.MODEL), Path(folder, mesher.RULER)
        settings = [kind, repr(max(deflection_mm, 1e-6)), repr(_RADIANS), folder]
        paths = os.pathsep.join(str(Path(one).absolute()) for one in sys.path if one)
        done = subprocess.run(
            [sys.executable, "-P", mesher.__file__, *settings],
            input=data,
            capture_output=True,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            check=False,
        )
        if done.returncode == mesher.LACKS_LIBRARY:
            raise lack
        glb = output.read_bytes() if not done.returncode and output.exists() else b""
        unit_mm = 1 / _length_of(Source(source.name, ruler.read_bytes())) if ruler.exists() else 1e3
    if not glb:
        cause = f"holds no shape that can be read as {kind.upper()}: it is empty or damaged"
        raise source.error(None, f"{cause}; export it again")
    return glb, unit_mm, (done.stdout + done.stderr).decode("latin-1")


def _length_of(ruler: Source) -> float:
    return float(as_written(Document(ruler).array(0, "VEC3").max()))


class _Assembly:
    def __init__(self, source: Source, unit_mm: float) -> None:
        self._document, self._unit_mm = Document(source), unit_mm
        self.lost_faces, self.has_loose_curves = 0, False
        meshes = self._document.top.get("meshes", ())
        self._has_faces = any(_are_faces(one) for mesh in meshes for one in mesh["primitives"])

    def model(self) -> Model:
        document = self._document
        with document.blaming(None):
            roots = [(root, self._matrix(root)) for root in roots_of(document)]
            return assembled(document.source, roots, self._part, document.source.stem)

    def _part(self, number: int) -> Part:
        """A part goes by its product's name: those of its copies are mostly serial numbers."""
        top = self._document.top
        node = top["nodes"][number]
        mesh = top["meshes"][node["mesh"]] if "mesh" in node else {}
        names = (str(entry.get("name", "")).strip() for entry in (mesh, node))
        name = next((name for name in names if name and not _MADE_UP.fullmatch(name)), "")
        shapes = [one for one in map(self._shape, mesh.get("primitives", ())) if one is not None]
        return Part(name, shapes, [(one, self._matrix(one)) for one in node.get("children", ())])

    def _matrix(self, number: int) -> Floats:
        matrix = as_written(local_matrix(self._document, number))
        matrix[:3, 3] = np.round(matrix[:3, 3] * self._unit_mm, 9)
        return matrix

    def _shape(self, primitive: Entry) -> Model | None:
        array, attributes = self._document.array, primitive["attributes"]
        if not _are_faces(primitive) and (self._has_faces or primitive["mode"] != 1):
            self.has_loose_curves = True
            return None
        vertices = np.round(as_written(array(attributes["POSITION"], "VEC3")) * self._unit_mm, 12)
        indices = array(primitive["indices"], "SCALAR").ravel().astype(np.int64)
        if not _are_faces(primitive):
            return Model(vertices, lines=indices.reshape(-1, 2))
        normals = unit(array(attributes["NORMAL"], "VEC3").astype(np.float64))
        triangles, faces = indices.reshape(-1, 3), None
        if brep := primitive.get("extensions", {}).get("TM_brep_faces"):
            numbers = array(brep["faceIndices"], "SCALAR").ravel().astype(np.int64)
            if len(numbers) == len(triangles):
                faces = cad_faces(brep.get("faces", []), numbers, triangles, vertices, normals)
                self.lost_faces += len(faces.kinds) - len(np.unique(numbers))
        steps = SINGLE_STEP * np.abs(vertices).max(axis=1)
        return Model(
            vertices, triangles, corner_normals=normals[indices], cad_faces=faces, precision=steps
        )


def _are_faces(primitive: Entry) -> bool:
    return bool(primitive.get("mode", 4) == 4)
