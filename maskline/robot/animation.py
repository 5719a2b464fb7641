"""A program as an animated GIF, with hidden lines."""

import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PIL import Image

from devices.paper import Layout, lay_out
from devices.preview import render
from maskline.drafting import draw
from maskline.robot.pictures import draw_sweep
from maskline.robot.sweeps import Sweep, Timeline
from maskline.shading import frame_of
from maskline.viewer.film import MOST_FRAMES
from plotter.base import progress
from plotter.collision.scene import Scene
from plotter.drawing import Drawing, box_around
from plotter.errors import MasklineError
from plotter.view import View

FRAMES_PER_SECOND, LAST_FRAME_MS = 12.5, 1500
SHEET_MM, MARGIN_MM, SHADES = 150, 6, 8


def animation_of(
    scene: Scene, sweeps: Sequence[Sweep], view: View, frames: int | None, pixels: int
) -> tuple[bytes, int]:
    """The GIF, and how many frames were drawn. It lingers on the last, with any contact."""
    if not sweeps:
        raise MasklineError("the program has no moves to animate")
    timeline = Timeline(scene, sweeps)
    if frames is None:
        frames = min(round(timeline.seconds * FRAMES_PER_SECOND), MOST_FRAMES)
    if not 2 <= frames <= MOST_FRAMES:
        raise MasklineError(f"an animation has from 2 to {MOST_FRAMES} frames, not {frames}")
    moments = map(timeline.at, np.linspace(0, timeline.seconds, frames).tolist())
    poses = [sweep.pose_at(share) for sweep, share in moments]
    boxes = [frame_of(scene.model(pose), view) for pose in poses]
    frame = box_around(np.reshape(boxes, (-1, 2)))

    images = []
    for pose in progress.track("Filming", poses[:-1], frames - 1):
        images.append(_image(replace(draw(scene.model(pose), view), frame=frame), pixels))
    images.append(_image(replace(draw_sweep(scene, sweeps[-1], view, 0), frame=frame), pixels))
    frame_ms = min(max(round(100 * timeline.seconds / frames), 4), 25) * 10
    durations, file = [frame_ms] * (frames - 1) + [LAST_FRAME_MS], io.BytesIO()
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
    return file.getvalue(), frames


def _image(drawing: Drawing, pixels: int) -> Image.Image:
    left, bottom, right, top = drawing.bounds()
    short, long = sorted((right - left, top - bottom))
    across = 2 * MARGIN_MM + max((SHEET_MM - 2 * MARGIN_MM) * short / (long or 1), 1)
    page = lay_out(drawing, Layout(paper=f"{SHEET_MM}x{across:.1f}", margin_mm=MARGIN_MM))
    # The same few shades in every frame, so that the file holds only what changes.
    shades = [round(value * (SHADES - 1) / 255) * 255 // (SHADES - 1) for value in range(256)]
    picture = render(page, pixels=pixels).convert("RGB").point(3 * shades)
    return picture.quantize(64, dither=Image.Dither.NONE)
