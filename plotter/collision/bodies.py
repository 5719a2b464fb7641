"""Rigid bodies made ready for contact: triangles, trees and shells, packed end to end."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints, link_starts, offsets_of, owners_of
from plotter.collision import shells
from plotter.collision.tree import box_tree
from plotter.model import Model
from plotter.topology import mesh_of, triangulate
from plotter.topology.edges import next_corners


@dataclass(frozen=True, eq=False)
class Bodies:
    """Each body is in its own frame. A free line is a triangle whose last two corners are one."""

    corners: Floats  # (n_triangles, 3, 3), sorted by body and then by shell
    real: Flags  # (n_triangles, 3): sides that are the model's edges, and not diagonals
    objects: Ints  # (n_triangles,): positions in the model's object names
    encloses: Flags  # (n_triangles,): counted when a point is tested against the shell
    boxes: Floats  # (n_nodes, 2, 3), as `box_tree` gives them
    links: Ints  # (n_nodes,)
    shell_sizes: Ints  # (n_shells,): in triangles
    shell_samples: Floats  # (n_shells, 3)
    shell_bounds: Floats  # (n_shells, 2, 3)
    by_parity: Flags  # (n_shells,)
    is_cavity: Flags  # (n_shells,)
    node_counts: Ints  # (n_bodies,)
    shell_counts: Ints  # (n_bodies,)

    @classmethod
    def of(cls, models: Sequence[Model]) -> "Bodies":
        """One body for each model. What is worked out for a model is kept as long as it is."""
        for model in models:
            if model not in _prepared:
                _prepared[model] = _body(model)
        parts = [_prepared[model] for model in models]
        arrays = {
            field.name: np.concatenate([getattr(part, field.name) for part in parts])
            for field in fields(cls)
        }
        counts, links = arrays["node_counts"], arrays["links"]
        first_node = np.repeat(offsets_of(counts)[:-1], counts)
        first_triangle = np.repeat(offsets_of((counts + 1) // 2)[:-1], counts)
        links += np.where(links < 0, -first_triangle, first_node)
        return cls(**arrays)

    @cached_property
    def roots(self) -> Ints:
        return offsets_of(self.node_counts)[:-1]

    @cached_property
    def node_bodies(self) -> Ints:
        return owners_of(self.node_counts)

    @cached_property
    def triangle_bodies(self) -> Ints:
        return owners_of((self.node_counts + 1) // 2)

    @cached_property
    def shell_starts(self) -> Ints:
        """(n_shells + 1,): in triangles."""
        return offsets_of(self.shell_sizes)

    @cached_property
    def body_starts(self) -> Ints:
        """(n_bodies + 1,): in shells."""
        return offsets_of(self.shell_counts)

    @cached_property
    def sizes(self) -> Floats:
        """(n_bodies,): the diagonals of their boxes."""
        return 2 * np.linalg.norm(self.boxes[self.roots, 1], axis=1)

    @cached_property
    def largest_coordinate(self) -> float:
        return float(np.abs(self.boxes[self.roots]).sum(axis=1).max())


_prepared: WeakKeyDictionary[Model, Bodies] = WeakKeyDictionary()


def _body(model: Model) -> Bodies:
    found, (positions, faces) = shells.find_shells(model), triangulate(model)
    next_in_triangle = np.roll(positions, -1, axis=1)
    next_in_face = next_corners(model.faces)[positions]
    wires = link_starts(model.lines.offsets)
    wire_corners, no_wires = (
        np.column_stack([wires, wires + 1, wires + 1]),
        np.zeros(len(wires), bool),
    )

    vertices = [model.faces.indices[positions], model.lines.indices[wire_corners]]
    real = [next_in_triangle == next_in_face, np.tile([True, False, False], (len(wires), 1))]
    objects = [model.face_objects[faces], model.line_objects[owners_of(model.lines.sizes)[wires]]]
    owners = np.r_[found.of_face[faces], found.of_vertex[mesh_of(model).line_ends[:, 0]]]

    order = np.argsort(owners, kind="stable")
    numbers, starts, sizes = np.unique(owners[order], return_index=True, return_counts=True)
    corners = model.vertices[np.concatenate(vertices)[order]]
    bounds, by_parity = shells.bounds_of(corners, starts), found.by_parity[numbers]
    boxes, links = box_tree(corners)
    return Bodies(
        corners=corners,
        real=np.concatenate(real)[order],
        objects=np.concatenate(objects)[order],
        encloses=np.r_[~found.repeated[faces], no_wires][order],
        boxes=boxes,
        links=links,
        shell_sizes=sizes,
        shell_samples=shells.samples_of(corners, starts),
        shell_bounds=bounds,
        by_parity=by_parity,
        is_cavity=shells.cavities_of(corners, starts, bounds, by_parity),
        node_counts=np.array([len(links)]),
        shell_counts=np.array([len(sizes)]),
    )
