"""Blender Line Art, in a Python of its own that the variable MASKLINE_BLENDER_PYTHON names."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import Unavailable
from plotter.model import Model


def line_art(
    model: Model, kinds: str = "edges", distance: float = 0.0, repeats: int = 3
) -> tuple[float, float]:
    """The least wall seconds of the line step, and the process's peak megabytes."""
    python = os.environ.get("MASKLINE_BLENDER_PYTHON")
    if not python:
        raise Unavailable("set MASKLINE_BLENDER_PYTHON to a Python that has bpy")
    with tempfile.TemporaryDirectory() as folder:
        path, faces = Path(folder, "model.npz"), model.faces
        centred = model.vertices - model.bounds.mean(axis=0)
        np.savez(path, vertices=centred, indices=faces.indices, offsets=faces.offsets)
        command = [python, Path(__file__).with_name("line_art.py"), path, kinds, distance, repeats]
        said = subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout
    for line in said.splitlines():
        if line.startswith("result "):
            seconds, megabytes = json.loads(line.removeprefix("result "))
            return seconds, megabytes
    raise Unavailable(f"{python} could not run Line Art")
