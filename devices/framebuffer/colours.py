"""Light adds up in linear RGB, from 0 to 1. Colours come in, and pixels go out, as sRGB."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plotter.base.arrays import Floats

Pixels = NDArray[np.uint8]

_STEPS = 16383


def light_of(pixels: ArrayLike) -> Floats:
    coded = np.divide(pixels, 255)
    return np.where(coded <= 0.04045, coded / 12.92, ((coded + 0.055) / 1.055) ** 2.4)


def pixels_of(light: Floats) -> Pixels:
    return _encoding().take((light * _STEPS + 0.5).astype(np.int32), mode="clip")


@cache
def _encoding() -> Pixels:
    thresholds = light_of(np.arange(255) + 0.5)
    return np.searchsorted(thresholds, np.linspace(0, 1, _STEPS + 1)).astype(np.uint8)
