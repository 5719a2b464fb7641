"""What every benchmark shares. Figures are compared only within one run."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from legacy_inputs.meshes.obj import write_obj
from plotter.shapes import box


@dataclass(frozen=True)
class Row:
    what: str
    figure: str  # the ratio or rate
    goal: str = ""
    detail: str = ""  # the measurements behind the figure


class Unavailable(Exception):
    """A peer is not installed."""


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several, after one run that fills the caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command_seconds(*arguments: object, repeats: int = 3) -> float:
    """The wall time of a whole `maskline` command, in a process of its own."""
    command = [sys.executable, "-m", "maskline", *map(str, arguments)]
    return best_seconds(lambda: subprocess.run(command, check=True, capture_output=True), repeats)


def cube_seconds() -> float:
    """What the smallest job takes as a command: nearly all of it is starting up."""
    with tempfile.TemporaryDirectory() as folder:
        cube = Path(folder, "cube.obj")
        cube.write_bytes(write_obj(box()))
        return command_seconds("draw", cube, "-o", cube.with_suffix(".svg"))


def peak_megabytes(*command: object) -> float:
    """The greatest resident size. A small process starts it, since a child inherits a peak."""
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    kibibytes = subprocess.check_output([sys.executable, "-c", watcher, *map(str, command)])
    return int(kibibytes) * 1024 / 1e6
