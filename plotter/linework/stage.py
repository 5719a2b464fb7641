"""What a source of lines is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.drawing import Strokes, box_around
from plotter.exact.camera import Camera
from plotter.exact.scene import LinesAndFacets
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.creases import true_creases
from plotter.view import Box

if TYPE_CHECKING:
    from plotter.linework.sections import Section

PaperScale = Callable[[Box], float]  # millimetres to a unit, for a picture with these bounds
Finish = Callable[[Floats, Ints], Strokes]  # from seen (n, 2, 2) segments and their owners


@dataclass(frozen=True, eq=False)
class Lines:
    """Labelled segments in space."""

    kind: str | Ints  # a name in the table, or each line's row in it
    ends: Floats | Ints  # (n, 2, 3) in the mesh's units, or (n, 2) vertices of the mesh
    owners: ArrayLike = 0  # objects of the model; in a layer apart, any numbers that `finish` wants
    is_cut: bool = False  # the source has obeyed the cuts itself
    finish: Finish | None = None  # makes strokes, on the screen, of what is seen
    layer: str | None = None  # with `finish`: in place of its kind's


@dataclass(frozen=True, eq=False)
class Stage:
    """A model before a camera."""

    model: Model
    mesh: Mesh
    camera: Camera
    style: Style
    paper_scale: PaperScale
    section: "Section | None" = None

    @cached_property
    def body(self) -> LinesAndFacets:
        """All that hides, with no lines. Its first points are the mesh's."""
        whole = LinesAndFacets.of(self.mesh.points, self.mesh.facets.vertices)
        return whole if self.section is None else self.section.cut_facets(whole)

    @cached_property
    def extent(self) -> Floats:
        """The corners of the faces and polylines that the cuts leave."""
        scene = self.body.with_lines(self.mesh.line_ends, 0, 0)
        if self.section is not None:
            scene = self.section.cut_lines(scene)
        used = marked(len(scene.points), scene.facets, scene.lines)
        return scene.points if used.all() else scene.points[used]

    @cached_property
    def scale(self) -> float:
        """Millimetres on the paper to a unit of the picture."""
        camera = self.camera
        frame = camera.window or box_around(camera.in_picture(camera.on_screen(self.extent)[:, :2]))
        return self.paper_scale(frame)

    @property
    def millimetre(self) -> float:
        """Of the paper, on the screen; and so in the mesh's units, about its middle."""
        return 1 / (self.scale * self.camera.picture_scale)

    @cached_property
    def creases(self) -> Flags:
        """Of the wings' edges: the folds that are neither noise nor coarse facets."""
        return true_creases(self.mesh, self.style.crease_degrees)

    @cached_property
    def silhouettes(self) -> Flags:
        """Of the wings' edges."""
        return self.mesh.wings.silhouettes(self.mesh.points, self.camera.eye, self.mesh.tolerance)

    def framed(self) -> "Stage":
        """With a frame, if part of the model is behind the eye."""
        if not self.camera.eye[3] or self.camera.window:
            return self
        camera = self.camera.facing(self.extent)
        return self if camera is self.camera else replace(self, camera=camera)

    def in_mesh_units(self, points: ArrayLike) -> Floats:
        return (np.asarray(points, np.float64) - self.mesh.centre) / self.mesh.size
