"""A seat excuses only the pieces that touch where the scene starts."""

from pathlib import Path

import pytest
import trimesh

HUB = """maskline-scene 1
figure arm
  link base
    box foot from -400 -50 0 to 400 50 20
  link jib at 0 0 100
    turn tilt axis 0 1 0
    box hub from -10 -10 -90 to 10 10 10
    box bar from 0 -10 -10 to 300 10 10
scene
  place arm
"""
ONE_MESH = """<robot name="r">
<link name="base"><collision><geometry><mesh filename="base.stl"/></geometry></collision></link>
<link name="jib"><collision><origin xyz="0.15 0 0"/>
<geometry><box size="0.3 0.02 0.02"/></geometry></collision></link>
<joint name="swing" type="continuous"><parent link="base"/><child link="jib"/>
<origin xyz="0 0 0.1"/><axis xyz="0 0 1"/></joint></robot>"""


# The bar's corner is 300 along and 10 below, and comes down 80: asin(80 / 300.17) - atan(1 / 30).
@pytest.mark.parametrize(("degrees", "said"), [(13, "clear"), (60, "after 13.548°")])
def test_the_bar_on_a_seated_hub_may_not_pass_through_the_seat(run, degrees, said):
    Path("a.scene").write_text(HUB)
    outcome = run("robot", "check", "a.scene", "--joint", "tilt", "--by", degrees)
    assert said in outcome.out + outcome.err


@pytest.mark.parametrize(("degrees", "said"), [(36, "clear"), (90, "after 36.135°")])
def test_a_guard_in_the_same_mesh_as_the_seat_is_checked(run, degrees, said):
    foot, guard = [[-0.05, -0.05, 0], [0.05, 0.05, 0.095]], [[0.1, 0.1, 0], [0.12, 0.12, 0.2]]
    (trimesh.creation.box(bounds=foot) + trimesh.creation.box(bounds=guard)).export("base.stl")
    Path("a.urdf").write_text(ONE_MESH)
    outcome = run("robot", "check", "a.urdf", "--joint", "swing", "--by", degrees)
    assert said in outcome.out + outcome.err
