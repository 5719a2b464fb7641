"""Scenes for the tests of robots."""

from math import asin, atan2, degrees, sqrt

from legacy_inputs.robots.parts import Workshop
from legacy_inputs.robots.scene_text import read_scene
from legacy_inputs.source import Source
from maskline import load
from tests.support import folders

EXAMPLES = folders.EXAMPLES / "robot"
CASES = folders.CASES / "robots"
UR5 = "robots/example-robot-data/robots/ur_description/urdf/ur5_robot.urdf"
IIWA = "robots/kuka_lbr_iiwa_support/urdf/lbr_iiwa_14_r820.urdf"

# A bar that swings, and can be lifted over the post that is in its way.
CRANE = """\
maskline-scene 1
units mm
figure crane
  link mast
    slide lift axis 0 0 1 limits 0 300
  link bar
    turn swing axis 0 0 1 limits -120 200
    box bar from 0 -10 -10 to 200 10 10
scene
  place crane
  box post from -10 90 -100 to 10 110 100
"""
AT_POST = degrees(atan2(0.9, 0.1) - asin(0.1 / sqrt(0.82)))


def scene_of(text, name="test.scene"):
    data = text.encode() if isinstance(text, str) else text
    return read_scene(Source(str(name), data), Workshop(load))


def parts_of(scene):
    """All that a scene says, in a form that can be compared."""
    model = scene.model()
    joints = [(j.name, j.turning, j.low, j.high, j.start) for j in scene.joints.values()]
    return model.vertices.tolist(), model.faces.indices.tolist(), model.object_names, joints
