"""From the B-spline of one side to a closed half hull: with transoms and a deck, and no fins."""

import numpy as np

from plotter.base.arrays import Floats
from plotter.splines.spline import SplineSurface
from plotter.surfaces import Surface, bezier

HULL, TRANSOM, DECK = NAMES = ("hull", "transom", "deck")
_TILT = 0.02  # of a transom's rulings, so that the one along a flat bottom bounds some area


def half_shell(surface: SplineSurface, tilt: float = _TILT) -> Surface:
    """Open only on the centre plane. Pv × Pu points outward on every patch."""
    nets = surface.bezier_nets()
    parts = [
        nets.reshape(-1, 4, 4, 3),
        _ruled(nets[:, 0, :, 0], 0)[:, :, ::-1],
        _ruled(nets[0, :, 0], tilt).swapaxes(1, 2)[:, ::-1],
        _ruled(nets[-1, :, 3], tilt).swapaxes(1, 2),
        _ruled(nets[:, -1, :, 3], 0),
    ]
    patches = np.concatenate(parts)
    objects = np.repeat([0, 0, 1, 1, 2], [len(part) for part in parts])
    real = patches[..., 1].any(axis=(1, 2))  # with no breadth there is no hull
    return Surface(patches[real], object_names=NAMES, patch_objects=objects[real])


def part(shell: Surface, *names: str) -> Floats:
    """The patches of those objects."""
    return shell.patches[np.isin(shell.patch_objects, [NAMES.index(name) for name in names])]


def _ruled(edge: Floats, tilt: float) -> Floats:
    """Patches that run in w from the (n, 4, 3) spans of an edge to the centre plane."""
    inner = edge * (1, 0, 1)
    shares = (np.arange(len(edge))[:, None] + np.arange(4) / 3) / len(edge)
    even = edge[0, 0, 2] + shares * (edge[-1, 3, 2] - edge[0, 0, 2])
    if edge[:, 3, 1].all():  # a transom that closes on the centre line must not be pulled off it
        inner[..., 2] += tilt * (even - edge[..., 2])
    return bezier.in_w(np.linspace((1, 0), (0, 1), 4), np.stack([edge, inner], axis=2))
