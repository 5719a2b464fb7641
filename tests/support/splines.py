"""Spline surfaces that stand for shapes with closed forms."""

import numpy as np

from tests.support.interpolation import interpolate_grid


def sampled(function, u, v):
    """The bicubic through function(u, v) = (x, y, z) on a grid of parameters."""
    points = np.stack(np.broadcast_arrays(*function(u[:, None], v[None])), axis=-1)
    return interpolate_grid(points, u, v)


def turn(count, start=0.0):
    return start + np.linspace(0, 2 * np.pi, count + 1)


def sphere(radius=1.0, count=24):
    """Its poles are on the x axis."""
    return sampled(
        lambda a, b: (
            radius * np.array([np.cos(a) + 0 * b, np.sin(a) * np.cos(b), np.sin(a) * np.sin(b)])
        ),
        np.linspace(0, np.pi, count // 2 + 1),
        turn(count),
    )


def cylinder(axis, radius=1.0, count=24, half_length=2.5):
    """About x or z."""

    def point(a, t):
        across, y = radius * np.cos(a), radius * np.sin(a)
        return (t, y, across) if axis == "x" else (across, y, t)

    return sampled(point, turn(count), np.array([-half_length, half_length]))


def graph(height, x=(-1, 1), y=(-1, 1), count=4):
    """z = height(x, y), exactly if that is a bicubic."""
    return sampled(
        lambda x, y: (x, y, height(x, y)), np.linspace(*x, count), np.linspace(*y, count)
    )


def length(path):
    return np.linalg.norm(np.diff(path, axis=0), axis=1).sum()


def is_closed(path):
    return (path[0] == path[-1]).all()
