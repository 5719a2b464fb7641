"""The framebuffer's picture, for a window: quick while it moves, and smooth once it rests."""

from PIL import Image

from devices.framebuffer.render import Look, Renderer
from devices.screen import Viewport
from maskline.viewer.camera import ViewerCamera
from plotter.model import Model

REST_SECONDS = 0.3


class ShadedPass:
    def __init__(self, model: Model) -> None:
        self._renderer = Renderer(model, Look(background="black"))
        self._shot: tuple[ViewerCamera, Viewport] | None = None
        self._image, self._is_smooth, self._age = Image.Image(), False, 0.0

    def image(self, camera: ViewerCamera, viewport: Viewport, seconds: float | None) -> Image.Image:
        """`seconds` have passed since the last call; None asks for the smooth picture at once."""
        moved = (camera, viewport) != self._shot
        self._age = 0.0 if moved else self._age + (seconds or 0.0)
        smooth = seconds is None or self._age >= REST_SECONDS
        if moved or (smooth and not self._is_smooth):
            self._image = Image.fromarray(self._renderer.render(camera.view, viewport, smooth))
            self._shot, self._is_smooth = (camera, viewport), smooth
        return self._image
