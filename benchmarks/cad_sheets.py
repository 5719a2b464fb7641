"""From a STEP file to a sheet of four views, beside Open CASCADE's exact hidden lines."""

from collections.abc import Iterator
from pathlib import Path

import maskline
from benchmarks.models import EXAMPLES
from benchmarks.peers import exact_hidden_lines
from benchmarks.timing import Row, best_seconds

SAMPLES = EXAMPLES.parents[1] / "shared" / "data" / "more" / "cad"
ASSEMBLY = "as1-oc-214.stp"


def measure() -> Iterator[Row]:
    names = (ASSEMBLY, "box_sides.STEP", "base_interface.STEP", "sample_part.stp")
    for path in filter(
        Path.exists, [*(SAMPLES / name for name in names), EXAMPLES / "housing.step"]
    ):
        yield _row(path)


def _row(path: Path) -> Row:
    theirs, their_length = exact_hidden_lines(path)
    ours = best_seconds(lambda: maskline.drawing_sheet(maskline.load(path), "", hidden="dashed"), 3)
    seen = maskline.draw(maskline.load(path), maskline.View.named("isometric")).layer("visible")
    excess = seen.strokes.pen_down_length() / their_length - 1
    return Row(
        f"{path.name} to four views, against Open CASCADE's exact hidden lines",
        f"{theirs / ours:.1f}× as fast",
        "over 1×" if path.name == ASSEMBLY else "",
        f"{ours:.2f} s against {theirs:.2f} s; the isometric's ink differs by {excess:+.1%}",
    )
