"""A move in hidden lines: the pose that it reaches, ghosts of the way there, and its contact."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from devices.paper import Layout
from legacy_inputs.robots.moves import Move
from maskline.drafting import draw
from maskline.robot.steps import planned_step
from maskline.robot.sweeps import Sweep
from maskline.shading import used_vertices
from maskline.viewer.wire_frame import WireFrame
from plotter.collision.scene import Pose, Scene
from plotter.drawing import Drawing, Layer, Strokes
from plotter.errors import MasklineError
from plotter.ink.clipping import clipped
from plotter.linework.pens import with_pens
from plotter.linework.style import Plane, StyleKeywords, checked_style
from plotter.model import Model
from plotter.view import View

GHOSTS, MOST_GHOSTS = 3, 100
OWN_LAYERS, CONTACT_PEN, GHOST_PEN = ("contact", "ghosts"), 2, 3
MARK_SHARE = 0.02  # of the picture's diagonal: the radius of the ring round a contact


def draw_move(
    scene: Scene,
    move: Move,
    view: View | None = None,
    *,
    pose: Pose | None = None,
    ghosts: int = GHOSTS,
    lines: Iterable[str] | str | None = None,
    layout: Layout | None = None,
    **settings: Unpack[StyleKeywords],
) -> Drawing:
    """A move from `pose`, as far as it gets. The layers are visible, contact and ghosts.

    The other keywords are those of `draw`. For a pose alone, there is
    `maskline.draw(scene.model(pose), view)`.
    """
    sweep = Sweep.of(scene, planned_step(scene, 1, scene.allowed_pose(pose), move))
    look = LinkLook({"lines": lines, **settings}, layout)
    return draw_sweep(scene, sweep, view or View.parallel(), ghosts, look)


@dataclass(frozen=True)
class LinkLook:
    """How the real links are drawn."""

    settings: Mapping[str, Any] = field(default_factory=dict)  # of `draw`
    layout: Layout | None = None
    wire_frame: bool = False

    def draw(self, model: Model, view: View) -> Drawing:
        """With the usual pens, until `with_pens` has seen the contact and the ghosts too."""
        if self.wire_frame:
            return WireFrame.of(model, view).drawing(view.window)
        return draw(model, view, layout=self.layout, **{**self.settings, "pens": {}})

    def with_pens(self, drawing: Drawing, model: Model, more: Iterable[Layer] = ()) -> Drawing:
        style, layers = checked_style(self.settings), [*drawing.layers, *more]
        names = model.object_names
        return drawing.with_layers(with_pens(layers, style.pens, style.pens_by, names, OWN_LAYERS))


def draw_sweep(
    scene: Scene, sweep: Sweep, view: View, ghosts: int, look: LinkLook | None = None
) -> Drawing:
    if ghosts not in range(MOST_GHOSTS + 1):
        raise MasklineError(f"there can be from 0 to {MOST_GHOSTS} ghosts, not {ghosts}")
    look, model = look or LinkLook(), scene.model(sweep.pose_at(1))
    cuts = [plane.placed(used_vertices(model)) for plane in checked_style(look.settings).cuts]
    drawing = look.draw(model, view)
    layers, joints = [], sweep.amounts
    if sweep.contact:
        layers.append(_contact_mark(sweep.contact.point, view, drawing))
    if ghosts and not scene.solids.keys().isdisjoint(scene.carried_by(joints)):
        poses = [scene.model(sweep.pose_at(n / ghosts), joints) for n in range(int(ghosts))]
        layers += _ghost_layers(model, Model.merged(poses), view, cuts)
    return look.with_pens(drawing, model, layers)


def _ghost_layers(solid: Model, ghosts: Model, view: View, cuts: list[Plane]) -> list[Layer]:
    """Ghosts are hidden by the scene and by each other, but hide nothing that is real."""
    both = Model.merged([_named(solid, "solid"), _named(ghosts, "ghosts")])
    drawing = draw(both, view, ["silhouettes", "creases", "borders"], pens_by="object", cut=cuts)
    found = (layer for layer in drawing.layers if layer.name == "ghosts")
    return [replace(layer, pen=GHOST_PEN, width_mm=0.18, dashed=True) for layer in found]


def _named(model: Model, name: str) -> Model:
    return model.replace(object_names=[name], face_objects=None, line_objects=None)


def _contact_mark(point: tuple[float, float, float], view: View, drawing: Drawing) -> Layer:
    """A ring and cross hairs, which nothing hides: a contact is always between two things."""
    segments = np.empty((0, 2, 2))
    if view.local(np.array(point))[2] < view.distance:
        left, bottom, right, top = drawing.bounds()
        angles = np.linspace(0, math.tau, 33)
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        hairs = ring[4::8, None] * np.array([[0.3], [1.6]])
        mark = Strokes.from_paths([ring, *hairs]).segments()
        radius = MARK_SHARE * math.hypot(right - left, top - bottom)
        segments = view.project(np.array(point)) + radius * mark
    if view.window:
        segments = clipped(segments, view.window)[0]
    return Layer("contact", Strokes.from_segments(segments), CONTACT_PEN, width_mm=0.5)
