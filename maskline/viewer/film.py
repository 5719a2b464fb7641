"""The tube without a window: a photograph, or an animated GIF."""

import io
from collections.abc import Iterator

from PIL import Image

from devices.files import written_together
from devices.refresh.tube import SETTLING_SECONDS
from devices.targets import Targets
from devices.writers import DRAWN
from maskline.saving import write_drawing
from maskline.viewer.model_viewer import ModelViewer
from maskline.viewer.viewer import Viewer
from plotter.base import progress
from plotter.errors import MasklineError

MOST_FRAMES = 720
TURN_MS, TUBE_FRAME_MS = 6000, 40  # a GIF counts time in hundredths of a second
GIF_SHADES = 32  # of the phosphor: more would not show, and would make the file far larger


def write_outputs(viewer: Viewer, targets: Targets, frames: int) -> None:
    """Pictures of the tube, the display file that it runs, and its lines for paper."""
    ready = {"vt11": viewer.display_file().to_bytes()} if "vt11" in targets.formats else {}
    for_paper = targets.taking(*DRAWN)
    with written_together():
        if for_paper.formats - ready.keys():
            write_drawing(viewer.whole_drawing(), for_paper, ready=ready)
        else:
            for_paper.write(ready=ready)
        filmed = targets.taking("picture", "film")
        filmed.write(picture=viewer.photograph, film=lambda: gif_of(viewer, frames))


def gif_of(viewer: Viewer, frames: int) -> bytes:
    """A model makes one turn. Anything else stands, and flickers and blinks as it would."""
    if not 1 <= frames <= MOST_FRAMES:
        raise MasklineError(f"a GIF has from 1 to {MOST_FRAMES} frames, not {frames}")
    if isinstance(viewer, ModelViewer):
        images, frame_ms = _turntable(viewer, frames), min(max(TURN_MS // frames, 30), 120)
    else:
        images, frame_ms = _standing(viewer, frames), TUBE_FRAME_MS
    first, *rest = (_indexed(image) for image in progress.track("Filming", images, frames))
    file = io.BytesIO()
    first.save(file, "GIF", save_all=True, append_images=rest, duration=frame_ms, loop=0)
    return file.getvalue()


def _turntable(viewer: ModelViewer, frames: int) -> Iterator[Image.Image]:
    start = viewer.camera
    for number in range(frames):
        viewer.move_camera(start.turned(360 * number / frames, 0))
        yield viewer.photograph()
    viewer.move_camera(start)


def _standing(viewer: Viewer, frames: int) -> Iterator[Image.Image]:
    viewer.trace()  # a fault is raised here, where a frame would only show it
    viewer.frame(SETTLING_SECONDS)
    for _ in range(frames):
        yield viewer.frame(TUBE_FRAME_MS / 1000)


def _indexed(image: Image.Image) -> Image.Image:
    if image.mode != "P":
        return image.quantize(128, dither=Image.Dither.NONE)
    # The steps are finer in the dark, where the halo would show them as rings.
    steps = GIF_SHADES - 1
    return image.point(
        [round(255 * (round(steps * (n / 255) ** 0.5) / steps) ** 2) for n in range(256)]
    )
