"""The exact engine beside its peers: wall time from arrays in memory to visible segments."""

import sys
import warnings
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np

import maskline
from benchmarks.models import SAMPLES, random_boxes
from benchmarks.peers import line_art, poly_algo
from benchmarks.timing import Row, best_seconds, peak_megabytes
from plotter.base.arrays import Floats
from plotter.model import Model
from plotter.shapes import lattice, torus
from plotter.view import View

VIEW = View.parallel(30, 25)
EYE_DISTANCE = 3.0  # in radii of the model
LEADS = {
    "lattice 20": (partial(lattice, 20), 10),
    "lattice 40": (partial(lattice, 40), 15),
    "torus 400 × 200": (partial(torus, 400, 200), 6),
    "3,000 random boxes": (random_boxes, 30),
}
REAL_LEADS = {
    "more/scans/stanford-bunny.obj": "5× or more",
    "more/scans/beetle.obj": "5× or more",
    "meshes/spot_triangulated.obj": "5× or more",
    "meshes/fandisk.obj": "5× or more",
    "more/cad/engine.glb": "10× or more",
    "meshes/regr01.obj": "",
}
LATTICE_40 = "import maskline, plotter.shapes as s; maskline.draw(s.lattice(40), lines='edges')"


def segments_of(model: Model, view: View = VIEW, lines: str | None = "edges") -> Floats:
    """With a new model, so that nothing is known of it beforehand."""
    return maskline.draw(Model(model.vertices, model.faces), view, lines).segments()


def measure() -> Iterator[Row]:
    yield from _real_meshes()
    for name, (make, goal) in LEADS.items():
        model = make()
        ours, (theirs, megabytes) = best_seconds(partial(segments_of, model), 10), line_art(model)
        yield _lead(f"{name}, all edges, over Line Art", ours, theirs, f"{goal}× or more")
        if name == "lattice 40":
            peak = f"{peak_megabytes(sys.executable, '-c', LATTICE_40):.0f} MB"
            yield Row("its peak memory", peak, "500 MB or less", f"Line Art: {megabytes:.0f} MB")
    for name in ("lattice 20", "torus 400 × 200"):
        yield from _variations(name, LEADS[name][0]())
    for count in (10, 20):
        ours, (theirs, ink) = (
            best_seconds(partial(segments_of, lattice(count))),
            poly_algo(lattice(count)),
        )
        own_ink = np.linalg.norm(np.diff(segments_of(lattice(count)), axis=1), axis=2).sum()
        yield _lead(
            f"lattice {count}, over Open CASCADE, whose ink is {ink / own_ink:.4f} of ours",
            ours,
            theirs,
        )


def _real_meshes() -> Iterator[Row]:
    for name, goal in REAL_LEADS.items():
        if (path := SAMPLES / name).exists():
            with warnings.catch_warnings(action="ignore", category=maskline.MasklineWarning):
                model = maskline.load(path)
                ours = best_seconds(partial(segments_of, model, lines=None), 20)
            theirs = line_art(model, "default", repeats=5)[0]
            yield _lead(f"{path.name}, usual lines, over Line Art", ours, theirs, goal)


def _lead(what: str, ours: float, theirs: float, goal: str = "") -> Row:
    return Row(
        what, f"{theirs / ours:.1f}×", goal, f"{1000 * ours:.0f} ms against {1000 * theirs:,.0f}"
    )


def _variations(name: str, model: Model) -> Iterator[Row]:
    middle = model.bounds.mean(axis=0)
    radius = np.linalg.norm(model.vertices - middle, axis=1).max()
    view = View.perspective(middle + EYE_DISTANCE * radius * VIEW.axes[2], middle)
    ours = best_seconds(partial(segments_of, model, view), 10)
    yield _lead(
        f"{name}, in perspective, over Line Art", ours, line_art(model, distance=EYE_DISTANCE)[0]
    )

    threads, all_cores = (
        numba.config.NUMBA_NUM_THREADS,
        best_seconds(partial(segments_of, model), 10),
    )
    numba.config.NUMBA_NUM_THREADS = 1
    one_core = best_seconds(partial(segments_of, model), 10)
    numba.config.NUMBA_NUM_THREADS = threads
    yield _lead(f"{name}, {threads} cores over one", all_cores, one_core)

    first = best_seconds(partial(segments_of, model, lines=None))
    second = best_seconds(lambda: maskline.draw(model, VIEW).segments())
    yield _lead(f"{name}, usual lines, a second view over the first", second, first)
