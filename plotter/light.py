"""Cozzolongo's light model: E = (Rp cos i + W cosⁿ s) Ip, summed over lights, with ambient added.

Vectors are in the view's frame: x to the right, y up, z towards the eye. A model's normals get
there as `normals @ view.square_axes.T`. So the lights travel with the eye, and no view is dark.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, unit
from plotter.errors import MasklineError
from plotter.view import View

TO_EYE = np.array([0.0, 0.0, 1.0])
LARGEST = 1e100  # of a constant, so that their products stay finite
UNSEEN = 1e-6  # a highlight below this share of its peak is not worth its power function


@dataclass(frozen=True)
class Light:
    """A distant white lamp. `direction` points towards it, and may have any length."""

    direction: tuple[float, float, float]
    intensity: float = 1.0  # Ip

    def __post_init__(self) -> None:
        if len(self.direction) != 3 or not 0 < math.hypot(*self.direction) < math.inf:
            raise MasklineError(f"a light's direction is 3 numbers, not all 0: {self.direction}")
        _check_constant("a light's intensity", self.intensity)

    @property
    def heading(self) -> Floats:
        """Its direction, at length 1."""
        direction = np.array(self.direction, dtype=np.float64)
        return unit(direction / np.abs(direction).max())


@dataclass(frozen=True)
class Material:
    """How a surface returns light. The paper has no ambient term: set it to 0 to match."""

    diffuse: float = 0.8  # Rp
    specular: float = 0.25  # W, the same at every angle
    shininess: float = 40.0  # n
    ambient: float = 0.08

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            _check_constant(f"a material's {name}", value)


def _check_constant(what: str, value: float) -> None:
    if not 0 <= value <= LARGEST:
        raise MasklineError(f"{what} must be from 0 to {LARGEST:g}, not {value}")


DEFAULT_MATERIAL = Material()
# A key light over the left shoulder, and a weak fill from low on the right.
DEFAULT_LIGHTS = (Light((-0.45, 0.7, 0.6)), Light((0.8, -0.15, 0.55), 0.22))


def lamps_of(
    view: View, lights: Sequence[Light], sun: tuple[float, float] | None
) -> tuple[Light, ...]:
    """In the view's frame; the first casts the shadows. `sun` is an azimuth and an elevation.

    The sun takes the place of the usual key light, or shines beside the lights that are given.
    """
    if sun is None:
        return tuple(lights)
    x, y, z = (view.square_axes @ View.parallel(*sun, up=view.up).axes[2]).tolist()
    return Light((x, y, z)), *(DEFAULT_LIGHTS[1:] if tuple(lights) == DEFAULT_LIGHTS else lights)


def directions_to_eye(view: View, points: Floats) -> Floats:
    """Unit vectors in the view's frame, from (…, 3) points of the model to the eye."""
    return unit(TO_EYE - view.local(points) / view.distance)


def reflected(
    normals: Floats, to_eye: Floats, lights: Sequence[Light], material: Material
) -> tuple[Floats, Floats]:
    """The light that takes the surface's colour, and the highlight, which stays white.

    `normals` is (…, 3), and `to_eye` the same or (3,), all of length 1. Neither result is clipped.
    """
    facing = np.einsum("...i,...i", normals, to_eye)
    body, highlight = np.full(facing.shape, float(material.ambient)), np.zeros(facing.shape)
    faintest = UNSEEN ** (1 / material.shininess) if material.shininess else 0.0
    for light in lights:
        to_light = light.heading
        cos_i = np.einsum("...i,i", normals, to_light)
        cos_s = 2 * cos_i * facing - np.einsum("...i,i", to_eye, to_light)  # R·V, R = 2(N·L)N − L
        shines = (cos_i > 0) & (cos_s > faintest)
        gleam = np.power(cos_s, material.shininess, out=np.zeros(facing.shape), where=shines)
        body += light.intensity * material.diffuse * np.maximum(cos_i, 0)
        highlight += light.intensity * material.specular * gleam
    return body, highlight


def brightness(
    normals: Floats,
    to_eye: Floats = TO_EYE,
    lights: Sequence[Light] = DEFAULT_LIGHTS,
    material: Material = DEFAULT_MATERIAL,
) -> Floats:
    """From 0 to 1, for (…, 3) unit normals. The side that the eye sees is lit, however wound."""
    away = np.einsum("...i,...i", normals, to_eye) < 0
    turned = np.where(away[..., None], -normals, normals)
    body, highlight = reflected(turned, to_eye, lights, material)
    return np.minimum(body + highlight, 1.0)
