"""From offsets to a lines plan, and the editor's frame rate while a vertex is dragged."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.models import EXAMPLES, SAMPLES
from benchmarks.timing import Row, best_seconds, command_seconds, cube_seconds
from devices.refresh.events import PointerMove, Press
from devices.refresh.window import Window
from maskline.hull import load_hull
from maskline.hull.editor import HullEditor

FRAMES = 30


def measure() -> Iterator[Row]:
    path = next(filter(Path.exists, (SAMPLES / "hulls" / "s175.mgf", EXAMPLES / "coaster.csv")))
    with tempfile.TemporaryDirectory() as folder:
        cube = cube_seconds()
        plan = command_seconds("hull", "lines", path, "-o", Path(folder, "lines.svg"))
        frame = _frame_seconds(HullEditor(load_hull(path), Path(folder, "edited.hull")))
    yield Row(
        f"{path.name}, from offsets to lines plan, against one cube",
        f"{plan / cube:.2f}×",
        "under 5×",
        f"{plan:.2f} s and {cube:.2f} s, as whole commands",
    )
    yield Row(f"{path.name}, dragging a vertex", f"{1 / frame:.0f} frames/s", "10 or more")


def _frame_seconds(editor: HullEditor) -> float:
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    x, y = editor.viewport.to_screen(editor.places()[editor.vertex])
    editor.handle(Press((x, y), True))

    def drag() -> None:
        for step in range(FRAMES):
            before = editor.hull
            editor.handle(PointerMove((x, y + 10 + step)))
            window.show(editor.frame(1 / 30))
            if editor.hull is before:
                raise RuntimeError("the vertex did not move")

    with Window(editor.title, editor.viewport.size) as window:
        return best_seconds(drag, repeats=3) / FRAMES
