"""All that is drawn round the views of a part: centre lines, cutting lines and dimensions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from plotter.base.arrays import Floats, marked
from plotter.base.units import unit_of_length
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.errors import note
from plotter.features.extent import steps_of, true_bounds
from plotter.features.rounds import Round, rounds_of
from plotter.features.skin import FINEST
from plotter.model import Model
from plotter.sheets.arrangement import SheetView
from plotter.sheets.centre_lines import SQUARE, centre_lines, those_seen
from plotter.sheets.cutting_lines import LETTER_SIZE, draw_cutting_line
from plotter.sheets.dimension_lines import draw_stations
from plotter.sheets.dimensions import Dimension, Dimensioner, LengthFormat, ViewDimensions
from plotter.sheets.marks import CENTRE_LAYER, THIN_MM, ViewMarks
from plotter.topology import mesh_of
from plotter.view import Box

_DECIMALS = {"mm": 2, "cm": 3, "m": 3, "in": 4, "ft": 3}


@dataclass(eq=False)
class Annotations:
    """Made for the views, and then asked for their marks at any scale."""

    model: Model
    views: Sequence[SheetView]
    rounds: Sequence[Round] = ()
    has_centres: bool = False
    is_fused: bool = False
    dimensions: list[Dimension] = field(default_factory=list)

    def __post_init__(self) -> None:
        model = self.model
        self.bounds = true_bounds(model, self.rounds)
        used = model.vertices[marked(len(model.vertices), model.faces.indices, model.lines.indices)]
        self._own: dict[SheetView, ViewDimensions] = {}
        for one in self.views:
            corners = one.view.project(used)
            is_square = np.count_nonzero(one.view.axes) == 3
            frame = box_around(one.view.project(self.bounds) if is_square else corners)
            cut = np.r_[one.cut.normal, -one.cut.offset] if one.cut else None
            self._own[one] = ViewDimensions(
                one.name, one.view, corners, np.reshape(frame, (2, 2)), cut
            )
        self._sections = {one: self._host_of(one) for one in self.views if one.cut}
        self._marks: dict[tuple[SheetView, float, float], ViewMarks] = {}

    @classmethod
    def of_part(
        cls, model: Model, views: Sequence[SheetView], centres: bool, dimensions: bool, fuse: bool
    ) -> "Annotations":
        is_wanted = (centres or dimensions) and len(model.faces)
        return cls(model, views, rounds_of(model, fuse) if is_wanted else (), centres, fuse)

    def add_dimensions(
        self, unit_mm: float, usual: bool, given: Floats, positions: bool = True
    ) -> None:
        """In place of any that there were. `given` is (n, 2, 3): the user's own."""
        for own in self._own.values():
            for told in (*own.stations, own.callouts, own.spans, own.located):
                told.clear()
        self._marks.clear()
        flat = [own for one, own in self._own.items() if not one.is_pictorial]
        dimensioner = Dimensioner(flat or list(self._own.values()), self.figures(unit_mm))
        if usual:
            if positions:
                dimensioner.add_positions([one for one in self.rounds if one.has_centre])
                dimensioner.add_steps(steps_of(self.model, self.rounds, self.is_fused))
            dimensioner.add_overall_sizes()
            dimensioner.add_sizes(self.rounds)
        for ends in given:
            dimensioner.add_given(ends, self.rounds)
        self.dimensions = sorted(dimensioner.dimensions, key=lambda one: one.of != "overall")

    def figures(self, unit_mm: float) -> LengthFormat:
        mesh, size = mesh_of(self.model), float(np.ptp(self.bounds, axis=0).max()) or 1.0
        decimals = max(
            _DECIMALS.get(unit_of_length(unit_mm) or "", 1), 3 - math.floor(math.log10(size))
        )
        least = 2 * FINEST * mesh.size
        fitted = max(mesh.tolerance * mesh.size / 2, least)
        # However coarse the file, a length that it states is not rounded to another figure.
        return LengthFormat(max(min(fitted, 0.4 * 10.0**-decimals), least), fitted, decimals)

    def frame(self, one: SheetView) -> Box:
        return box_around(self._own[one].frame)

    def reach(self, one: SheetView, scale: float, zoom: float) -> Box:
        return self._marks_of(one, scale, zoom).reach()

    def drawing(self, one: SheetView, scale: float, zoom: float, ink: Drawing) -> Drawing:
        """In millimetres from the view's origin. Only what the `ink` shows has its centre lines."""
        marks = self._marks_of(one, scale, zoom)
        rounds = self._centred(one)
        if rounds and not any(layer.dashed for layer in ink.layers):
            told = dict.fromkeys(self._own[one].located)
            rounds = [*told, *those_seen([r for r in rounds if r not in told], one.view, ink)]
        lines = centre_lines(rounds, one.view, scale, marks.cutting_lines)
        chain = Layer(CENTRE_LAYER, Strokes.from_paths(lines), width_mm=THIN_MM, chain=True)
        drawing = marks.drawing()
        return drawing.with_layers(
            [layer for layer in (chain, *drawing.layers) if len(layer.strokes)]
        )

    def _centred(self, one: SheetView) -> list[Round]:
        is_wanted = self.has_centres and not one.is_pictorial
        return [round_ for round_ in self.rounds if round_.has_centre and is_wanted]

    def _host_of(self, section: SheetView) -> SheetView | None:
        """The view that has its cutting line: the largest that sees the plane edge on."""
        normal = section.view.axes[2]
        hosts = [one for one in self.views if abs(one.view.axes[2] @ normal) < SQUARE]
        if not hosts:
            note(f"no view sees the plane of {section.name} edge on, so it has no cutting line")
        return max(
            hosts,
            key=lambda one: (not one.cut, np.ptp(self._own[one].frame, axis=0).prod()),
            default=None,
        )

    def _marks_of(self, one: SheetView, scale: float, zoom: float) -> ViewMarks:
        if (one, scale, zoom) in self._marks:
            return self._marks[one, scale, zoom]
        own = self._own[one]
        marks = self._marks[one, scale, zoom] = ViewMarks(box_around(own.frame * scale), zoom)
        letters = []
        for section, host in self._sections.items():
            if host is one and section.cut:
                offset = section.cut.offset / math.hypot(*section.cut.normal) * scale
                tails = draw_cutting_line(marks, one.view.project(section.view.axes[2]), offset)
                letters += [(section.letter, tail) for tail in tails]
        marks.centres = centre_lines(self._centred(one), one.view, scale, marks.cutting_lines)
        draw_stations(marks, own, scale)
        if letters or own.spans or own.callouts:
            from plotter.sheets import leaders

            for text, ends in own.spans:
                leaders.draw_span(marks, text, ends * scale)
            for callout in own.callouts:
                leaders.draw_callout(marks, callout, one.view, scale)
            for letter, near in letters:
                leaders.draw_letter(marks, letter, near, LETTER_SIZE)
        return marks
