"""What a source of lines is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from plotter.base.arrays import Flags, Floats, Ints, marked
from plotter.drawing import Strokes, box_around
from plotter.errors import MasklineError
from plotter.exact.camera import Camera
from plotter.exact.scene import LinesAndFacets
from plotter.light import lamps_of
from plotter.linework.ground import Ground, ground_under
from plotter.linework.style import Style
from plotter.model import Model
from plotter.topology import Mesh
from plotter.topology.creases import true_creases
from plotter.view import UPRIGHT, Box, View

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
    tolerances: ArrayLike = 0.0  # of segments that are coarser than the mesh's finest piece


@dataclass(frozen=True, eq=False)
class Stage:
    """A model before a camera."""

    model: Model
    mesh: Mesh
    view: View
    camera: Camera
    style: Style
    paper_scale: PaperScale
    section: "Section | None" = None

    @cached_property
    def body(self) -> LinesAndFacets:
        """All that hides, with no lines. Its first points are the mesh's."""
        whole = LinesAndFacets.of(self.mesh.points, self.mesh.facets.vertices, self.mesh.slack)
        return whole if self.section is None else self.section.cut_facets(whole)

    @cached_property
    def extent(self) -> Floats:
        """The points that the picture is to hold."""
        return self.corners if self.ground is None else np.r_[self.corners, self.ground.reach]

    @cached_property
    def to_lamp(self) -> Floats:
        """The direction to the one that casts shadows."""
        lamps = lamps_of(self.view, self.style.lights, self.style.sun)
        if not lamps:
            raise MasklineError("shadows need a sun or a light")
        return lamps[0].heading @ self.view.square_axes

    @cached_property
    def ground(self) -> Ground | None:
        """If one is asked for, and the lamp and the eye are both above it."""
        if not (self.style.ground and self.style.shadows and len(self.corners)):
            return None
        ground = ground_under(self.corners, self.upward, self.to_lamp)
        to_eye = self.camera.to_eye(ground.corners[0])
        return ground if min(self.to_lamp @ self.upward, to_eye @ self.upward) > 1e-9 else None

    @property
    def upward(self) -> Floats:
        return UPRIGHT[self.view.up][2]

    @cached_property
    def corners(self) -> Floats:
        """Those of the faces and polylines that the cuts leave."""
        scene = self.body.with_lines(self.mesh.line_ends, 0, 0)
        if self.section is not None:
            scene = self.section.cut_lines(scene)
        used = marked(len(scene.points), scene.facets, scene.lines)
        return scene.points if used.all() else scene.points[used]

    @cached_property
    def frame(self) -> Box:
        """Of the picture."""
        camera = self.camera
        return camera.window or box_around(camera.in_picture(camera.on_screen(self.extent)[:, :2]))

    @cached_property
    def scale(self) -> float:
        """Millimetres on the paper to a unit of the picture."""
        return self.paper_scale(self.frame)

    @property
    def millimetre(self) -> float:
        """Of the paper, on the screen; and so in the mesh's units, at its usual distance."""
        return 1 / (self.scale * self.camera.picture_scale)

    @cached_property
    def creases(self) -> Flags:
        """Of the wings' edges: the folds that are neither noise nor coarse facets."""
        return true_creases(self.mesh, self.style.crease_degrees)

    @cached_property
    def silhouettes(self) -> Flags:
        """Of the wings' edges."""
        return self.mesh.wings.silhouettes(self.mesh.points, self.camera.eye)

    def framed(self) -> "Stage":
        """With a frame, if part of the model is behind the eye."""
        if not self.camera.eye[3] or self.camera.window:
            return self
        camera = self.camera.facing(self.extent)
        return self if camera is self.camera else replace(self, camera=camera)

    def left_by_cuts(self, points: Floats, facets: Ints) -> tuple[Floats, Ints, Ints]:
        """The points, which may have more columns; what is left of the facets; and their rows."""
        if self.section is None:
            return points, facets, np.arange(len(facets))
        return self.section.clipped(points, facets)

    def in_mesh_units(self, points: ArrayLike) -> Floats:
        return (np.asarray(points, np.float64) - self.mesh.centre) / self.mesh.size
