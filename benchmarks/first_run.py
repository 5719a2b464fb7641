"""Commands with an empty cache, beside the release, which is taken from this repository."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.models import EXAMPLES
from benchmarks.timing import Row, Unavailable
from legacy_inputs.meshes.stl import write_stl
from plotter.shapes import torus

RELEASE = "7aac786"
COMMANDS = {
    "demo": "0.2 or less",
    "draw house.obj -o a.svg": "0.2 or less",
    "draw bracket.obj --fuse --hidden dashed -o a.svg -o a.hpgl": "0.2 or less",
    "draw large.stl -o a.svg": "0.67 or less",
}


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder, release = Path(name), Path(name, "release")
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=EXAMPLES.parent, capture_output=True
        )
        if archive.returncode:
            raise Unavailable(f"git cannot give commit {RELEASE}")
        release.mkdir()
        subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", release], check=True)
        (folder / "large.stl").write_bytes(write_stl(torus(500, 250)))
        for example in ("house.obj", "bracket.obj"):
            (folder / example).write_bytes((EXAMPLES / example).read_bytes())
        for words, goal in COMMANDS.items():
            ours, theirs = (_seconds(words, folder, code) for code in (EXAMPLES.parent, release))
            yield Row(
                f"`{words}`", f"{ours / theirs:.2f}", goal, f"{ours:.1f} s against {theirs:.1f}"
            )
        yield Row("`compile`", f"{_seconds('compile', folder, EXAMPLES.parent):.0f} s")


def _seconds(words: str, folder: Path, code: Path) -> float:
    fresh = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder), "PYTHONPATH": str(code)}
    command, start = [sys.executable, "-m", "maskline", *words.split()], time.perf_counter()
    subprocess.run(command, cwd=folder, env=os.environ | fresh, check=True, capture_output=True)
    return time.perf_counter() - start
