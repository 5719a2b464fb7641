"""A period framebuffer: a few bit planes that index a table of colours, and dithering."""

import numpy as np
from PIL import Image

from devices.framebuffer.colours import Pixels
from plotter.base.colours import rgb_of

PERIOD_SIZE = (512, 512)


def through_look_up_table(image: Image.Image, bit_planes: int, background: str) -> Image.Image:
    """With 2 ** bit_planes colours at most, chosen for this picture. Entry 0 is the background."""
    pixels = np.asarray(image)
    table = _table(pixels, rgb_of(background), 2**bit_planes).tobytes()
    holder = Image.new("P", (1, 1))
    holder.putpalette(table)
    indices = np.array(image.quantize(palette=holder, dither=Image.Dither.FLOYDSTEINBERG))
    indices[(pixels == rgb_of(background)).all(axis=2)] = 0  # no error spills past the outline
    dithered = Image.fromarray(indices)
    dithered.putpalette(table)
    return dithered


def _table(pixels: Pixels, first: tuple[int, ...], size: int) -> Pixels:
    """Each entry is the colour farthest from those before: dithering can only mix between them."""
    packed = np.unique(pixels.reshape(-1, 3) @ np.array([1, 1 << 8, 1 << 16]))
    colours = packed[:: len(packed) // 20_000 + 1, None] >> np.array([0, 8, 16]) & 255
    entries, distances = [np.array(first)], np.full(len(colours), np.inf)
    while len(entries) < size:
        distances = np.minimum(distances, np.square(colours - entries[-1]).sum(axis=1))
        if not distances.any():
            break
        entries.append(colours[distances.argmax()])
    return np.array(entries, np.uint8)
