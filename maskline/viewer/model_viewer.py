"""A model on the tube: orbit it, change how it is drawn, pick from it, and save the view."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from PIL import Image, ImageChops

from devices.refresh import compiler
from devices.refresh.words import DisplayFile
from devices.screen import Viewport
from maskline.shading import frame_of
from maskline.viewer.camera import ViewerCamera, rounded
from maskline.viewer.depth_cue import cued_drawing, cued_wire_frame
from maskline.viewer.picking import Pick, pick
from maskline.viewer.rendering import Rendering
from maskline.viewer.shaded_pass import ShadedPass
from maskline.viewer.snapshots import save_snapshot
from maskline.viewer.viewer import MARGIN, NO_SEGMENTS, Viewer
from maskline.viewer.wire_frame import WireFrame
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.model import Model
from plotter.pdp11 import DoesNotFit
from plotter.pdp11.settings import most_bits
from plotter.view import Box, View

DEGREES_PER_PIXEL, DEGREES_PER_KEY, DEGREES_PER_SECOND = 0.4, 5.0, 30.0
EYE_DISTANCE = 1.8  # diagonals of the model, when a key asks for perspective
SLOW_SECONDS, SKETCH_EDGES = 0.25, 6000  # a model that draws so slowly is sketched during a drag
_ARROWS = {"left": (1, 0), "right": (-1, 0), "up": (0, -1), "down": (0, 1)}


class ModelViewer(Viewer):
    """`arguments` name the model in a command, such as ["part.stl"]; with them, a key saves."""

    def __init__(
        self,
        title: str,
        model: Model,
        view: View | None = None,
        rendering: Rendering | None = None,
        *,
        up: str = "z",
        arguments: Sequence[str] = (),
    ) -> None:
        self.model, self.rendering = model, rendering or Rendering()
        self.first_view = view or View.parallel(up=up)
        self.camera = self._first_camera = ViewerCamera.of(self.first_view, model, up)
        window = self.first_view.window
        frame = window or self.camera.sweep(model) or frame_of(model, self.first_view)
        super().__init__(title, frame)
        if window:
            self.fit(window, margin=0)
        self.arguments = list(arguments)
        self.picked: Pick | None = None
        self.is_turning = self.is_sketch = False
        self._slow_frames = 0
        self._shading: ShadedPass | None = None
        self._mixed: tuple[Image.Image, Image.Image, Image.Image] | None = None
        self._bind_keys()

    def _bind_keys(self) -> None:
        self.bind("w", "W wire", partial(self.restyle, mode="wire"))
        self.bind("h", "H hidden", partial(self.restyle, mode="hidden"))
        self.bind("s", "S shaded", partial(self.restyle, mode="shaded"))
        self.bind("l", "L all edges", self._toggle_edges)
        self.bind("e", "E engine", self._toggle_engine)
        self.bind("[", "[ ] bits", partial(self._step_bits, -1))
        self.bind("]", "", partial(self._step_bits, 1))
        self.bind("d", "D depth cue", lambda: self.restyle(depth_cue=not self.rendering.depth_cue))
        self.bind("p", "P perspective", self._toggle_perspective)
        self.bind("z", "Z up axis", self._toggle_up)
        self.bind("t", "T turn", self._toggle_turning)
        if self.arguments:
            self.bind("o ctrl-s", "O save", self.save)
        for name, (across, upward) in _ARROWS.items():
            self.bind(
                name, "", partial(self.orbit, across * DEGREES_PER_KEY, upward * DEGREES_PER_KEY)
            )
        self.hints = ["drag orbit", "right-drag pan", "click pick", "wheel zoom"]

    def set_model(self, model: Model) -> None:
        """Show another model, from the same place."""
        self.model, self.picked, self._shading = model, None, None
        self.changed()

    def restyle(self, **changes: Any) -> None:
        self.rendering, self._slow_frames = replace(self.rendering, **changes), 0
        self.changed()

    def orbit(self, azimuth: float, elevation: float) -> None:
        self.move_camera(self.camera.turned(azimuth, elevation))

    def move_camera(self, camera: ViewerCamera) -> None:
        """The pivot stays where it is on the screen."""
        shift = self.camera.pivot_in_picture - camera.pivot_in_picture
        self.camera = camera
        self.viewport = self.viewport.panned(shift * self.viewport.scale)
        self.changed()

    def save(self) -> None:
        """Write the view for the pen, and announce the command that repeats it."""
        window = self._window()
        drawing = self._draw(self.camera.view.within(window), for_paper=True)
        command = self.rendering.command(self.arguments) + self.camera.options(window)
        save_snapshot(self, drawing, command)

    def whole_drawing(self) -> Drawing:
        return self._draw(self.first_view, for_paper=True)

    def drawing(self) -> Drawing:
        view = self.camera.view
        if self.is_sketch:
            return Drawing.from_segments(WireFrame.of(self.model, view, SKETCH_EDGES).segments)
        return self._draw(view.within(self._window()) if self._is_inside() else view)

    def display_file(self) -> DisplayFile:
        view = self.camera.view
        if self._is_shaded:
            return compiler.refreshed([])
        if self.is_sketch or not self.rendering.depth_cue:
            return super().display_file()
        if self.rendering.mode == "wire":
            words = cued_wire_frame(WireFrame.of(self.model, view), self.viewport)
        else:
            words = cued_drawing(self.shown_drawing(), self.model, view, self.viewport)
        return compiler.refreshed([words])

    def status(self) -> list[str]:
        camera = self.camera
        return [
            f"{self.title}  {self.rendering}  az {camera.azimuth:.0f} el {camera.elevation:.0f}"
        ]

    def highlights(self) -> Floats:
        view = self.camera.view
        if self.picked is None or view.local(self.picked.points)[:, 2].max() >= view.distance:
            return NO_SEGMENTS
        return view.project(self.picked.points[[0, -1]])[None]

    def tick(self, seconds: float) -> None:
        if self.is_turning:
            self.orbit(DEGREES_PER_SECOND * min(seconds, 0.2), 0)
        if self.is_sketch and not self.is_dragging:
            self.is_sketch = False
            self.changed()

    def dragged(self, pixels: Floats) -> None:
        self.is_sketch = self._slow_frames >= 2  # the first may have had to load the kernels
        self.orbit(*(-DEGREES_PER_PIXEL * pixels).tolist())

    def clicked(self, point: Floats) -> None:
        self.picked = self.pick(point)
        self.say(str(self.picked or ""))
        if self.picked:
            self.announce(self.message)

    def pick(self, point: Floats) -> Pick | None:
        """The edge or vertex at a point of the picture. On the tube, the pen sees only light."""
        if not self._is_shaded:
            if (hit := self.hit(point)) is None:
                return None
            point = self.viewport.to_picture(hit.at)
        hides = self.rendering.mode != "wire"
        return pick(self.model, self.camera.view, point, self.viewport.scale, hides)

    def reset(self) -> None:
        self.camera, self.is_turning = self._first_camera, False
        self.changed()
        super().reset()

    def look_through(self, viewport: Viewport) -> None:
        super().look_through(viewport)
        if self._is_inside():
            self.changed()

    def frame(self, seconds: float) -> Image.Image:
        is_new, start = self._trace is None and not self.is_sketch, time.perf_counter()
        image = self._over_shading(super().frame(seconds), seconds)
        if is_new:
            is_slow = time.perf_counter() - start > SLOW_SECONDS
            self._slow_frames = self._slow_frames + 1 if is_slow else 0
        return image

    def photograph(self) -> Image.Image:
        return self._over_shading(super().photograph(), None)

    @property
    def _is_shaded(self) -> bool:
        return self.rendering.mode == "shaded" and len(self.model.faces) > 0 and not self.is_sketch

    def _over_shading(self, tube: Image.Image, seconds: float | None) -> Image.Image:
        if not self._is_shaded:
            return tube
        self._shading = self._shading or ShadedPass(self.model)
        shaded = self._shading.image(self.camera, self.viewport, seconds)
        if self._mixed is None or self._mixed[0] is not tube or self._mixed[1] is not shaded:
            self._mixed = tube, shaded, ImageChops.lighter(tube.convert("RGB"), shaded)
        return self._mixed[2]

    def _draw(self, view: View, for_paper: bool = False) -> Drawing:
        try:
            return self.rendering.draw(self.model, view, for_paper)
        except DoesNotFit:
            if self.rendering.word_size != 16:
                raise
        self.rendering = replace(self.rendering, word_size=24)
        self.say("too large for the 32K store: the words are now 24 bits wide")
        return self.rendering.draw(self.model, view, for_paper)

    def _toggle_edges(self) -> None:
        lines = None if self.rendering.lines == ("edges",) else ("edges",)
        self.restyle(mode="hidden", engine="exact", lines=lines)

    def _toggle_engine(self) -> None:
        self.restyle(mode="hidden", engine="pdp11" if self.rendering.engine == "exact" else "exact")

    def _step_bits(self, step: int) -> None:
        bits = min(max(self.rendering.bits + step, 1), most_bits(self.rendering.word_size))
        self.restyle(mode="hidden", engine="pdp11", bits=bits)

    def _toggle_up(self) -> None:
        up = "y" if self.camera.up == "z" else "z"
        self.move_camera(replace(self.camera, up=up))
        if frame := self.camera.sweep(self.model):
            self.look_through(Viewport.fitting(frame, self.viewport.size, MARGIN))
        self.say(f"{up} is up")

    def _toggle_turning(self) -> None:
        self.is_turning = not self.is_turning

    def _toggle_perspective(self) -> None:
        diagonal = math.dist(*self.model.bounds) or 1.0
        distance = EYE_DISTANCE * diagonal if math.isinf(self.camera.distance) else math.inf
        self.move_camera(replace(self.camera, distance=distance))

    def _is_inside(self) -> bool:
        """Whether the model may come up to the eye, so that its picture has no bounds."""
        corners = np.array(list(product(*self.model.bounds.T)))
        return bool(self.camera.view.local(corners)[:, 2].max() >= self.camera.distance)

    def _window(self) -> Box | None:
        """The part of the picture that is on the screen, unless that is all of it."""
        box = self.viewport.box
        extent = np.reshape(frame_of(self.model, self.camera.view), (2, 2))
        if not self._is_inside() and ((extent >= box[:2]) & (extent <= box[2:])).all():
            return None
        left, bottom, right, top = rounded(np.array(box), box[2] - box[0])
        return left, bottom, right, top
