"""Moving control vertices with the light pen, in the three views of the lines plan."""

from functools import partial

import numpy as np

from devices.files import check_writable
from legacy_inputs.source import FilePath
from maskline.hull import lines, sampling
from maskline.hull.hull import VIEWS, Hull
from maskline.hull.projections import Projections, segments_of
from maskline.hull.sampling import KINDS, SampledHull
from maskline.viewer import Viewer
from plotter.base.arrays import Floats, Ints
from plotter.drawing import Drawing, Layer, Strokes, box_around
from plotter.errors import MasklineError

# For each view: its name, the axes across and up the screen, and the axis that its lines cut.
_SHOWN = {
    "xy": ("half-breadth plan", [0, 1], "z"),
    "yz": ("body plan", [1, 2], "x"),
    "zx": ("profile", [0, 2], "y"),
}
_GRID = (90, 45)
_STEPS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}


class HullEditor(Viewer):
    """The row and the column of the net that pass through the chosen vertex can be picked."""

    def __init__(self, hull: Hull, path: FilePath, view: str = "yz") -> None:
        check_writable(path)
        hull = hull.fitted
        super().__init__(hull.name, (0, 0, 1, 1))
        self.hull = self._saved = hull
        self.path, self.view = path, view
        self.vertex = (hull.surface.net.shape[0] // 3, hull.surface.net.shape[1] // 2)
        self._views = Projections.of(hull)
        self._levels = {axis: lines.usual_levels(hull, axis) for axis in "xyz"}
        self._levels["x"] = np.clip(
            self._levels["x"], *np.quantile(hull.stations[[0, -1]], [1e-9, 1])
        )
        self._past, self._future = list[Hull](), list[Hull]()
        self._grip: tuple[Hull, Floats] | None = None  # as things were when the pen took hold
        self._curvature: tuple[str, Floats] | None = None
        self._shows_net = self._is_warned = False
        self._bind_keys()
        self.show(view)

    def _bind_keys(self) -> None:
        self.hints = ["drag a vertex", "arrows choose", *self.hints]
        for number, view in enumerate(VIEWS, 1):
            self.bind(str(number), f"{number} {view}", partial(self.show, view))
        for key, step in _STEPS.items():
            self.bind(key, "", partial(self._step, step))
        self.bind("n", "N net", self._toggle_net)
        self.bind("c", "C curvature", self._next_curvature)
        self.bind("a", "A fair", lambda: self._become(self.hull.faired(), self.hull))
        self.bind("u ctrl-z", "U undo", partial(self._travel, self._past, self._future, "undo"))
        self.bind("y ctrl-y", "Y redo", partial(self._travel, self._future, self._past, "redo"))
        self.bind("s ctrl-s", "S save", self.save)

    def show(self, view: str) -> None:
        if view not in VIEWS:
            raise MasklineError(f"the views are {', '.join(VIEWS)}, not {view!r}")
        self._let_go()
        self.view = view
        self.fit(box_around(self.places().reshape(-1, 2)))
        self.changed()

    def places(self) -> Floats:
        """(m, n, 2): where the control vertices are in the picture."""
        return self.hull.surface.net[..., _SHOWN[self.view][1]] * self._mirrors()

    def _mirrors(self) -> Floats:
        """In the body plan, the afterbody is on the left."""
        x = self.hull.surface.net[..., 0]
        return np.dstack(
            [self._views.side_of(x) if self.view == "yz" else np.ones_like(x), np.ones_like(x)]
        )

    def _within_reach(self) -> Ints:
        """(k, 2): the vertices that are marked, with the chosen one first."""
        every = np.argwhere(np.ones(self.hull.surface.net.shape[:2]))
        shown = every[(every == self.vertex).any(axis=1) | self._shows_net]
        return shown[np.argsort(np.abs(shown - self.vertex).sum(axis=1), kind="stable")]

    # What is shown.

    def drawing(self) -> Drawing:
        grid, (_, axes, cut) = SampledHull.of(self.hull.surface, *_GRID), _SHOWN[self.view]
        points = grid.points.reshape(len(grid.u), -1, 3)
        if self._curvature:
            curves = grid.contours(grid.curvature(self._curvature[0]), self._curvature[1])[0]
        else:
            curves = grid.contours(grid.points[:, "xyz".index(cut)], self._levels[cut])[0]
        curves = np.r_[curves, segments_of([points[0], points[-1], points[:, 0], points[:, -1]])]
        net, (i, j) = self.hull.surface.net, self.vertex
        polygons = segments_of(
            [*net, *net.swapaxes(0, 1)] if self._shows_net else [net[i], net[:, j]]
        )

        def flat(segments: Floats) -> Strokes:
            is_body = self.view == "yz"
            return Strokes.from_segments(
                self._views.body(segments) if is_body else segments[..., axes]
            )

        return Drawing((Layer("lines", flat(curves)), Layer("net", flat(polygons), dashed=True)))

    def marks(self) -> Floats:
        return self.places()[tuple(self._within_reach().T)]

    def highlights(self) -> Floats:
        return np.tile(self.places()[self.vertex], (1, 2, 1))

    def status(self) -> list[str]:
        x, y, z = self.hull.surface.net[self.vertex] + 0.0
        shown = f", {KINDS[self._curvature[0]]}" if self._curvature else ""
        unsaved = "" if self.hull is self._saved else "  (not saved)"
        return [
            f"{self.title}: {_SHOWN[self.view][0]}{shown}{unsaved}",
            "vertex {} {}".format(*self.vertex) + f" at {x:.5g} {y:.5g} {z:.5g} {self.hull.units}",
        ]

    # The pen.

    def pen_down(self, point: Floats) -> bool:
        found = self.nearest(self.marks(), point)
        if found is None:
            return False
        i, j = self._within_reach()[found].tolist()
        self.vertex, self._grip = (i, j), (self.hull, point)
        self.changed()
        return True

    def pen_moved(self, point: Floats) -> None:
        if self._grip is None:
            return
        start, pen = self._grip
        move = np.zeros(3)
        move[_SHOWN[self.view][1]] = (point - pen) * self._mirrors()[self.vertex]
        move[1] = max(move[1], -start.surface.net[self.vertex][1])  # it stops at the centre line
        self.hull = start.moved(self.vertex, move.tolist())
        self.changed()

    def pen_up(self, point: Floats) -> None:
        self._let_go()

    def _let_go(self) -> None:
        if self._grip and self.hull is not self._grip[0]:
            self._become(self.hull, self._grip[0])
        self._grip = None

    # The keys.

    def _become(self, hull: Hull, before: Hull) -> None:
        self._past.append(before)
        self._future.clear()
        self.hull, self._grip, self._is_warned = hull, None, False
        self.changed()

    def _travel(self, source: list[Hull], store: list[Hull], word: str) -> None:
        self._let_go()
        if not source:
            raise MasklineError(f"there is nothing to {word}")
        store.append(self.hull)
        self.hull, self._is_warned = source.pop(), False
        self.changed()

    def _step(self, step: tuple[int, int]) -> None:
        self._let_go()
        last = np.subtract(self.hull.surface.net.shape[:2], 1)
        i, j = np.clip(np.add(self.vertex, step), 0, last).tolist()
        self.vertex = (i, j)
        self.changed()

    def _toggle_net(self) -> None:
        self._shows_net = not self._shows_net
        self.changed()

    def _next_curvature(self) -> None:
        kinds = [None, *KINDS, None]
        kind = kinds[kinds.index(self._curvature[0] if self._curvature else None) + 1]
        self._curvature = None
        if kind:
            values = SampledHull.of(self.hull.surface, *_GRID).curvature(kind)
            self._curvature = kind, sampling.contour_levels(values, kind)
        self.changed()

    def save(self) -> None:
        self._let_go()
        self.hull.save(self.path)
        self._saved = self.hull
        self.say(f"wrote {self.path}")
        self.announce(self.message)

    def close(self) -> None:
        if self.hull is self._saved or self._is_warned:
            super().close()
        else:
            self._is_warned = True
            self.say("the changes are not saved: S saves them, and Q again drops them")
