"""The tube: a spot that excites P39 phosphor, the glow that dies away, and the glass over it.

A stroke leaves light in proportion to the beam's current and to the time it lingers. The
brightness knob is taken to be turned up as the refresh rate falls, so the mean light is the same
at any rate, and what a long file loses is steadiness.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from devices.refresh.processor import VECTOR_CLOCK_US, BeamTrace
from devices.refresh.words import BRIGHTEST, VR14
from plotter.base.arrays import Floats
from plotter.base.compiled import inlined, kernel, subroutine

Light = NDArray[np.float32]

DECAY_SECONDS = 0.150 / math.log(10)  # down to a tenth in 150 ms
SETTLING_SECONDS = 0.5  # after which less than a shade of an old picture is left
FUSION_HZ = 30  # from this rate up, the long glow of P39 hides the flicker
BLINK_SECONDS = 0.266  # on, and then as long off
CURRENTS = 1.45 ** (np.arange(BRIGHTEST + 1) - 5.0)
DASHES = (0xFFFFFFFF, 0x0000FFFF, 0x00FF00FF, 0x03C0FFFF)  # a bit to each of 32 units

# The look, chosen by eye: light scatters in the glass, and the film whitens where it is strong.
BLOCK = 4  # the halo is worked out on blocks of this many pixels each way
HALOS = ((0.30, 0.30), (0.86, 0.28))  # the share passed from block to block, and the strength
HALF_EXPOSURE = 0.55
FILM = {0.0: (3, 5, 4), 0.06: (8, 24, 15), 0.2: (14, 84, 38), 0.5: (52, 208, 98)}
FILM |= {0.68: (130, 250, 160), 0.85: (212, 255, 218), 1.0: (255, 255, 250)}


class Tube:
    """Remembers its glow from one frame to the next."""

    def __init__(self, size: tuple[int, int] = VR14) -> None:
        self.size = size
        self.clock = 0.0
        self.glow: Light = np.zeros(size[::-1], np.float32)  # row 0 is the bottom

    def run(
        self, seconds: float, traces: Sequence[BeamTrace] = (), steady: Sequence[BeamTrace] = ()
    ) -> None:
        """Let time pass while the beam repeats each trace. With none, the glow only fades.

        Of the `steady` ones only the mean light is shown, as to an eye that fuses their flicker.
        """
        left = math.exp(-seconds / DECAY_SECONDS)
        _fade(self.glow, left)
        blinked_off = self.clock % (2 * BLINK_SECONDS) >= BLINK_SECONDS
        self.clock += seconds
        for trace in (*traces, *steady):
            strokes = trace.strokes
            weights = self._pulses(trace, seconds) if trace in traces else 1 - left
            light = CURRENTS[strokes["intensity"]] * strokes["dwell_us"] / VECTOR_CLOCK_US * weights
            _excite(self.glow, strokes, light * (strokes["blink"] == 0) if blinked_off else light)

    def _pulses(self, trace: BeamTrace, seconds: float) -> Floats:
        """For each stroke, what is left of the times that it was drawn in the last `seconds`."""
        period = trace.seconds
        age = (self.clock - trace.strokes["start_us"] / 1e6) % period
        passes = np.maximum(np.ceil((seconds - age) / period), 0)
        series = np.expm1(-passes * period / DECAY_SECONDS) / math.expm1(-period / DECAY_SECONDS)
        return period / DECAY_SECONDS * np.exp(-age / DECAY_SECONDS) * series

    def photograph(self) -> Image.Image:
        """The face as it looks now, in 256 shades of the phosphor."""
        blocks = _block_means(self.glow)
        halo = _glass(self.size) + sum(
            np.float32(strength) * _spread(_spread(blocks, reach), reach)
            for reach, strength in HALOS
        )
        image = Image.fromarray(_develop(self.glow, np.pad(halo, 1, mode="edge")))
        image.putpalette(_palette())
        return image


@cache
def _palette() -> bytes:
    shades = np.linspace(0, 1, 256)
    channels = [np.interp(shades, list(FILM), stops) for stops in zip(*FILM.values(), strict=True)]
    return np.rint(np.stack(channels, axis=1)).astype(np.uint8).tobytes()


@cache
def _glass(size: tuple[int, int]) -> Light:
    """The faint light of the room on the face, which falls away to its rounded corners."""
    x, y = np.meshgrid(*(np.linspace(-1, 1, side // BLOCK) for side in size))
    face = np.clip((1.0 - (x**16 + y**16) ** (1 / 16)) * 40, 0, 1)
    return (0.026 * face * (1 - 0.3 * (x**2 + (y - 0.2) ** 2))).astype(np.float32)


@kernel
def _fade(glow: Light, share: float) -> None:
    for row in glow:
        for x in range(len(row)):
            # Cut to zero before it becomes denormal, which would slow every later frame.
            row[x] = row[x] * np.float32(share) if row[x] > np.float32(1e-5) else np.float32(0)


@kernel
def _excite(glow: Light, strokes: NDArray[np.void], light: Floats) -> None:
    """Spread each stroke's light evenly along it, in steps of a pixel at most."""
    for number in range(len(strokes)):
        stroke = strokes[number]
        if light[number] == 0:
            continue
        dx, dy = stroke["x1"] - stroke["x0"], stroke["y1"] - stroke["y0"]
        steps = max(math.ceil(math.sqrt(dx * dx + dy * dy)), 1)
        for step in range(steps):
            along = (step + 0.5) / steps
            x, y = stroke["x0"] + along * dx, stroke["y0"] + along * dy
            # Dashes are counted along the longer axis of the screen, so they run on through the
            # short vectors of a curve.
            count = math.floor(x if abs(dx) >= abs(dy) else y)
            if DASHES[stroke["line_type"]] >> (count % 32) & 1 or dx == dy == 0:
                _spot(glow, x, y, light[number] / steps)


@subroutine
def _spot(glow: Light, x: float, y: float, light: float) -> None:
    left, bottom = math.floor(x) - 1, math.floor(y) - 1
    across, up = _bell(x - left - 1), _bell(y - bottom - 1)
    height, width = glow.shape
    for j in range(4):
        for i in range(4):
            if 0 <= left + i < width and 0 <= bottom + j < height:
                glow[bottom + j, left + i] += light * up[j] * across[i]


@inlined
def _bell(t: float) -> tuple[float, float, float, float]:
    """A cubic B-spline: close to a Gaussian, and it sums to 1 wherever the spot falls."""
    s = 1 - t
    return (s * s * s / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t * t * t / 6)


@kernel
def _block_means(glow: Light) -> Light:
    means = np.zeros((glow.shape[0] // BLOCK, glow.shape[1] // BLOCK), np.float32)
    for y in range(means.shape[0] * BLOCK):
        row, sums = glow[y], means[y // BLOCK]
        for x in range(len(sums)):
            for i in range(BLOCK):
                sums[x] += row[BLOCK * x + i] * np.float32(1 / BLOCK**2)
    return means


@kernel
def _spread(light: Light, reach: float) -> Light:
    """Blurred up and down with exponential tails, and transposed: twice blurs both ways."""
    height, width = light.shape
    blurred = np.zeros((width, height), np.float32)
    rising, falling = np.full(width, 1e-9), np.full(width, 1e-9)
    gain = (1 - reach) / (1 + reach)
    for y in range(height):
        for x in range(width):
            rising[x] = light[y, x] + reach * rising[x] + 1e-9
            blurred[x, y] += gain * rising[x]
            blurred[x, height - 1 - y] += gain * reach * falling[x]
            falling[x] = light[height - 1 - y, x] + reach * falling[x] + 1e-9
    return blurred


@kernel
def _develop(glow: Light, halo: Light) -> NDArray[np.uint8]:
    """Glow and halo as shades that saturate, top row first. `halo` has a rim of one block."""
    height, width = glow.shape
    shades = np.empty((height, width), np.uint8)
    wide = np.empty((len(halo), width), np.float32)
    for y in range(len(halo)):
        for x in range(width):
            block, part = _between_blocks(x)
            wide[y, x] = halo[y, block] + part * (halo[y, block + 1] - halo[y, block])
    for y in range(height):
        block, part = _between_blocks(y)
        below, above, row, out = wide[block], wide[block + 1], glow[y], shades[height - 1 - y]
        for x in range(width):
            light = row[x] + below[x] + part * (above[x] - below[x])
            out[x] = np.int32(np.float32(255) * light / (light + np.float32(HALF_EXPOSURE)))
    return shades


@inlined
def _between_blocks(pixel: int) -> tuple[int, np.float32]:
    shifted = pixel + BLOCK // 2
    return shifted // BLOCK, np.float32((shifted % BLOCK + 0.5) / BLOCK)
