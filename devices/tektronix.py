"""Drawings for the Tektronix 4014 storage tube, in 12-bit addresses. `xterm -t` shows them."""

import numpy as np

from devices.dashes import cut_dashes
from devices.screen import Viewport, adds_ink, needs_move
from plotter.base.arrays import Flags, Ints
from plotter.drawing import Drawing, Strokes

SCREEN = (4096, 3120)
ADDRESSES_PER_MM = 24  # for dashes, which must show in a small xterm too
ERASE, SOLID = b"\x1b\x0c", b"\x1b`"
GRAPH_MODE, TEXT_MODE = 0x1D, b"\x1f"
HOME = np.array([[0, 3040]])  # where the shell's next prompt will stand


def write_tek(drawing: Drawing) -> bytes:
    """Erase the screen, and fill it with the drawing."""
    viewport = Viewport.fitting(drawing.bounds(), SCREEN)
    parts = [ERASE, SOLID]
    for layer in drawing.layers:
        strokes = _dashes(layer.strokes, viewport) if layer.dashed else layer.strokes
        segments, _ = viewport.addresses(strokes.segments())
        segments = segments[adds_ink(segments)]
        moves = np.stack([needs_move(segments), np.zeros(len(segments), bool)], axis=1)
        sent = moves | [False, True]
        parts.append(encode(segments[sent], moves[sent]))
    return b"".join([*parts, encode(HOME, np.array([True])), TEXT_MODE])


def _dashes(strokes: Strokes, viewport: Viewport) -> Strokes:
    """xterm starts its own dashes afresh on each vector, so a fine curve would come out solid."""
    mm_per_unit = viewport.scale / ADDRESSES_PER_MM
    in_mm = strokes.mapped(lambda points: points * mm_per_unit)
    return cut_dashes(in_mm).mapped(lambda points: points / mm_per_unit)


def encode(points: Ints, dark: Flags) -> bytes:
    """Send the beam to each of (n, 2) points; it draws on the way unless `dark` says not."""
    x, y = points.T
    high_y, high_x = 0x20 + (y >> 7), 0x20 + (x >> 7)
    extra = 0x60 + 4 * (y & 3) + (x & 3)
    low_y, low_x = 0x60 + (y >> 2 & 31), 0x40 + (x >> 2 & 31)
    codes = np.stack([np.full_like(x, GRAPH_MODE), high_y, extra, low_y, high_x, low_x], axis=1)
    # The terminal remembers the high bytes. Emulators forget the extra one, so it always goes.
    sent = np.ones(codes.shape, bool)
    sent[:, 0] = dark
    sent[1:, 1] = dark[1:] | (np.diff(high_y) != 0)
    sent[1:, 4] = dark[1:] | (np.diff(high_x) != 0)
    return codes[sent].astype(np.uint8).tobytes()
