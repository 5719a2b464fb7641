"""Drawings, marks and text, compiled to VT11 words."""

import re
from collections.abc import Sequence

import numpy as np

from devices.refresh import words as vt
from devices.refresh.words import DisplayFile
from devices.screen import Viewport, adds_ink, needs_move
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing

LINE_INTENSITY, DASH_INTENSITY = 5, 2
_LOAD_ALL = vt.LOAD_INTENSITY | vt.LOAD_LIGHT_PEN | vt.LOAD_BLINK | vt.LOAD_LINE_TYPE


def write_vt11(drawing: Drawing) -> bytes:
    """A display file that fills a VR14's screen with the drawing, and refreshes it for ever."""
    viewport = Viewport.fitting(drawing.bounds(), vt.VR14)
    return refreshed([drawing_words(drawing, viewport)]).to_bytes()


def refreshed(parts: Sequence[Ints]) -> DisplayFile:
    """The parts in turn, then a wait for the mains pulse, and a jump back to address 0."""
    return DisplayFile(np.concatenate([*parts, [vt.STATUS_A | vt.SYNC, vt.JUMP, 0]]).astype("u2"))


def drawing_words(drawing: Drawing, viewport: Viewport, intensities: Ints | None = None) -> Ints:
    """`intensities`, if given, has a level from 0 to 7 for each of `drawing.segments()`."""
    segments = [layer.strokes.segments() for layer in drawing.layers]
    dashed = np.repeat([layer.dashed for layer in drawing.layers], [len(s) for s in segments])
    if intensities is None:
        intensities = np.where(dashed, DASH_INTENSITY, LINE_INTENSITY)
    styles = style(intensities) | np.where(dashed, vt.SHORT_DASH, vt.SOLID) | vt.LIGHT_PEN
    ends, kept = viewport.addresses(np.concatenate([np.empty((0, 2, 2)), *segments]))
    return vector_words(ends, styles[kept])


def style(intensity: Ints | int) -> Ints:
    """The low bits of a mode word for steady solid lines; `|` adds a line type or a flag."""
    return np.asarray(intensity) << 7 | _LOAD_ALL


def vector_words(segments: Ints, styles: Ints) -> Ints:
    """Words that draw (n, 2, 2) screen addresses, with one style for all or one for each.

    A step that fits goes in a short vector, lit or dark. A far move is an absolute point, since
    the beam settles there sooner than a dark long vector would take it.
    """
    inked = adds_ink(segments)
    segments, styles = segments[inked], np.broadcast_to(styles, len(inked))[inked]
    taken = np.stack([needs_move(segments), np.ones(len(segments), bool)], axis=1).ravel()
    lit = np.tile([0, vt.BEAM_ON], len(segments))[taken]
    x, y = segments.reshape(-1, 2)[taken].T
    far = 2 * vt.LONGEST_VECTOR  # nothing is known of the beam before the first move
    dx, dy = np.diff(x, prepend=far), np.diff(y, prepend=far)

    is_short = np.maximum(abs(dx), abs(dy)) <= vt.LONGEST_SHORT_VECTOR
    modes = np.where(is_short, vt.SHORT_VECTOR, np.where(lit, vt.LONG_VECTOR, vt.POINT))
    modes |= np.repeat(styles, 2)[taken]
    short = lit | (dx < 0) * vt.MINUS | abs(dx) << 7 | (dy < 0) * vt.SHORT_MINUS_Y | abs(dy)
    first = np.where(is_short, short, np.where(lit, lit | (dx < 0) * vt.MINUS | abs(dx), x))
    second = np.where(lit, (dy < 0) * vt.MINUS | abs(dy), y)
    needed = [np.diff(modes, prepend=0) != 0, np.ones(len(modes), bool), ~is_short]
    return np.stack([modes, first, second], axis=1)[np.stack(needed, axis=1)]


def mark_words(points: Floats, viewport: Viewport, radius: int, styles: Ints) -> Ints:
    """A diamond round each of (n, 2) points of the picture."""
    corners = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]) * radius / viewport.scale
    sides = points[:, None, None] + np.stack([corners[:-1], corners[1:]], axis=1)
    return vector_words(viewport.addresses(sides.reshape(-1, 2, 2))[0], styles)


def text_words(text: str, x: int, y: int, intensity: int) -> Ints:
    """One line of text, from its bottom left corner. What is not printable ASCII becomes `?`."""
    codes = re.sub("[^ -~]", "?", text).encode()
    pairs = np.frombuffer(codes + b"\0" * (len(codes) % 2), "<u2")
    return np.array([vt.POINT | style(intensity), x, y, vt.CHARACTER, *pairs], np.int64)
