"""From any model or surface to a file of polygons."""

from collections.abc import Callable
from pkgutil import resolve_name

from legacy_inputs import meshes
from plotter.model import Model


def _late(name: str) -> Callable[[Model], bytes]:
    return lambda model: resolve_name(name)(model)


MESH_WRITERS = {suffix: _late(name) for suffix, name in meshes.WRITERS.items()}
