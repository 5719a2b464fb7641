"""Pen-up travel against vpype and a lower bound, and plotting time against the thesis's order."""

import time
from collections.abc import Iterator

import numpy as np
import vpype
import vpype_cli
from scipy.spatial import KDTree

import maskline
from benchmarks.models import SAMPLES
from benchmarks.timing import Row, best_seconds
from devices.svg import write_svg
from maskline.saving import Job
from maskline.vpype_plugin import PIXELS_PER_MM
from plotter import shapes
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Strokes
from plotter.ink.pen_order.graph import InkGraph
from plotter.model import Model

_MESHES = SAMPLES / "meshes"
_SIZE_MM = 180


def measure() -> Iterator[Row]:
    for count in (8, 12, 16):
        yield from _compared(f"lattice {count}", shapes.lattice(count))
    for name in ("fandisk.obj", "spot_triangulated.obj"):
        if (_MESHES / name).exists():
            yield from _compared(name, maskline.load(_MESHES / name))
    lattice = _all_edges(shapes.lattice(16))
    copies = [lattice + _SIZE_MM * np.array(place) for place in np.ndindex(7, 7)]
    yield _timed("lattices side by side", np.concatenate(copies)[:500_000])
    yield _timed("none touching another", _scattered(500_000))
    page = Job(Drawing.from_segments(_scattered(1_000_000))).page
    yield Row("SVG of 1,000,000 segments", f"{best_seconds(lambda: write_svg(page), 2):.2f} s")


def _all_edges(model: Model) -> Floats:
    segments = maskline.draw(model, maskline.View.parallel(30, 25), ["edges"]).segments()
    return segments * (_SIZE_MM / np.ptp(segments.reshape(-1, 2), axis=0).max())


def _scattered(count: int) -> Floats:
    random = np.random.default_rng(1980)
    return random.random((count, 1, 2)) + random.normal(size=(count, 2, 2)) / np.sqrt(count)


def _compared(name: str, model: Model) -> Iterator[Row]:
    drawing = Drawing.from_segments(_all_edges(model))
    ordered = maskline.order(drawing)
    travel, seconds = (
        ordered.strokes().pen_up_length(),
        best_seconds(lambda: maskline.order(drawing)),
    )
    their_travel, their_seconds = _by_vpype(drawing.segments())
    bound = _least_travel(drawing.strokes())
    yield Row(
        f"pen-up travel over vpype's, {name}",
        f"{travel / their_travel:.2f}",
        "at most 0.85",
        f"{travel:.0f} mm against {their_travel:.0f}; {travel / bound:.2f} of the lower bound",
    )
    yield Row(
        f"time to order over vpype's, {name}",
        f"{seconds / their_seconds:.3f}",
        "at most 0.2",
        f"{seconds:.3f} s against {their_seconds:.2f}, for {len(drawing.segments()):,} segments",
    )
    ours, thesis = (_plot_seconds(one) for one in (ordered, maskline.order(drawing, "thesis")))
    yield Row(
        f"plotting time over the thesis's order, {name}",
        f"{ours / thesis:.2f}",
        detail=f"{ours:.0f} s against {thesis:.0f}, as estimated for an HP 7475A",
    )


def _by_vpype(segments_mm: Floats) -> tuple[float, float]:
    """Its travel in millimetres, and its seconds."""
    document = vpype.Document(vpype.LineCollection(segments_mm @ (1, 1j) * PIXELS_PER_MM))
    start = time.perf_counter()
    document = vpype_cli.execute("linemerge linesort --two-opt", document)
    seconds = time.perf_counter() - start
    return document.pen_up_length() / PIXELS_PER_MM, seconds


def _least_travel(strokes: Strokes) -> float:
    """The pen hops to or from each vertex of odd degree, but for the first and the last."""
    graph = InkGraph.of(strokes)
    odd = graph.points[graph.degrees() % 2 == 1]
    return float(np.sort(KDTree(odd).query(odd, 2)[0][:, 1])[:-2].sum() / 2)


def _plot_seconds(drawing: Drawing) -> float:
    return Job(drawing, maskline.Layout(scale=1)).report()["plot_seconds"]


def _timed(name: str, segments: Floats) -> Row:
    drawing = Drawing.from_segments(segments)
    seconds = best_seconds(lambda: maskline.order(drawing), repeats=1)
    return Row(f"ordering {len(segments):,} segments, {name}", f"{seconds:.1f} s", "seconds")
