"""The wire mesh of parameter lines."""

import numpy as np

from maskline.aircraft.airframe import Airframe
from maskline.aircraft.panels import Density
from plotter.model import Model
from plotter.surfaces import Surface
from plotter.surfaces.spacing import cut_at
from plotter.surfaces.tessellation import tessellate_with_sources


def wire_model(
    airframe: Airframe,
    density: Density | None = None,
    tolerance: float | None = None,
    *,
    see_through: bool = False,
) -> Model:
    """A model for `draw`, whose own lines are the wires. With `see_through` it hides nothing."""
    model = ruled_mesh(airframe.surface, density or Density(), tolerance)
    return lines_alone(model) if see_through else model


def ruled_mesh(surface: Surface, density: Density, tolerance: float | None = None) -> Model:
    """The surface's mesh, with its parameter lines as the model's own lines.

    The patches are cut along those lines first. So each is a chain of the mesh's edges, within the
    tolerance of the true curve, and cannot sink beneath the faces.
    """
    nets, ruled = [], []
    for (name, net), places in zip(surface.nets(), density.places(surface), strict=True):
        us, ws = (np.union1d(own, np.arange(own[-1])) for own in places)
        nets.append((name, cut_at(net, us, ws)))
        in_u, in_w = np.isin(us, places[0]), np.isin(ws, places[1])
        sides = np.broadcast_arrays(in_u[:-1, None], in_u[1:, None], in_w[:-1], in_w[1:])
        ruled.append(np.stack(sides, axis=-1).reshape(-1, 2, 2))
    model, patches, uw = tessellate_with_sources(Surface.from_nets(nets), tolerance)
    on_line = (uw[..., None] == (0, 1)) & np.concatenate(ruled)[patches, None]
    face, corner = np.nonzero((on_line & np.roll(on_line, -1, axis=1)).any(axis=(2, 3)))
    ends = model.faces.indices.reshape(-1, 3)[
        face[:, None], np.column_stack([corner, (corner + 1) % 3])
    ]
    lines, firsts = np.unique(np.sort(ends, axis=1), axis=0, return_index=True)
    return model.replace(lines=lines, line_objects=model.face_objects[face[firsts]])


def lines_alone(model: Model) -> Model:
    """Only the lines, so that nothing is hidden."""
    return model.replace(faces=(), face_objects=None, corner_normals=None)
