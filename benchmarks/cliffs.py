"""What defeats a uniform grid: the cost of ten times the faces."""

from collections.abc import Iterator
from functools import partial

from benchmarks import models, resolution
from benchmarks.engine import segments_of
from benchmarks.timing import Row, best_seconds

CASES = {
    "long boxes aslant, {:,} faces": (models.long_boxes, 60_000),
    "a torus of {:,} faces on a huge floor": (models.on_a_floor, 80_000),
    "a fan of {:,} slivers": (models.fan, 100_000),
    "one face of {:,} corners": (models.one_face, 10_000),
    "{:,} stacked sheets": (models.sheets, 1000),
}


def measure() -> Iterator[Row]:
    yield from resolution.measure()
    for what, (make, size) in CASES.items():
        small, large = make(size // 10), make(size)
        times = [
            [best_seconds(partial(segments_of, model, lines=lines), 10) for model in (small, large)]
            for lines in ("edges", None)
        ]
        yield Row(
            what.format(size) + ", over a tenth: all edges; usual lines",
            "; ".join(f"{after / before:.1f}×" for before, after in times),
            "13× or less",
            "; ".join(f"{1000 * after:.0f} ms" for _, after in times),
        )
