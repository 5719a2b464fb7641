"""One small pyramid, typed out in every model format, and ways to compare what is read."""

import base64
import io
import json
import struct
import zipfile

import numpy as np

from legacy_inputs.source import Source
from maskline.loading import read

VERTICES = np.array([[0, 0, 0], [2.5, 0, 0], [2.5, 1.5, 0], [0, 1.5, 0], [1.25, 0.75, -3.125]])
FACES = [[0, 1, 2, 3], [1, 0, 4], [2, 1, 4], [3, 2, 4], [0, 3, 4]]
TRIANGLES = [[0, 1, 2], [0, 2, 3], *FACES[1:]]


def _rows(rows, lead=""):
    return "".join(lead + " ".join(map(str, row)) + "\n" for row in rows)


def _stl_facet(face):
    corners = _rows(VERTICES[face], "   vertex ")
    return f" facet normal 0 0 0\n  outer loop\n{corners}  endloop\n endfacet\n"


_COUNTED = _rows([len(face), *face] for face in FACES)
PLY_HEADER = (
    "ply\nformat {} 1.0\ncomment café\nelement vertex 5\nproperty float x\nproperty float y\n"
    "property float z\nelement face 5\nproperty list uchar int vertex_indices\nend_header\n"
)
TEXTS = {
    "a.obj": "# café\n" + _rows(VERTICES, "v ") + _rows((np.add(f, 1) for f in FACES), "f "),
    "a.off": "OFF\n# café\n5 5 8\n" + _rows(VERTICES) + _COUNTED,
    "a.ply": PLY_HEADER.format("ascii") + _rows(VERTICES) + _COUNTED,
    "a.stl": "solid café\n" + "".join(map(_stl_facet, FACES)) + "endsolid café\n",
    "a.byu": "1 5 5 16\n1 5\n" + _rows(VERTICES) + "1 2 3 -4 2 1 -5 3 2 -5\n4 3 -5 1 4 -5\n",
    "a.dat": "   5\n"
    + "".join(f"{x:16.6f}{y:16.6f}{z:16.6f}\n" for x, y, z in VERTICES)
    + "   5\n   1   4   3   2   0\n   2   5   1   0\n   3   5   2   0\n"
    + "   4   5   3   0\n   1   5   4   0\n",
}


def binary_ply(order="<"):
    header = PLY_HEADER.format("binary_little_endian" if order == "<" else "binary_big_endian")
    faces = b"".join(struct.pack(f"{order}B{len(face)}i", len(face), *face) for face in FACES)
    return header.encode() + VERTICES.astype(f"{order}f4").tobytes() + faces


def binary_stl(header=b"", count=None):
    facets = [struct.pack("<12x9f2x", *VERTICES[face].ravel()) for face in TRIANGLES]
    return header.ljust(80) + struct.pack("<I", 6 if count is None else count) + b"".join(facets)


GLTF_DATA = VERTICES.astype("<f4").tobytes() + np.array(TRIANGLES, "<u2").tobytes()


def gltf(**changes):
    uri = "data:application/octet-stream;base64," + base64.b64encode(GLTF_DATA).decode()
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "name": "pyramid"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 5, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 18, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 60},
            {"buffer": 0, "byteOffset": 60, "byteLength": 36},
        ],
        "buffers": [{"byteLength": 96, "uri": uri}],
    }
    return json.dumps(document | changes, indent=1)


def glb():
    text = gltf(buffers=[{"byteLength": 96}]).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", 96, b"BIN")
    return struct.pack("<4sII", b"glTF", 2, len(chunks) + 108) + chunks + GLTF_DATA


def three_mf_xml(objects="", build='<item objectid="1"/>', unit="millimeter"):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>\n' for x, y, z in VERTICES)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in TRIANGLES)
    return (
        f'<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        f'<resources><object id="1" name="pyramid"><mesh>\n<vertices>\n{vertices}</vertices>\n'
        f"<triangles>\n{triangles}</triangles></mesh></object>\n{objects}</resources>\n"
        f"<build>{build}</build></model>\n"
    )


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def three_mf(xml=None):
    return zipped({"3D/3dmodel.model": three_mf_xml() if xml is None else xml})


def read_as(name, content, format=None):
    return read(Source(name, content.encode() if isinstance(content, str) else content), format)


def polygons(model):
    """Each face as its corners' coordinates, whatever the vertices' numbers."""
    return [model.vertices[face].tolist() for face in model.faces]


def volume(model):
    """Signed, with each face as a fan."""
    fans = [face[[0, at, at + 1]] for face in model.faces for at in range(1, len(face) - 1)]
    return np.linalg.det(model.vertices[np.array(fans)]).sum() / 6


PYRAMID = [VERTICES[face].tolist() for face in FACES]
PYRAMID_IN_TRIANGLES = VERTICES[np.array(TRIANGLES)].tolist()
PYRAMID_VOLUME = 2.5 * 1.5 * 3.125 / 3
