"""The tube without a window: a photograph, or an animated GIF."""

import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from PIL import Image

from devices.files import write_files
from devices.framebuffer.picture import checked_picture_path, png_of
from devices.refresh.tube import SETTLING_SECONDS
from legacy_inputs.source import FilePath
from maskline import saving
from maskline.viewer.model_viewer import ModelViewer
from maskline.viewer.viewer import Viewer
from plotter.base import progress
from plotter.errors import MasklineError

FILM_SUFFIXES = (".png", ".gif")
MOST_FRAMES = 720
TURN_MS, TUBE_FRAME_MS = 6000, 40  # a GIF counts time in hundredths of a second
GIF_SHADES = 32  # of the phosphor: more would not show, and would make the file far larger


def checked_outputs(paths: Iterable[FilePath]) -> dict[FilePath, str]:
    """The format of each file. Standard output is `-` for a PNG, or such as `-.gif`."""
    outputs: dict[FilePath, str] = {}
    for path in paths:
        suffix = ".png" if path == "-" else Path(path).suffix.lower()
        if suffix in FILM_SUFFIXES:
            found = {checked_picture_path(path, FILM_SUFFIXES): suffix}
        else:
            try:
                found = saving.checked_outputs([path])
            except MasklineError as error:
                raise MasklineError(str(error).replace("one of ", "one of .gif, ")) from None
        if "-" in found and "-" in outputs:
            raise MasklineError("only one file can go to standard output")
        outputs |= found
    return outputs


def write_outputs(viewer: Viewer, paths: Sequence[FilePath], frames: int) -> None:
    """Pictures of the tube, the display file that it runs, and its lines for paper."""
    contents, for_paper = {}, []
    for target, suffix in checked_outputs(paths).items():
        if suffix == ".png":
            contents[target] = png_of(viewer.photograph())
        elif suffix == ".gif":
            contents[target] = gif_of(viewer, frames)
        elif suffix == ".vt11":
            contents[target] = viewer.display_file().to_bytes()
        else:
            for_paper.append(f"-{suffix}" if target == "-" else target)
    if for_paper:
        saving.save(viewer.whole_drawing(), *for_paper)
    write_files(contents)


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
