"""A picture on the tube, with keys, panning, zooming and a light pen."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from PIL import Image

from devices.refresh import compiler, light_pen
from devices.refresh import words as vt
from devices.refresh.events import (
    Event,
    Key,
    Place,
    PointerMove,
    Press,
    Release,
    Wheel,
    WindowClosed,
)
from devices.refresh.processor import BeamTrace, execute
from devices.refresh.tube import FUSION_HZ, SETTLING_SECONDS, Tube
from devices.refresh.window import Window
from devices.screen import Viewport
from maskline.viewer.captions import caption_words
from plotter.base.arrays import Floats
from plotter.drawing import Drawing
from plotter.errors import MasklineError
from plotter.view import Box

MARGIN = 0.12  # of the screen, at each side: room for the captions
ZOOM_STEP, MOST_ZOOM = 1.15, 1e4
CLICK_REACH = 3.0  # a press that wanders no farther is a click, and not a drag
MARK_RADIUS, HIGHLIGHT_RADIUS = 4, 9
NO_POINTS, NO_SEGMENTS = np.empty((0, 2)), np.empty((0, 2, 2))


@dataclass(frozen=True)
class Binding:
    names: tuple[str, ...]
    label: str  # as listed on the screen; none if it is empty
    action: Callable[[], object]


@dataclass
class _Gesture:
    """From the press of a button to its release."""

    last: Place
    is_pen: bool
    holds: bool = False  # `pen_down` took hold of something
    is_drag: bool = False


class Viewer:
    """A subclass gives `drawing`, and whichever of the other hooks it needs.

    Hooks take and give points of the picture, not of the screen. A `MasklineError` from a hook or
    a key becomes a message on the screen. Call `changed` when `drawing` would give something new.
    """

    def __init__(self, title: str, frame: Box, size: tuple[int, int] = vt.VR14) -> None:
        self.title, self.message = title, ""
        self.viewport = self._home = Viewport.fitting(frame, size, MARGIN)
        self.is_open = self.shows_captions = self.flickers = True
        self.announce: Callable[[str], None] = lambda line: None  # a command prints these
        self.hints = ["drag pan", "wheel zoom"]  # what the mouse does, listed before the keys
        self._tube, self._bindings = Tube(size), list[Binding]()
        self._gesture: _Gesture | None = None
        self._drawing: Drawing | None = None
        self._trace: BeamTrace | None = None
        self._traces: list[BeamTrace] | None = None
        self._image: Image.Image | None = None
        self._still_seconds = 0.0
        self._common = [
            Binding(("r", "home"), "R reset", self.reset),
            Binding(("f",), "F flicker", self._toggle_flicker),
            Binding(("?", "f1"), "? text", self._toggle_captions),
            Binding(("q", "escape", "ctrl-c", "ctrl-w"), "Q quit", self.close),
            Binding(("+", "="), "", lambda: self.zoom(1)),
            Binding(("-",), "", lambda: self.zoom(-1)),
        ]

    # Hooks.

    def drawing(self) -> Drawing:
        """What to show. A dashed layer is dim and dashed."""
        raise NotImplementedError

    def marks(self) -> Floats:
        """(n, 2) points to draw as small diamonds."""
        return NO_POINTS

    def highlights(self) -> Floats:
        """(n, 2, 2) segments to blink brightly. One of no length is a point, and is ringed."""
        return NO_SEGMENTS

    def status(self) -> list[str]:
        """Lines for the top of the screen."""
        return [self.title]

    def tick(self, seconds: float) -> None:
        """Called before each frame."""

    def pen_down(self, point: Floats) -> bool:
        """True takes hold: `pen_moved` and `pen_up` follow, in place of `dragged` or `clicked`."""
        return False

    def pen_moved(self, point: Floats) -> None:
        pass

    def pen_up(self, point: Floats) -> None:
        pass

    def clicked(self, point: Floats) -> None:
        pass

    def dragged(self, pixels: Floats) -> None:
        self.look_through(self.viewport.panned(pixels))

    def close(self) -> None:
        self.is_open = False

    def reset(self) -> None:
        self.look_through(self._home)

    def display_file(self) -> vt.DisplayFile:
        return compiler.refreshed([compiler.drawing_words(self.shown_drawing(), self.viewport)])

    # What hooks may call.

    def bind(self, names: str, label: str, action: Callable[[], object]) -> None:
        """`names` are keys, such as "u ctrl-z". They displace any earlier use of the same keys."""
        new = Binding(tuple(names.split()), label, action)
        self._bindings = [old for old in self._bindings if old.names[0] not in new.names] + [new]
        self._common = [old for old in self._common if old.names[0] not in new.names]

    def say(self, message: str) -> None:
        self.message, self._traces = message, None

    def changed(self) -> None:
        self._drawing = self._trace = self._traces = None

    def look_through(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self._trace = self._traces = None

    def fit(self, frame: Box, margin: float = MARGIN) -> None:
        """Fill the screen with this part of the picture, and come back to it at a reset."""
        self._home = Viewport.fitting(frame, self.viewport.size, margin)
        self.look_through(self._home)

    def zoom(self, steps: float, about: Place | None = None) -> None:
        now = self.viewport.scale / self._home.scale
        wanted = min(max(now * ZOOM_STEP**steps, 1 / 20), MOST_ZOOM)
        middle = (self.viewport.size[0] / 2, self.viewport.size[1] / 2)
        self.look_through(self.viewport.zoomed(wanted / now, about or middle))

    def nearest(self, points: Floats, pen: Floats) -> int | None:
        """Which of (n, 2) points of the picture the pen is on."""
        distances = np.hypot(*(points - pen).T) * self.viewport.scale
        return int(distances.argmin()) if (distances <= light_pen.APERTURE).any() else None

    def hit(self, pen: Floats) -> light_pen.LightPenHit | None:
        """The lit vector that the pen sees."""
        return light_pen.hit(self.trace(), self.viewport.to_screen(pen))

    @property
    def is_dragging(self) -> bool:
        return self._gesture is not None and self._gesture.is_drag

    def shown_drawing(self) -> Drawing:
        if self._drawing is None:
            self._drawing = self.drawing()
        return self._drawing

    def whole_drawing(self) -> Drawing:
        """For paper: all that was asked for, wherever the screen is looking."""
        return self.shown_drawing()

    def trace(self) -> BeamTrace:
        """The beam's pass over the picture, without marks and captions."""
        if self._trace is None:
            self._trace = execute(self.display_file())
        return self._trace

    # Events in, frames out.

    def handle(self, event: Event) -> None:
        if isinstance(event, PointerMove) and self._gesture is None:
            return
        self._traces = None
        with self._reporting():
            match event:
                case WindowClosed():
                    self.close()
                case Key(name):
                    self._obey(name)
                case Wheel(at, steps):
                    self.zoom(steps, at)
                case Press(at, is_pen) if self._gesture is None:
                    self._gesture = _Gesture(at, is_pen)
                    self._gesture.holds = is_pen and self.pen_down(self.viewport.to_picture(at))
                case PointerMove(at) if self._gesture:
                    self._move(self._gesture, at)
                case Release(at) if self._gesture:
                    self._release(self._gesture, at)

    def frame(self, seconds: float) -> Image.Image:
        """The tube, this much later. Once nothing on it changes, it is the same image each time."""
        with self._reporting():
            self.tick(seconds)
        if self._traces is None:
            picture = []
            with self._reporting():
                picture = [self.trace()]
            self._traces, self._still_seconds = [*picture, self._annotations(picture)], 0.0
        flickering = [trace for trace in self._traces[:-1] if self.flickers and _flickers(trace)]
        steady = self._traces[len(flickering) :]
        lively = flickering or any(trace.strokes["blink"].any() for trace in steady)
        if self._image is None or lively or self._still_seconds < SETTLING_SECONDS:
            self._tube.run(seconds, flickering, steady)
            self._image = self._tube.photograph()
            self._still_seconds += seconds
        return self._image

    def photograph(self) -> Image.Image:
        """A time exposure, in which nothing flickers or blinks. Errors are raised."""
        tube, trace = Tube(self.viewport.size), self.trace()
        tube.run(SETTLING_SECONDS, steady=[trace, self._annotations([trace])])
        return tube.photograph()

    def _annotations(self, picture: list[BeamTrace]) -> BeamTrace:
        """A display file of their own, so that the refresh rate reported is the picture's."""
        viewport, segments = self.viewport, self.highlights()
        bright = compiler.style(vt.BRIGHTEST) | vt.BLINK
        points = segments[(segments[:, 0] == segments[:, 1]).all(axis=1), 0]
        parts = [
            compiler.mark_words(self.marks(), viewport, MARK_RADIUS, compiler.style(5)),
            compiler.mark_words(points, viewport, HIGHLIGHT_RADIUS, bright),
            compiler.vector_words(viewport.addresses(segments)[0], bright),
        ]
        if self.shows_captions:
            facts = self.status() + [_beam_facts(trace) for trace in picture if len(trace.strokes)]
            keys = [key.label for key in self._bindings + self._common if key.label]
            parts += caption_words(facts, self.message, self.hints + keys, viewport.size[1])
        return execute(compiler.refreshed(parts))

    def _obey(self, name: str) -> None:
        bindings = [*reversed(self._bindings), *self._common]
        for spelling in (name, name.lower()):  # Caps Lock does no harm
            for binding in bindings:
                if spelling in binding.names:
                    self.message = ""
                    binding.action()
                    return

    def _move(self, gesture: _Gesture, at: Place) -> None:
        if not gesture.is_drag and math.dist(at, gesture.last) <= CLICK_REACH:
            return
        pixels = np.subtract(at, gesture.last)
        gesture.last, gesture.is_drag = at, True
        if gesture.holds:
            self.pen_moved(self.viewport.to_picture(at))
        elif gesture.is_pen:
            self.dragged(pixels)
        else:
            self.look_through(self.viewport.panned(pixels))

    def _release(self, gesture: _Gesture, at: Place) -> None:
        self._gesture = None
        if gesture.holds:
            self.pen_up(self.viewport.to_picture(at))
        elif gesture.is_pen and not gesture.is_drag:
            self.clicked(self.viewport.to_picture(at))

    def _toggle_flicker(self) -> None:
        self.flickers = not self.flickers
        self.say("a long file flickers" if self.flickers else "the picture is held steady")

    def _toggle_captions(self) -> None:
        self.shows_captions = not self.shows_captions

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except MasklineError as error:
            self.say(str(error))


def _flickers(trace: BeamTrace) -> bool:
    """No real tube showed a file that its memory could not hold, so such a file is held steady."""
    return round(trace.refresh_hz) < FUSION_HZ and trace.word_count <= vt.MEMORY_WORDS


def _beam_facts(trace: BeamTrace) -> str:
    too_long = ", more than the memory holds" if trace.word_count > vt.MEMORY_WORDS else ""
    return f"{trace.word_count:,} words{too_long}  refresh {trace.refresh_hz:,.1f} Hz"


def open_window(viewer: Viewer, way_out: str = "") -> None:
    """Show the viewer until it is closed. Call it from the main thread, as macOS demands.

    `way_out` tells a user who has no screen what else to do.
    """
    with Window(viewer.title, viewer.viewport.size, way_out) as window:
        while viewer.is_open:
            window.show(viewer.frame(window.wait_for_frame()))
            for event in window.events():
                viewer.handle(event)
