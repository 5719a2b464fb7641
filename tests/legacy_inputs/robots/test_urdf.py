import math
import re

import numpy as np
import pytest

from maskline import InputError, MasklineError, MasklineWarning
from maskline.robot import Move, MoveRefused, Program, load_scene
from tests.support.fuzzing import fuzz
from tests.support.robots import CASES, IIWA, UR5, parts_of, scene_of
from tests.support.saved_as import SAVED_AS

ARM = """\
<?xml version="1.0" encoding="utf-8"?>
<robot name="bras articulé">
  <joint name="spin" type="continuous"><parent link="slider"/><child link="tip"/></joint>
  <link name="tip"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
  <link name="base">
    <visual><geometry><mesh filename="package://absent/base.dae"/></geometry></visual>
    <collision><geometry><cylinder radius="0.2" length="0.4"/></geometry></collision>
  </link>
  <link name="boom">
    <collision><origin xyz="0.5 0 0"/><geometry><box size="1 0.1 0.1"/></geometry></collision>
  </link>
  <link name="slider"/>
  <joint name="luff" type="revolute">
    <parent link="base"/><child link="boom"/>
    <origin xyz="0 0 1" rpy="1.5707963267948966 0 1.5707963267948966"/>
    <axis xyz="0 0 2"/><limit lower="-1" upper="1.5707963267948966"/>
  </joint>
  <joint name="reach" type="prismatic">
    <parent link="boom"/><child link="slider"/><limit lower="1" upper="2"/>
  </joint>
</robot>
"""
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def one_mesh(address, tag="collision"):
    mesh = f'<mesh filename="{address}" scale="2 -3 1"/>'
    return f'<robot><link name="a"><{tag}><geometry>{mesh}</geometry></{tag}></link></robot>'


def test_joints_have_their_kinds_limits_and_frames():
    scene = scene_of(ARM)
    assert [(j.name, j.turning, j.low, j.high, j.start) for j in scene.joints.values()] == [
        ("luff", True, math.degrees(-1), 90, 0),
        ("reach", False, 1, 2, 1),
        ("spin", True, -math.inf, math.inf, 0),
    ]
    assert scene.placements()["tip"][:3, 3] == pytest.approx([0, 1, 1])
    assert scene.model({"luff": 90, "reach": 2}).bounds == pytest.approx(
        np.array([[-0.2, -0.2, -0.2], [0.2, 0.2, 3.1]])
    )


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
def test_a_urdf_reads_alike_however_it_was_saved(saved):
    assert parts_of(scene_of(saved(ARM))) == parts_of(scene_of(ARM))


@pytest.mark.parametrize("tag", ["collision", "visual"])
@pytest.mark.parametrize("address", ["package://arm/meshes/a.obj", "../meshes/a.obj", "file"])
def test_a_mesh_is_found_from_the_urdf(tmp_path, address, tag):
    for folder in ("urdf", "meshes"):
        (tmp_path / "arm-main" / folder).mkdir(parents=True)
    (tmp_path / "arm-main/package.xml").write_text("<package><name>arm</name></package>")
    (mesh := tmp_path / "arm-main/meshes/a.obj").write_text(TRIANGLE)
    text = one_mesh(mesh.as_uri() if address == "file" else address, tag)
    bounds = scene_of(text, tmp_path / "arm-main/urdf/a.urdf").model().bounds
    assert bounds.tolist() == [[0, -3, 0], [2, 0, 0]]


def test_a_package_elsewhere_is_found_by_its_path(tmp_path, monkeypatch):
    (tmp_path / "src/arm").mkdir(parents=True)
    (tmp_path / "src/arm/a.obj").write_text(TRIANGLE)
    (urdf := tmp_path / "a.urdf").write_text(one_mesh("package://arm/a.obj"))
    with pytest.raises(InputError, match=r"a.urdf:1: .* not found: .* --package-path"):
        load_scene(urdf)
    assert list(load_scene(urdf, package_paths=[tmp_path / "src"]).solids) == ["a"]
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(tmp_path / "src"))
    assert list(load_scene(urdf).solids) == ["a"]


def test_a_mimic_joint_follows_its_leader_in_any_unit():
    mimic = '<child link="tip"/><mimic joint="reach" multiplier="0.5" offset="0.25"/>'
    scene = scene_of(ARM.replace('<child link="tip"/>', mimic))
    assert scene.start["spin"] == pytest.approx(math.degrees(0.75))
    for scene_in_unit, by in ((scene, 0.5), (scene.in_unit("mm"), 500)):
        program = Program(scene_in_unit, [Move("reach", by=by)])
        assert program.pose()["spin"] == pytest.approx(math.degrees(1))
    with pytest.raises(MasklineError, match="spin follows reach"):
        Program(scene).add("spin", by=0.1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("continuous", "floating", ":3: a joint is revolute, .* not 'floating'"),
        ("</robot>", "", "bad XML"),
        ('<link name="slider"/>', "", "no link is named 'slider'"),
        ('<link name="slider"/>', "<xacro:include/>", "run xacro"),
        ('<link name="slider"/>', "<a>" * 200, "nesting"),
        ('<parent link="base"/>', '<parent link="tip"/>', "loop"),
        ('<child link="tip"/>', '<child link="boom"/>', "child of two joints"),
        ('<limit lower="1" upper="2"/>', "", "needs a <limit>"),
        ("0 0 2", "0 0 0", ":16: the axis has no direction"),
        ("1 0.1 0.1", "1 0.1", ":10: <box size> must be 3 numbers"),
        ("sphere", "capsule", "not 'capsule'"),
        ("<robot ", '<!DOCTYPE r [<!ENTITY a "aaaa">]><robot ', "entities"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        scene_of(ARM.replace(old, new))


def test_fuzzed_urdfs_are_read_or_refused():
    assert fuzz(lambda source: scene_of(source.data, "a.urdf").model(), [ARM], rounds=200)


@pytest.mark.parametrize(
    ("file", "joints", "faces", "tool"),
    [(UR5, 6, 5328 + 6, (0.81725, 0.19145, -0.005491)), (IIWA, 7, 5200, (0, 0, 1.306))],
)
def test_real_arms_load_and_every_joint_moves(shared_data, file, joints, faces, tool):
    scene = load_scene(shared_data / file)
    assert (len(scene.joints), len(scene.model().faces)) == (joints, faces)
    assert scene.placements()["tool0"][:3, 3] == pytest.approx(tool, abs=1e-6)
    program = Program(scene)
    for joint in scene.joints:
        program.add(joint, by=-20)
    assert set(program.pose().values()) == {-20}


def test_a_ur5_cannot_fold_into_itself(shared_data):
    with pytest.raises(MoveRefused, match=r"wrist_\d_link meets (upper_arm|shoulder|base)_link"):
        Program(load_scene(shared_data / UR5)).add("elbow_joint", to=180)


def test_a_chain_of_mimics_follows_the_joint_that_leads_them_all():
    text = ARM.replace('<child link="tip"/>', '<child link="tip"/><mimic joint="reach"/>')
    slider = '<child link="slider"/><mimic joint="luff" multiplier="-0.5" offset="1.5"/>'
    text = text.replace('<child link="slider"/>', slider)
    pose = Program(scene_of(text), [Move("luff", to=math.degrees(0.6))]).pose()
    assert (pose["reach"], math.radians(pose["spin"])) == pytest.approx((1.2, 1.2))
    with pytest.raises(InputError, match="a loop of joints"):
        scene_of(text.replace('mimic joint="luff"', 'mimic joint="spin"'))


def test_a_followers_limits_that_forbid_every_move_are_left_out():
    gripper = (CASES / "mimic-gripper.urdf").read_text().replace("0 -1 0", "0 1 0")
    with pytest.warns(MasklineWarning, match="limits of right would keep left"):
        scene = scene_of(gripper.replace("<mimic ", '<mimic multiplier="-1" '))
    assert Program(scene, [Move("left", to=0.04)]).pose()["right"] == -0.04


@pytest.mark.parametrize("file", ["collada.urdf", "gltf-link.urdf"])
def test_a_mesh_that_states_its_unit_has_its_true_size(file, tmp_path):
    pytest.importorskip("collada")
    model = load_scene(CASES / file).model()
    assert (len(model.faces), *np.ptp(model.bounds, axis=0)) == pytest.approx((4, 1, 1, 1))
    mesh = CASES / re.search('filename="(.*?)"', (CASES / file).read_text())[1]
    in_a_scene = scene_of(f'units cm\nmodel a file "{mesh}" scale 2').model()
    assert np.ptp(in_a_scene.bounds, axis=0) == pytest.approx([200, 200, 200])


def test_collada_has_its_unit_but_keeps_its_axes_as_in_ros(tmp_path):
    pytest.importorskip("collada")
    text = (CASES / "tetra.dae").read_text().replace("Z_UP", "Y_UP")
    (tmp_path / "a.dae").write_text(text.replace('meter="1"', 'meter="0.0254"'))
    bounds = scene_of(one_mesh("a.dae"), tmp_path / "a.urdf").model().bounds
    assert bounds / 0.0254 == pytest.approx(np.array([[0, -3, 0], [2, 0, 1]]))


def test_a_mesh_of_an_unlikely_size_earns_a_note(tmp_path):
    (tmp_path / "a.obj").write_text(TRIANGLE.replace(" 1 0", " 250 0"))
    with pytest.warns(MasklineWarning, match="m across; if the file is in millimetres"):
        scene_of(one_mesh("a.obj"), tmp_path / "a.urdf")
