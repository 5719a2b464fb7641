"""Drawings of the examples that must not change, and the measures by which they are compared."""

import json
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
DRAWINGS = (
    "bracket.obj",
    "bracket.obj --fuse --hidden dashed --view isometric",
    "bracket.obj --cut z=3 --fuse",
    "bracket.obj --view front --lines edges --hidden dashed",
    "bracket.obj --pens-by kind --crease 10 --azimuth 200 --elevation -30",
    "house.obj --eye 12 -16 4 --shading cross",
    "house.obj --pens-by object --shading hatch --light -1 1 1 --hatch-spacing 2",
    "house.obj --eye 6 -8 3 --fov 30 --up y",
    "torus.obj --contours 0.2 --contour-axis x",
    "torus.obj --lines silhouettes --window -1 -1 2 1",
    "lattice.obj --memory 1GB",
    "petrel.loft --tolerance 0.003 --azimuth -130",
)


def draw_command(words):
    model, *options = words.split()
    return ["draw", str(EXAMPLES / model), *options, "--detail", "0", "-o", "drawn.json"]


def measures(path):
    """Each layer's pen, number of strokes and length, from a JSON drawing."""
    return {
        layer["name"]: {
            "pen": layer["pen"],
            "strokes": len(layer["paths"]),
            "length": sum(length(stroke) for stroke in layer["paths"]),
        }
        for layer in json.loads(Path(path).read_text())["layers"]
        if layer["paths"]
    }


def length(stroke):
    return float(np.linalg.norm(np.diff(stroke, axis=0), axis=1).sum())
