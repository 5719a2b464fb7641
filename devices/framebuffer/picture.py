"""A finished shaded picture."""

import io
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from devices.framebuffer.colours import Pixels
from devices.screen import Viewport
from devices.targets import Targets
from legacy_inputs.source import FilePath
from plotter.base.arrays import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Picture:
    """What `shade` gives. It shows itself in Jupyter."""

    image: Image.Image
    viewport: Viewport

    @property
    def pixels(self) -> Pixels:
        """(height, width, 3) sRGB bytes, top row first."""
        return np.asarray(self.image.convert("RGB"))

    def locate(self, points: ArrayLike) -> Floats:
        """The (column, row) of points of a drawing in the same view; pixel centres at halves."""
        return self.viewport.to_screen(points) * (1, -1) + (0, self.image.height)

    def png(self) -> bytes:
        return png_of(self.image)

    def save(self, path: FilePath) -> None:
        """Write a PNG. `-` is standard output."""
        Targets.checked([path], "picture").write(picture=self.image)

    def __repr__(self) -> str:
        return f"<Picture {self.image.width} × {self.image.height}>"

    def _repr_png_(self) -> bytes:
        return self.png()


def png_of(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()
