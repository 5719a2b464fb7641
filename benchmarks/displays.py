"""The window's frame rate with hidden lines, and the framebuffer against Blender Line Art."""

import os
from collections.abc import Iterator
from itertools import cycle

from benchmarks.peers import line_art
from benchmarks.timing import Row, best_seconds
from devices.refresh.events import PointerMove, Press
from devices.refresh.window import Window
from maskline.shading import shade
from maskline.viewer import ModelViewer, Rendering
from plotter.model import Model
from plotter.shapes import torus

FRAMES = 60


def measure() -> Iterator[Row]:
    for what, lines in (("the usual lines", None), ("all edges", ("edges",))):
        seconds = frame_seconds(torus(100, 50), Rendering(lines=lines))
        title = f"Window, hidden lines on 5,000 faces, {what}"
        yield Row(
            title, f"{1 / seconds:.0f} frames/s", "30 or more", f"{1000 * seconds:.1f} ms each"
        )

    # A new model each time, so that welding, triangles and normals are paid for.
    ours = best_seconds(lambda: shade(torus(400, 200), size=1024))
    theirs = line_art(torus(400, 200))[0]
    yield Row(
        "Shading the 400 × 200 torus at 1024 × 1024, against Line Art's lines",
        f"{theirs / ours:.1f} times as fast",
        "above 1",
        f"{ours:.2f} s, Phong with anti-aliasing, against {theirs:.2f} s",
    )


def frame_seconds(model: Model, rendering: Rendering) -> float:
    """The mean of a drag's frames, each drawn, compiled, executed, lit and put in the window."""
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    viewer = ModelViewer("torus", model, rendering=rendering)
    viewer.handle(Press((0, 0)))
    places = cycle(range(10, 910, 10))

    def drag() -> None:
        for _ in range(FRAMES):
            viewer.handle(PointerMove((next(places), 0)))
            window.show(viewer.frame(1 / 30))
            if viewer.is_sketch or viewer.message:
                raise RuntimeError(f"the frame had no hidden lines: {viewer.message or 'too slow'}")

    with Window(viewer.title, viewer.viewport.size) as window:
        return best_seconds(drag, repeats=3) / FRAMES
