"""Blender Line Art and Open CASCADE, each in a Python of its own that a variable names."""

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
    return _result("MASKLINE_BLENDER_PYTHON", "line_art.py", model, kinds, distance, repeats)


def poly_algo(model: Model) -> tuple[float, float]:
    """The wall seconds of the hidden-line step, and the length that it draws."""
    return _result("MASKLINE_OCP_PYTHON", "poly_algo.py", model)


def exact_hidden_lines(step_file: Path) -> tuple[float, float]:
    """The least wall seconds from the file to four views, and the length seen in the isometric."""
    return _answer("MASKLINE_OCP_PYTHON", "exact_hlr.py", step_file)


def _result(variable: str, script: str, model: Model, *arguments: object) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path, faces = Path(folder, "model.npz"), model.faces
        centred = model.vertices - model.bounds.mean(axis=0)
        np.savez(path, vertices=centred, indices=faces.indices, offsets=faces.offsets)
        return _answer(variable, script, path, *arguments)


def _answer(variable: str, script: str, *arguments: object) -> tuple[float, float]:
    if not (python := os.environ.get(variable)):
        raise Unavailable(f"set {variable}: see docs/performance.md")
    command = [python, Path(__file__).with_name(script), *arguments]
    said = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    for line in said.stdout.splitlines():
        if line.startswith("result "):
            return tuple(json.loads(line.removeprefix("result ")))
    raise Unavailable(f"{python} could not run {script}: {said.stderr[-200:]}")
