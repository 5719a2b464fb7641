"""A finished shaded picture."""

import io
from dataclasses import dataclass
from os import fspath
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from devices.files import check_writable, write_file
from devices.framebuffer.colours import Pixels
from devices.screen import Viewport
from legacy_inputs.source import FilePath
from plotter.base.arrays import Floats
from plotter.errors import MasklineError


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
        write_file(checked_picture_path(path), self.png())

    def __repr__(self) -> str:
        return f"<Picture {self.image.width} × {self.image.height}>"

    def _repr_png_(self) -> bytes:
        return self.png()


def png_of(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def checked_picture_path(path: FilePath, suffixes: tuple[str, ...] = (".png",)) -> FilePath:
    """Where to write: refuses a wrong suffix or an unwritable file, so call it before the work."""
    name, suffix = fspath(path), Path(path).suffix.lower()
    if name != "-" and suffix not in suffixes:
        raise MasklineError(f"{name}: the suffix must be {' or '.join(suffixes)}")
    target = "-" if name == "-" + suffix else path
    check_writable(target)
    return target
