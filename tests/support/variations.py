"""One model as different people would have it, and how much of its drawing changes.

`python -m tests.support.variations FILE…` prints the worst share for each style and variation.
"""

import sys
import warnings
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, Model, Plane, View
from plotter.linework.kinds import DEFAULT_LINE_KINDS
from plotter.shapes import box

SIZE_MM, PEN_MM = 180, 0.3
TIDY = {"detail_mm": PEN_MM}
STYLES = {
    "exact": {},
    "tidy": TIDY,
    "fused": {"fuse": True, "hidden": "dashed"},
    "cut": {"cut": Plane((0, -1, 0), 0.0137)},  # from the middle, in sizes of the model
    "shaded": {"shading": "cross", "shadows": True, **TIDY},
    "shape": {"lines": (*DEFAULT_LINE_KINDS, "suggestive", "ridges", "valleys"), **TIDY},
}
VARIATIONS = ("turned", "far", "single", "6 decimals", "4 decimals")


@dataclass
class Copy:
    """Its points are the original's, turned, scaled and then shifted."""

    model: Model
    turn: np.ndarray = field(default_factory=lambda: np.eye(3))
    scale: float = 1.0
    shift: np.ndarray = field(default_factory=lambda: np.zeros(3))


def varied(model, variation, seed=1):
    """Any but "far" is turned at random, moved, and made about 100 across, before it is rounded."""
    random, size = np.random.default_rng(seed), np.ptp(model.bounds, axis=0).max()
    if variation == "far":
        corner = model.bounds[0] + size * np.array([1e4, 7e3, 4e3])
        return Copy(Model.merged([box(corner, corner + 30 * size), model]))
    turn = Rotation.random(None, random).as_matrix()
    if variation == "spun":
        turn = Rotation.from_euler("z", random.uniform(0, 7)).as_matrix()
    scale = 100 / size * random.uniform(0.7, 1.4)
    shift = random.uniform(-50, 50, 3) - turn @ model.bounds.mean(axis=0) * scale
    placed = model.transformed(np.block([[turn * scale, shift[:, None]], [0, 0, 0, 1]]))
    if variation == "single":
        placed = Model(placed.vertices.astype(np.float32), model.faces)
    elif variation.endswith("decimals"):
        placed = Model(placed.vertices.round(int(variation[0])), model.faces)
    return Copy(placed, turn, scale, shift)


def ink_of(copy, original, settings, view=None, distance=np.inf):
    """By layer, in millimetres about the middle. The view turns with the model."""
    size = np.ptp(original.bounds, axis=0).max() * copy.scale
    middle = copy.turn @ original.bounds.mean(axis=0) * copy.scale + copy.shift
    view = view or View.parallel()
    view = replace(view, axes=view.axes @ copy.turn.T, target=middle, distance=distance * size)
    origin = view.project(middle)
    if cut := settings.get("cut"):
        normal = copy.turn @ cut.normal
        settings = settings | {"cut": Plane(tuple(normal), normal @ middle + cut.offset * size)}
    view, layout = (
        view.within((*origin - size, *origin + size)),
        Layout(paper="a2", scale=SIZE_MM / size),
    )
    layers = maskline.draw(copy.model, view, layout=layout, **settings).layers
    return {one.name: (one.strokes.segments() - origin) * SIZE_MM / size for one in layers}


def changed_share(ink, right, reach=PEN_MM):
    """Of the right ink: what is missing or what is extra, whichever is more, to so many mm."""
    strays, total = np.zeros(2), 0.0
    for name in {*ink, *right}:
        pair = [_dots(one.get(name, np.empty((0, 2, 2))), reach / 2) for one in (right, ink)]
        total += pair[0][1].sum()
        for side, (dots, lengths) in enumerate(pair):
            others = KDTree(pair[1 - side][0])
            strays[side] += lengths[
                np.isinf(others.query(dots, distance_upper_bound=reach)[0])
            ].sum()
    return strays.max() / total


def _dots(segments, step):
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    counts = np.ceil(lengths / step).astype(int).clip(1)
    rows = np.repeat(np.arange(len(segments)), counts)
    shares = (np.arange(len(rows)) - (counts.cumsum() - counts)[rows] + 0.5) / counts[rows]
    starts, stops = segments[rows, 0], segments[rows, 1]
    return starts + shares[:, None] * (stops - starts), (lengths / counts)[rows]


def change_of(model, variation, settings, **how):
    right = ink_of(Copy(model), model, settings, **how)
    return changed_share(ink_of(varied(model, variation), model, settings, **how), right)


if __name__ == "__main__":
    warnings.simplefilter("ignore", maskline.MasklineWarning)
    loaded = {name: maskline.load(name) for name in sys.argv[1:]}
    models = {k: Model(m.vertices, m.faces, precision=m.precision) for k, m in loaded.items()}
    for style, its_settings in STYLES.items():
        for one in VARIATIONS:
            shares = {name: change_of(model, one, its_settings) for name, model in models.items()}
            worst, changed = max(shares, key=shares.get), sum(s > 1e-3 for s in shares.values())
            print(
                f"{style}, {one}: {changed} over 0.1 %; {shares[worst]:.2%} of {worst}", flush=True
            )
