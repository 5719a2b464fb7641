"""glTF and 3MF: the up axis, the units, and parts in their places."""

import json

import numpy as np
import pytest

from maskline.loading import read
from plotter.errors import InputError
from tests.support import mesh_files as files
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import VERTICES, gltf, read_as, three_mf, three_mf_xml, volume

UPRIGHT_MM = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]) * 1000.0  # for row vectors
ACCESSORS = json.loads(gltf())["accessors"]
PLACED = [
    {"name": "pair", "children": [1, 2], "translation": [10, 0, 0]},
    {"mesh": 0, "rotation": [0, 0, 0.5**0.5, 0.5**0.5], "scale": [2, 1, 1]},
    {"name": "mirrored", "mesh": 0, "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 5, 0, 1]},
    {"name": "in no scene", "mesh": 0},
]
SPARSE = {
    "count": 1,
    "indices": {"bufferView": 1, "componentType": 5123},
    "values": {"bufferView": 0, "byteOffset": 48},
}
COMPONENTS = (
    '<object id="2"><components><component objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0"/>'
    '<component objectid="1"/></components></object>'
)


@pytest.mark.parametrize("content", [gltf(), files.glb()])
def test_gltf_comes_in_millimetres_with_z_up(content):
    assert np.array_equal(read_as("a", content).vertices, VERTICES @ UPRIGHT_MM)


def test_gltf_nodes_place_their_meshes_and_a_mirror_turns_nothing_inside_out():
    model = read_as("a", gltf(nodes=PLACED))
    x, y, z = VERTICES.T
    expected = np.concatenate([np.c_[10 - y, 2 * x, z], np.c_[10 - x, y + 5, z]])
    assert np.allclose(model.vertices, expected @ UPRIGHT_MM)
    assert model.object_names == ("pair", "mirrored")
    assert volume(model) == pytest.approx(3e9 * files.PYRAMID_VOLUME)


@pytest.mark.parametrize(
    ("mode", "faces", "lines"),
    [
        (2, [], [[0, 1, 2, 3, 4, 0]]),
        (3, [], [[0, 1, 2, 3, 4]]),
        (5, [[0, 1, 2], [2, 1, 3], [2, 3, 4]], []),
        (6, [[0, 1, 2], [0, 2, 3], [0, 3, 4]], []),
    ],
)
def test_gltf_loops_strips_and_fans_are_read(mode, faces, lines):
    primitive = {"attributes": {"POSITION": 0}, "mode": mode}
    model = read_as("a", gltf(meshes=[{"primitives": [primitive]}]))
    assert [one.tolist() for one in (*model.faces, *model.lines)] == faces + lines


def test_a_sparse_accessor_amends_its_array():
    model = read_as("a", gltf(accessors=[ACCESSORS[0] | {"sparse": SPARSE}, ACCESSORS[1]]))
    assert np.array_equal(model.vertices, VERTICES[[4, 1, 2, 3, 4]] @ UPRIGHT_MM)


def test_gltf_finds_its_data_beside_it_and_nowhere_else(tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("in/my data.bin", "outside.bin"):
        (tmp_path / name).write_bytes(files.GLTF_DATA)
    (path := tmp_path / "in/a.gltf").write_text(gltf(buffers=[{"uri": "my%20data.bin"}]))
    assert len(read(path).faces) == 6
    for uri in ("../outside.bin", "%2e%2e/outside.bin", str(tmp_path / "outside.bin"), "lost.bin"):
        path.write_text(gltf(buffers=[{"uri": uri}]))
        with pytest.raises(InputError, match=r"a\.gltf: its data, .* (is not in|cannot be read)"):
            read(path)


@pytest.mark.parametrize(("unit", "mm"), [("inch", 25.4), ("meter", 1000), ("micron", 0.001)])
def test_3mf_items_and_components_are_placed_in_millimetres(unit, mm):
    build = '<item objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 7"/>'
    model = read_as("a", three_mf(three_mf_xml(COMPONENTS, build, unit)))
    x, y, z = VERTICES.T
    expected = np.concatenate([np.c_[5 - y, x, z + 7], np.c_[x, y, z + 7]])
    assert np.allclose(model.vertices, expected * mm)
    assert model.object_names == ("pyramid", "pyramid")


def test_3mf_parts_may_lie_in_other_members_as_slicers_save_them():
    root = (
        '<model xmlns:p="x"><resources><object id="1"><components>'
        '<component p:path="/3D/Objects/One.model" objectid="1"/></components></object>'
        '</resources><build><item objectid="1"/></build></model>'
    )
    members = {
        "_rels/.rels": '<R><Relationship Type="x/3dmodel" Target="/3D/top.model"/></R>',
        "3D/top.model": root,
        "3D/Objects/One.model": three_mf_xml(build=""),
    }
    assert np.array_equal(read_as("a", files.zipped(members)).vertices, VERTICES)


@pytest.mark.parametrize(("kind", "to_ours"), [("glb", UPRIGHT_MM), ("3mf", np.eye(3))])
def test_a_scene_from_trimesh_is_where_trimesh_has_it(kind, to_ours):
    import trimesh

    scene = trimesh.Scene()
    for number in range(3):
        placement = trimesh.transformations.euler_matrix(number, 0.3, -number)
        placement[:3, 3] = (5 * number, 1, 2)
        scene.add_geometry(trimesh.creation.box((1, 2, 3 + number)), transform=placement)
    model = read_as("a", scene.export(file_type=kind))
    ours = model.vertices[model.faces.indices].reshape(-1, 3, 3).mean(axis=1)
    theirs = scene.to_mesh().triangles_center @ to_ours
    assert np.allclose(np.sort(ours, axis=0), np.sort(theirs, axis=0), atol=1e-2)


def chain(length, width):
    return [*({"children": [n + 1] * width} for n in range(length)), {"mesh": 0}]


ENTITIES = '<!DOCTYPE model [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gltf(nodes=chain(12, 10)), "parts are past the limit"),
        (gltf(nodes=chain(5000, 1)), "levels of nesting"),
        (gltf(nodes=[{"name": "loop", "children": [0]}]), "'loop' holds itself"),
        (gltf(accessors=[ACCESSORS[0] | {"count": 2_000_000_000}]), "past the limit"),
        (gltf(accessors=[ACCESSORS[0] | {"count": 6}]), r"accessors\[0\]: it claims 6 values"),
        (gltf(extensionsRequired=["EXT_meshopt_compression"]), "export it uncompressed"),
        (gltf(asset={"version": "1.0"}), "only version 2"),
        ('{"asset": ' + "[" * 100_000, "nested past the limit"),
        (three_mf(ENTITIES + three_mf_xml()), "declares entities"),
        (three_mf((ENTITIES + three_mf_xml()).encode("utf-16")), "declares entities"),
        (three_mf("<a/>" * 3_000_000), "for each byte of the archive"),
        (three_mf("<a>" * 1000), "levels of nesting"),
        (three_mf(three_mf_xml(unit="cubit")), "the unit 'cubit'"),
        (three_mf(three_mf_xml().replace('v3="4"', 'v3="5"')), "triangle 2: face uses vertex 5"),
        (three_mf(three_mf_xml().replace("-3.125", "nan")), "vertex 4: a coordinate"),
        (three_mf(three_mf_xml(build='<item objectid="9"/>')), "'9' is used, but not defined"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_what_cannot_be_read_or_would_never_end_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_as("a", content)


def test_fuzzed_scenes_are_read_or_refused():
    sparse = gltf(accessors=[ACCESSORS[0] | {"sparse": SPARSE}, ACCESSORS[1]])
    assert fuzz(lambda source: read_as("a", source.data, "gltf"), [gltf(nodes=PLACED), sparse])
    xml = three_mf_xml(COMPONENTS, '<item objectid="2"/>')
    assert fuzz(lambda source: read_as("a", three_mf(source.data), "3mf"), [xml], rounds=200)
    assert fuzz(lambda source: read_as("a", source.data, "3mf"), [three_mf(xml)], rounds=200)
