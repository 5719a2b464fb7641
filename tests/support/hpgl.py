"""Comparing ink, and asking hp2xx and ezdxf what an HP-GL file draws."""

import re
import subprocess

import numpy as np
import shapely

from legacy_inputs.hpgl import read_plot
from legacy_inputs.hpgl.reader import strokes_of
from legacy_inputs.source import Source


def segments_of(marks):
    """(n, 2, 2), in plotter units."""
    return strokes_of([path for mark in marks for path in mark.paths]).segments()


def read_segments(data, bed=None):
    return segments_of(read_plot(Source("a.hpgl", data), bed).page())


def length(segments):
    return float(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum())


def stray_share(segments, others, tolerance):
    """The share of ink, sampled at three places a segment, that lies far from the other ink."""
    shares = np.array([0.01, 0.5, 0.99])[:, None, None]
    samples = (segments[:, 0] * (1 - shares) + segments[:, 1] * shares).reshape(-1, 2)
    weights = np.tile(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) + 1e-3, 3)
    tree = shapely.STRtree(shapely.linestrings(others + np.array([[0, 0], [1e-6, 0]])))
    near = tree.query(shapely.points(samples), "dwithin", tolerance)[0]
    return float(np.delete(weights, near).sum() / weights.sum())


def mismatch(a, b, tolerance):
    return max(stray_share(a, b, tolerance), stray_share(b, a, tolerance))


def at_origin(segments):
    return segments - segments.min(axis=(0, 1))


def hp2xx_segments(program, data, folder):
    """hp2xx moves its picture, so only shape and size can be compared."""
    (folder / "oracle.hpgl").write_bytes(data)
    command = [program, "-q", "-t", "-m", "hpgl", "-f", "-", "oracle.hpgl"]
    flat = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout.decode()
    segments, at = [], None
    for verb, x, y in re.findall(r"P([UD])(?:;?PA)?\s*(-?[\d.]+),(-?[\d.]+)", flat):
        if verb == "D":
            segments.append([at, (float(x), float(y))])
        at = (float(x), float(y))
    return np.array(segments)


def ezdxf_segments(data):
    from ezdxf.addons.hpgl2 import api
    from ezdxf.addons.hpgl2.backend import RecordType

    paths = []
    for kind, _, shape in api.record_plotter_output(data, api.MergeControl.NONE).recordings():
        if kind == RecordType.POLYLINE:
            paths.append(shape.np_vertices())
        elif kind == RecordType.OUTLINE_PATHS:
            paths += [np.array([(at.x, at.y) for at in path.flattening(1)]) for path in shape]
    return np.concatenate([np.stack([path[:-1], path[1:]], axis=1) for path in paths])
