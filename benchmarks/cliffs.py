"""The cost of ten times the faces, on what defeats a uniform grid or a search for insides."""

import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from scipy.spatial.transform import Rotation

import maskline
from benchmarks import models, resolution
from benchmarks.engine import segments_of
from benchmarks.timing import Row, best_seconds
from legacy_inputs.meshes.stl import write_stl
from legacy_inputs.source import Source
from maskline import Light, Model, Plane


def _saved_boxes(count: int) -> Model:
    boxes, turn = models.nested_boxes(count), Rotation.random(random_state=1980).as_matrix()
    return maskline.load(Source("a.stl", write_stl(Model(boxes.vertices @ turn, boxes.faces))))


CASES = {
    "long boxes aslant, {:,} faces": (models.long_boxes, 60_000),
    "a torus of {:,} faces on a huge floor": (models.on_a_floor, 80_000),
    "a fan of {:,} slivers": (models.fan, 100_000),
    "one face of {:,} corners": (models.one_face, 10_000),
    "{:,} stacked sheets": (models.sheets, 1000),
}
FUSED, CUT = {"fuse": True, "hidden": "dashed"}, {"cut": Plane((0, 0, 1), 0.25)}
DARK = {"shading": "cross", "lights": [Light((0, -1, 0.1))]}
STYLES: dict[str, tuple[Callable[[int], Model], int, dict[str, Any]]] = {
    "touching voxels of {:,} faces, fused and dashed": (models.voxels, 6 * 28**3, FUSED),
    "{:,} nested boxes, cut": (models.nested_boxes, 1000, CUT),
    "{:,} nested boxes, fused and dashed": (models.nested_boxes, 1000, FUSED),
    "{:,} nested boxes, turned and saved as STL, cut": (_saved_boxes, 1000, CUT),
    "a disc of {:,} sides, cross-hatched": (models.disc, 60_000, DARK),
    "a disc of {:,} sides, cut": (models.disc, 60_000, CUT),
    "a torus of {:,} faces, cracked at every edge": (models.cracked_ring, 50_000, {}),
}


def cost(model: Model, settings: dict[str, Any]) -> tuple[float, float]:
    """Seconds, and the peak of the arrays in megabytes, with nothing known of the model."""

    def draw() -> None:
        with warnings.catch_warnings(action="ignore"):
            maskline.draw(Model(model.vertices, model.faces), **settings)

    seconds = best_seconds(draw, 3)
    tracemalloc.start()
    draw()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def measure() -> Iterator[Row]:
    yield from resolution.measure()
    for what, (build, count, settings) in STYLES.items():
        tenth, whole = (cost(build(one), settings) for one in (count // 10, count))
        yield Row(
            what.format(count) + ", over a tenth: time; memory",
            f"{whole[0] / tenth[0]:.1f}×; {whole[1] / tenth[1]:.1f}×",
            "13× or less",
            f"{1000 * whole[0]:.0f} ms; {whole[1]:.0f} MB",
        )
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
