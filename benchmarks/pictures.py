"""The richest picture, beside plain cross-hatching; and how the cost of shading grows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import maskline
from benchmarks import models
from benchmarks.timing import Row, best_seconds
from plotter.light import Light
from plotter.model import Model
from plotter.shapes import cylinder
from plotter.view import View

CROSS: dict[str, Any] = {"shading": "cross"}
RICH: dict[str, Any] = {
    "lines": "silhouettes,creases,borders,intersections,suggestive,ridges,valleys",
    "shading": "form",
    "shadows": True,
    "ground": True,
    "detail_mm": 0.3,
}


def seconds(model: Model, view: View, settings: dict[str, Any]) -> float:
    """Each run has a fresh model, so that it pays for the topology too."""
    return best_seconds(lambda: maskline.draw(model.replace(), view, **settings), 3)


def knobbly_ring(faces: int) -> Model:
    ring = models.ring(faces)
    x, y, z = ring.vertices.T
    waves = np.column_stack([np.sin(4 * y + z), np.sin(5 * z + 3 * x), np.sin(3 * x + 2 * y)])
    return ring.replace(vertices=ring.vertices + 0.12 * waves)


def growth(what: str, pair: list[Model], settings: dict[str, Any]) -> Row:
    small, large = (seconds(model, View.parallel(), settings) for model in pair)
    return Row(what + ", over a tenth", f"{large / small:.1f}×", "13× or less", f"{large:.2f} s")


def measure() -> Iterator[Row]:
    if (path := models.SAMPLES / "more/scans/stanford-bunny.obj").exists():
        bunny, view = maskline.load(path), View.parallel(up="y")
        plain, rich = (seconds(bunny, view, settings) for settings in (CROSS, RICH))
        yield Row(
            "the bunny with all lines of shape, form shading and shadows, over cross-hatching",
            f"{rich / plain:.1f}×",
            "10× or less",
            f"{rich:.2f} s against {plain:.2f}",
        )
    yield growth("the same of 300,000 faces", [knobbly_ring(30_000), knobbly_ring(300_000)], RICH)
    discs = [cylinder(1, 0.1, sides) for sides in (6000, 60_000)]
    dark = CROSS | {"lights": [Light((0, -1, 0.1))]}
    yield growth("cross-hatching a dark disc of 60,000 sides", discs, dark)
