"""`maskline resolution` on a dense mesh, where each segment has many neighbours."""

import resource
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import maskline
from benchmarks import models
from benchmarks.timing import Row, peak_megabytes

TRIANGLES = 256_000


def measure() -> Iterator[Row]:
    _cost(1000)  # fills the caches
    (few_seconds, few_mb), (seconds, mb) = _cost(TRIANGLES // 10), _cost(TRIANGLES)
    yield Row(
        f"`resolution` at 6 and 10 bits, {TRIANGLES:,} triangles, over a tenth: time; memory",
        f"{seconds / few_seconds:.1f}×; {mb / few_mb:.1f}×",
        "13× or less",
        f"{seconds:.0f} s of processor time; {mb:.0f} MB",
    )


def _cost(triangles: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "torus.stl")
        maskline.save(models.ring(triangles // 2), path)
        command = ("resolution", path, "--word-size", 24, "--bits", "6,10")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        megabytes = peak_megabytes(sys.executable, "-m", "maskline", *command)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, megabytes
