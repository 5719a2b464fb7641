"""From an aircraft's file to its drawing, and adaptive subdivision against a uniform grid."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.mesh_error import corners_of, farthest_from_mesh, samples_of, uniform_triangles
from benchmarks.models import EXAMPLES, SAMPLES
from benchmarks.timing import Row, command_seconds, cube_seconds
from maskline.aircraft.airframe import load_airframe
from plotter.surfaces import tessellate

_SHAPES = {
    "F-16XL": SAMPLES / "aircraft" / "f16xl.wgs",
    "Petrel": EXAMPLES / "petrel.loft",
    "teapot": SAMPLES / "patches" / "teapot",
}
_TOLERANCE = 5e-4


def measure() -> Iterator[Row]:
    shapes = {name: path for name, path in _SHAPES.items() if path.exists()}
    yield _drawing_time(*next(iter(shapes.items())))
    for name, path in shapes.items():
        yield _polygons(name, path)


def _drawing_time(name: str, path: Path) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        plain, aircraft = cube_seconds(), command_seconds("draw", path, "-o", Path(folder, "a.svg"))
    return Row(
        f"{name}, from file to hidden-line SVG, against one cube",
        f"{aircraft / plain:.2f}×",
        "under 3×",
        f"{aircraft:.2f} s and {plain:.2f} s, as whole commands",
    )


def _polygons(name: str, path: Path) -> Row:
    surface = load_airframe(path).surface
    model = tessellate(surface, _TOLERANCE)
    points = samples_of(surface, max(int((25_000 / len(surface)) ** 0.5) // 2 * 2, 4))
    error = farthest_from_mesh(points, corners_of(model))
    uniform = uniform_triangles(surface, points, error)
    return Row(
        f"{name}, triangles of a uniform grid of the same error, against adaptive ones",
        f"{uniform / len(model.faces):.2f}×",
        "over 1×",
        f"{uniform:,} and {len(model.faces):,}; the error at {len(points):,} points is "
        f"{error / surface.diagonal:.2g} of the diagonal, for a tolerance of {_TOLERANCE:g}",
    )
