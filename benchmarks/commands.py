"""Whole commands: starting up, a million triangles, and ten million within a limit on memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np
import shapely

import maskline
from benchmarks.peers import line_art
from benchmarks.timing import Row, best_seconds, command_seconds, cube_seconds, peak_megabytes
from legacy_inputs.meshes.stl import write_stl
from plotter.base.arrays import Floats
from plotter.shapes import lattice, torus

ONE_KERNEL = "import numba\n@numba.njit(cache=True)\ndef twice(x):\n    return 2 * x\ntwice(1)\n"
VIEW = ("--azimuth", 30, "--elevation", 25)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ):
        # An installed package has its bytecode, even where the environment forbids writing it.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        yield from _starts(Path(folder))
        yield _ten_million(Path(folder))
        stl, svg = Path(folder, "model.stl"), Path(folder, "model.svg")
        for name, model in (("lattice 44", lattice(44)), ("a torus", torus(1000, 500))):
            stl.write_bytes(write_stl(model))
            ours = command_seconds("draw", stl, *VIEW, "-o", svg, repeats=5)
            theirs = line_art(maskline.load(stl), "default", repeats=2)[0]
            yield Row(
                f"a million triangles from STL to SVG, over Line Art's step alone: {name}",
                f"{theirs / ours:.2f}×",
                "above 1×",
                f"{ours:.2f} s against {theirs:.2f}",
            )


def _starts(folder: Path) -> Iterator[Row]:
    (script := folder / "one_kernel.py").write_text(ONE_KERNEL)
    bare, cube = (
        best_seconds(lambda: subprocess.run([sys.executable, script], check=True)),
        cube_seconds(),
    )
    yield Row(
        "drawing a cube, against a process that loads one cached kernel",
        f"{cube / bare:.2f}×",
        "2× or less",
        f"{cube:.2f} s against {bare:.2f}",
    )


def _ten_million(folder: Path) -> Row:
    (stl := folder / "large.stl").write_bytes(write_stl(torus(3200, 1563)))
    draw = [sys.executable, "-m", "maskline", "draw", stl, "--detail", 0, "-o"]
    whole, tiled = folder / "whole.json", folder / "tiled.json"
    at_once, start = peak_megabytes(*draw, whole), time.perf_counter()
    in_tiles = peak_megabytes(*draw, tiled, "--memory", "1GB")
    seconds = time.perf_counter() - start
    inks = [maskline.load_drawing(path).segments() for path in (tiled, whole)]
    stray = max(_farthest(*inks), _farthest(*inks[::-1])) / np.ptp(inks[0])
    return Row(
        "peak memory for 10,003,200 triangles with `--memory 1GB`",
        f"{in_tiles:.0f} MB",
        "1 GB or less",
        f"{seconds:.0f} s; {at_once:,.0f} MB without; the same to {stray:.0e} of the picture",
    )


def _farthest(segments: Floats, others: Floats) -> float:
    """Of any end or middle, from the other ink."""
    points = shapely.points(np.r_[segments.reshape(-1, 2), segments.mean(axis=1)])
    tree = shapely.STRtree(shapely.linestrings(others))
    return float(tree.query_nearest(points, return_distance=True)[1].max())
