"""Flat things on the tube: drawings, and display files."""

from collections.abc import Sequence

from devices.refresh import words as vt
from devices.refresh.processor import execute
from devices.screen import Viewport
from maskline.viewer.snapshots import save_snapshot
from maskline.viewer.viewer import NO_SEGMENTS, Viewer
from plotter.base.arrays import Floats
from plotter.drawing import Drawing, Layer, Strokes


class DrawingViewer(Viewer):
    """`arguments` name the file in a command; with them, a key saves the whole drawing."""

    def __init__(
        self,
        title: str,
        drawing: Drawing,
        arguments: Sequence[str] = (),
        size: tuple[int, int] = vt.VR14,
    ) -> None:
        super().__init__(title, drawing.bounds(), size)
        self._whole, self._picked = drawing, NO_SEGMENTS
        self.hints = ["drag pan", "click pick", "wheel zoom"]
        if arguments:
            command = ["maskline", "display", *arguments]
            self.bind("o ctrl-s", "O save", lambda: save_snapshot(self, drawing, command))

    def drawing(self) -> Drawing:
        return self._whole

    def highlights(self) -> Floats:
        return self._picked

    def clicked(self, point: Floats) -> None:
        hit = self.hit(point)
        if hit is None:
            self._picked = NO_SEGMENTS
            is_blind = not self.trace().strokes["light_pen"].any()
            self.say("no vector of this file enables the light pen" if is_blind else "")
            return
        self._picked = self.viewport.to_picture(hit.segment)[None]
        (x0, y0), (x1, y1) = hit.segment.astype(int).tolist()
        self.say(f"address {hit.address:06o}: from {x0} {y0} to {x1} {y1}")
        self.announce(self.message)


class DisplayFileViewer(DrawingViewer):
    """The file's own words are executed, so its addresses are the screen's: there is no zoom."""

    def __init__(self, title: str, file: vt.DisplayFile, arguments: Sequence[str] = ()) -> None:
        trace = execute(file)
        segments, dashed = trace.segments() + 0.5, trace.strokes["line_type"] != vt.SOLID
        layers = [Layer("visible", Strokes.from_segments(segments[~dashed]))]
        if dashed.any():
            layers.append(Layer("dashed", Strokes.from_segments(segments[dashed]), dashed=True))
        super().__init__(title, Drawing(tuple(layers)), arguments, _monitor_for(segments))
        self._file = file
        self.fit((0, 0, *self.viewport.size), margin=0)
        self.hints = ["click pick"]

    def display_file(self) -> vt.DisplayFile:
        return self._file

    def look_through(self, viewport: Viewport) -> None:
        super().look_through(self._home)


def _monitor_for(segments: Floats) -> tuple[int, int]:
    """The taller VR17, if the file lights what only that would show."""
    heights = segments[..., 1]
    return vt.VR17 if ((heights >= vt.VR14[1]) & (heights < vt.VR17[1])).any() else vt.VR14
