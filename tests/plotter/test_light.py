import numpy as np
import pytest

from plotter.errors import MasklineError
from plotter.light import Light, Material, brightness

PAPER = Material(diffuse=0.6, specular=0.4, shininess=2, ambient=0)
UP = np.array([0.0, 0.0, 1.0])
AT_60_DEGREES = [Light((3**0.5, 0, 1))]


def test_the_worked_values_along_the_normal_and_the_mirror_ray():
    mirror_ray = np.array([-(3**0.5), 0, 1]) / 2
    assert brightness(UP, UP, AT_60_DEGREES, PAPER) == pytest.approx(0.4)
    assert brightness(UP, mirror_ray, AT_60_DEGREES, PAPER) == pytest.approx(0.7)


def test_a_lamp_behind_the_surface_gives_neither_light_nor_highlight():
    grazing_eye = np.array([-0.99, 0, 0.141])
    assert brightness(UP, grazing_eye, [Light((1, 0, -0.01))], PAPER) == 0


def test_lights_add_up():
    halves = [Light((3**0.5, 0, 1), 0.5)] * 2
    assert brightness(UP, UP, halves, PAPER) == pytest.approx(0.4)


@pytest.mark.parametrize(
    "make", [lambda: Light((0, 0, 0)), lambda: Light((1, 0, 0), -1), lambda: Material(np.nan)]
)
def test_impossible_constants_are_refused(make):
    with pytest.raises(MasklineError):
        make()
