"""Hulls with closed forms, as tables of offsets."""

from functools import cache

import numpy as np

from legacy_inputs.source import Source
from maskline.hull import load_hull
from tests.support import folders
from tests.support.folders import EXAMPLES

CASES = folders.CASES / "hulls"
L, B, T = 100.0, 10.0, 6.25


def table(half_breadth, stations, waterlines):
    """CSV text. A half-breadth of None leaves its cell empty."""
    rows = [["", *waterlines], *([x, *(half_breadth(x, z) for z in waterlines)] for x in stations)]
    return "".join(
        ",".join("" if c in ("", None) else repr(float(c)) for c in row) + "\n" for row in rows
    )


def hull_of(text, name="hull.csv", **settings):
    return load_hull(Source(name, text.encode()), **settings)


def wigley_breadth(x, z):
    return B / 2 * (1 - (2 * x / L) ** 2) * (1 - min(z / T - 1, 0) ** 2)


def wigley_table(stations=11, waterlines=6):
    return table(
        wigley_breadth, np.linspace(-L / 2, L / 2, stations), np.linspace(0, T, waterlines)
    )


@cache
def wigley():
    return hull_of(wigley_table())


@cache
def example(name):
    return load_hull(EXAMPLES / name)


@cache
def sample(path):
    return load_hull(path)


def mgf(sections, length=100):
    """The text of a .mgf file, from {x: [(y, z), …]}."""
    lines = ["ship", "", "", "", str(length)]
    for number, (x, points) in enumerate(sections.items(), 1):
        lines += [str(number), str(x), str(len(points)), *(f"{y} {z}" for y, z in points)]
    return "\n".join(lines) + "\n"


def fine_points(hull, along=301, around=401):
    u = np.linspace(*hull.stations[[0, -1]], along)
    return hull.surface.grid(u, np.linspace(0, 1, around))


def is_closed_solid(model):
    corners = model.faces.indices.reshape(-1, 3)
    sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    return sorted(map(tuple, sides.tolist())) == sorted(map(tuple, sides[:, ::-1].tolist()))
