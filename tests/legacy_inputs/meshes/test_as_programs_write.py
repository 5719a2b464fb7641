"""Files as other programs write them, and files that we know and do not read."""

import base64
import json
import sys
import warnings

import numpy as np
import pytest

import maskline
from legacy_inputs.meshes.collada import read_collada
from legacy_inputs.source import Source
from plotter.errors import InputError, MasklineWarning
from tests.support import folders
from tests.support import mesh_files as files
from tests.support.fuzzing import fuzz
from tests.support.mesh_files import PYRAMID_VOLUME, TRIANGLES, VERTICES, read_as, volume

CASES = folders.CASES / "readers"
UPRIGHT_MM = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]]) * 1000  # for rows, from y up in metres


@pytest.mark.parametrize(
    ("name", "options", "pen_down_mm", "said"),
    [
        ("skinned.gltf", "--view front --scale 1:20", 300, None),
        ("morphed.gltf", "--view front --scale 1:20", 300, None),
        ("instanced.gltf", "--view front --scale 1:50", 240, None),
        ("modifier.3mf", "--view front --scale 1:1", 40, "1 modifier"),
        ("beams.3mf", "--view front --scale 1:1", 60, "centre lines"),
        ("free-form.obj", "--view top --scale 10:1", 34.14, "free-form surface"),
        ("crlf-after-header.ply", "--view top --scale 10:1", 34.14, None),
        ("extra-face-values.ply", "--view top --scale 10:1", 34.14, "passed over"),
        ("two-vertex-face.obj", "--view top --scale 10:1", 34.14, "too few vertices"),
    ],
)
def test_cases(run, name, options, pen_down_mm, said):
    report = json.loads(run("draw", CASES / name, *options.split(), "--json").out)
    assert report["pen_down_mm"] == pytest.approx(pen_down_mm, abs=0.01)
    assert [said in note for note in report["notes"]] == ([True] if said else [])


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.wrl", (CASES / "triangle.wrl").read_bytes(), "is VRML: export it as"),
        ("a.xyz", (CASES / "points.xyz").read_bytes(), "has only points"),
        ("a.xyz", b"1 1 1\n2 1 1\n1 2 1\n5 5 5\n", "has only points"),
        ("a.txt", b"X,Y,Z,R\n0.5,1,2,9\n3,4,5,9\n", "has only points"),
        ("a.obj", b"v 0 0 0\nv 1 1 1\n", "has only points"),
        ("a.stl", b"Kaydara FBX Binary  \0\x1a\0" + bytes(99), "is FBX"),
        ("a", b"# vtk DataFile Version 3.0\nx\nASCII\n", "is VTK"),
        ("a.3DS", b"MM\x40\0\0\0==", "is 3DS"),
        ("a.x", b"xof 0303txt 0032\n", "is DirectX"),
        ("a.inp", b"*Heading\n*Node\n1, 0, 0, 0\n", "is Abaqus"),
        ("a.stp", b"ISO-10303-21;\nHEADER;FILE_SCHEMA(('IFC4'));", "is IFC"),
        ("a.SLDPRT", bytes(range(200)), "is SolidWorks: export it as STEP"),
        ("a.zip", files.zipped({"a.stl": "solid"}), "unpack it"),
        ("a.unheard", bytes(range(200)), "in no format that is read"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, said):
    with pytest.raises(InputError, match=said) as refusal:
        maskline.load(Source(name, content))
    assert "--format" not in str(refusal.value)


def gltf_with(arrays, primitive=(), **changes):
    """The pyramid, with more accessors from number 2 on."""
    top = json.loads(files.gltf(**changes))
    for array in arrays:
        data = base64.b64encode(array.tobytes()).decode()
        shape = {3: "VEC3", 4: "VEC4", 16: "MAT4"}[array.shape[1]]
        kind = {"<f4": 5126, "|u1": 5121}[array.dtype.str]
        view = {"bufferView": len(top["bufferViews"]), "componentType": kind}
        top["accessors"].append(view | {"count": len(array), "type": shape})
        top["bufferViews"].append({"buffer": len(top["buffers"]), "byteLength": array.nbytes})
        top["buffers"].append({"byteLength": array.nbytes, "uri": f"data:;base64,{data}"})
    top["meshes"][0]["primitives"][0].update(primitive)
    return json.dumps(top)


def test_a_skin_blends_its_joints_after_the_morph():
    unbind = np.stack([np.eye(4), np.eye(4)]).astype("<f4")
    unbind[1, 3, :3] = (0, 0, -1)  # stored column by column
    shares = np.linspace(0, 1, 5)[:, None]
    text = gltf_with(
        [
            np.tile(np.uint8([0, 1, 9, 0]), (5, 1)),
            np.hstack([1 - shares, shares, np.zeros((5, 2))]).astype("<f4"),
            unbind.reshape(2, 16),
            np.ones((5, 3), "<f4"),
        ],
        {
            "attributes": {"POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3},
            "targets": [{"POSITION": 5}],
        },
        nodes=[
            {"children": [1, 2], "translation": [10, 0, 0]},
            {"mesh": 0, "skin": 0, "weights": [0.5], "scale": [7, 7, 7]},
            {"rotation": [0, 0, 0.5**0.5, 0.5**0.5]},
        ],
        skins=[{"joints": [0, 2], "inverseBindMatrices": 4}],
    )
    x, y, z = (morphed := VERTICES + 0.5).T
    placed = (1 - shares) * morphed + shares * np.c_[-y, x, z - 1] + (10, 0, 0)
    assert np.allclose(read_as("a.gltf", text).vertices, placed @ UPRIGHT_MM)


def test_instances_are_placed_within_their_node():
    instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2, "SCALE": 3}}}
    text = gltf_with(
        [np.float32([[0, 0, 0], [5, 0, 0]]), np.float32([[1, 1, 1], [-2, 1, 1]])],
        nodes=[{"mesh": 0, "scale": [3, 1, 1], "extensions": instancing}],
    )
    placed = np.r_[VERTICES, VERTICES * (-2, 1, 1) + (5, 0, 0)] * (3, 1, 1)
    assert np.allclose(read_as("a.gltf", text).vertices, placed @ UPRIGHT_MM)


def test_only_a_required_extension_that_bears_on_shape_is_refused():
    read_as("a.gltf", files.gltf(extensionsRequired=["KHR_texture_basisu", "KHR_materials_unlit"]))
    with pytest.raises(InputError, match="requires the extension 'ACME_bends'"):
        read_as("a.gltf", files.gltf(extensionsRequired=["ACME_bends"]))


def draco_gltf(packed):
    name = "KHR_draco_mesh_compression"
    packing = {name: {"bufferView": 0, "attributes": {"POSITION": 0}}}
    return files.gltf(
        extensionsRequired=[name],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "extensions": packing}]}],
        accessors=[{"componentType": 5126, "count": 5, "type": "VEC3"}],
        bufferViews=[{"buffer": 0, "byteLength": len(packed)}],
        buffers=[{"uri": "data:;base64," + base64.b64encode(packed).decode()}],
    )


def test_draco_is_unpacked_or_its_extra_is_named(monkeypatch):
    draco = pytest.importorskip("DracoPy")
    packed = draco.encode(VERTICES, np.array(TRIANGLES), quantization_bits=14)
    model = read_as("a.gltf", draco_gltf(packed))
    assert abs(volume(model)) == pytest.approx(PYRAMID_VOLUME * 1e9, rel=1e-3)
    with pytest.raises(InputError, match="Draco data is damaged"):
        read_as("a.gltf", draco_gltf(packed[:30]))
    monkeypatch.setitem(sys.modules, "DracoPy", None)
    with pytest.raises(InputError, match=r"pip install 'maskline\[meshes\]'"):
        read_as("a.gltf", draco_gltf(packed))


def test_prusaslicers_volumes_are_ranges_of_triangles():
    config = (
        '<config><object id="1"><metadata type="object" key="name" value="x"/>'
        '<volume firstid="0" lastid="3"><metadata key="volume_type" value="ModelPart"/></volume>'
        '<volume firstid="4" lastid="5"><metadata key="name" value="R&D <1>"/>'
        '<metadata key="volume_type" value="NegativeVolume"/></volume></object></config>'
    )
    members = {"3D/3dmodel.model": files.three_mf_xml(), "Metadata/Slic3r_PE_model.config": config}
    with pytest.warns(MasklineWarning, match="1 negative volume: .* not cut out"):
        assert len(read_as("a.3mf", files.zipped(members)).faces) == 4


def test_bambus_parts_stand_in_other_members_and_are_named_in_its_settings():
    inner = '<component p:path="/3D/Objects/a.model" objectid="1"/>'
    outer = files.three_mf_xml(
        f'<object id="2"><components>{inner}</components></object>', '<item objectid="2"/>'
    )
    members = {
        "3D/3dmodel.model": outer,
        "3D/Objects/a.model": files.three_mf_xml().replace(' name="pyramid"', ""),
        "Metadata/model_settings.config": '<object id="2"><metadata key="name" value="a &amp; b"/>'
        '<part id="1" subtype="normal_part"/></object><plate><metadata key="name" value="p"/>',
    }
    assert read_as("a.3mf", files.zipped(members)).object_names == ("a & b",)


def test_curas_helpers_and_a_required_extension():
    setting = '<metadatagroup><metadata name="cura:infill_mesh">True</metadata></metadatagroup>'
    helper = f'<object id="2">{setting}<components><component objectid="1"/></components></object>'
    xml = files.three_mf_xml(helper, '<item objectid="1"/><item objectid="2"/>')
    with pytest.warns(MasklineWarning, match="1 modifier"):
        assert len(read_as("a.3mf", files.three_mf(xml)).faces) == 6
    needs = 'requiredextensions="b" xmlns:b="http://schemas.3mf.io/3dmanufacturing/boolean/2023/07"'
    with pytest.raises(InputError, match="requires the extension 'boolean'"):
        read_as("a.3mf", files.three_mf(xml.replace("<model ", f"<model {needs} ")))


def collada(asset="", primitive=None, nodes='<instance_geometry url="#g"/>', more=""):
    corners = " ".join(f"{corner} 77" for face in files.FACES for corner in face)
    inputs = (
        '<input semantic="VERTEX" source="#v" offset="0"/>'
        '<input semantic="NORMAL" source="#lost" offset="1"/>'
    )
    tag, body = primitive or ("polylist", f"<vcount>4 3 3 3 3</vcount><p>{corners}</p>")
    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset>{asset}</asset><library_materials><material id="m"/></library_materials>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="15">{" ".join(map(str, VERTICES.ravel()))}</float_array>
<technique_common><accessor source="#a" count="5" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<{tag} count="5">{inputs}{body}</{tag}></mesh></geometry></library_geometries>{more}
<library_visual_scenes><visual_scene id="s"><node name="top">{nodes}</node></visual_scene>
</library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>"""


LIBRARY = (
    '<library_nodes><node id="n" name="leg"><instance_geometry url="#g"/></node></library_nodes>'
)
TWO_LEGS = (
    '<node><translate>9 0 0</translate><rotate>0 0 1 90</rotate><instance_node url="#n"/></node>'
    '<node><scale>1 -1 1</scale><instance_node url="#n"/></node>'
)


class TestCollada:
    @pytest.fixture(autouse=True)
    def _library(self):
        pytest.importorskip("collada")
        with warnings.catch_warnings(action="error", category=MasklineWarning):
            yield

    @pytest.mark.parametrize(
        ("asset", "matrix"),
        [
            ("", UPRIGHT_MM),
            ('<unit meter="0,0254"/><up_axis>Z_UP</up_axis>', 25.4 * np.eye(3)),
            ('<unit meter="0.001"/><up_axis>X_UP</up_axis>', [[0, 0, 1], [-1, 0, 0], [0, -1, 0]]),
        ],
    )
    def test_units_and_up_axis(self, asset, matrix):
        model = read_as("a", collada(asset))
        assert np.allclose(model.vertices, VERTICES @ matrix, rtol=1e-12)
        assert [face.tolist() for face in model.faces] == files.FACES
        stored = read_collada(Source("a", collada(asset).encode()), upright=False)
        assert np.allclose(stored.vertices, VERTICES * np.abs(matrix).max())

    def test_nodes_are_placed_and_named(self):
        model = read_as("a.dae", collada("<up_axis>Z_UP</up_axis>", None, TWO_LEGS, LIBRARY))
        x, y, z = VERTICES.T
        assert np.allclose(
            model.vertices / 1000, np.r_[np.c_[9 - y, x, z], np.c_[x, -y, z]], atol=1e-6
        )
        assert model.object_names == ("leg", "leg")

    @pytest.mark.parametrize(
        ("tag", "faces", "lines"),
        [("polygons", 2, 0), ("trifans", 3, 0), ("tristrips", 3, 0), ("linestrips", 0, 5)],
    )
    def test_every_primitive(self, tag, faces, lines):
        model = read_as("a", collada("", (tag, "<p>0 0 1 0 2 0 3 0</p><p>1 0 0 0 4 0</p>")))
        assert (len(model.faces), len(model.lines)) == (faces, lines)

    def test_a_skin_is_drawn_in_its_bind_shape(self):
        skin = (
            '<library_controllers><controller id="c"><skin source="#g"><bind_shape_matrix>'
            "2 0 0 0 0 2 0 0 0 0 2 0 0 0 0 1</bind_shape_matrix></skin></controller>"
            "</library_controllers>"
        )
        with pytest.warns(MasklineWarning, match="unposed"):
            model = read_as("a", collada("", None, '<instance_controller url="#c"/>', skin))
        assert np.allclose(model.vertices, 2 * VERTICES @ UPRIGHT_MM)

    def test_a_missing_extra_is_named(self, monkeypatch):
        monkeypatch.setitem(sys.modules, "collada", None)
        with pytest.raises(InputError, match=r"pip install 'maskline\[meshes\]'"):
            read_as("a.dae", collada())

    def test_fuzzed_files_are_read_or_refused(self):
        assert fuzz(read_collada, [collada("", None, TWO_LEGS, LIBRARY)], rounds=150)


@pytest.mark.parametrize("pattern", ["*.gltf", "*.ply", "*.obj"])
def test_fuzzed_cases_are_read_or_refused(pattern):
    samples = [path.read_bytes() for path in sorted(CASES.glob(pattern))]
    assert fuzz(lambda source: read_as(source.name, source.data), samples, name=pattern, rounds=150)
