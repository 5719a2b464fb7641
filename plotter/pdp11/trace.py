"""One edge's comparisons, told step by step as the program makes them."""

from collections.abc import Sequence

import numpy as np

from fixedpoint import Store, Word
from plotter.errors import MasklineError
from plotter.model import Model
from plotter.pdp11.engine import refusing, set_up
from plotter.pdp11.masking import INSIDE, OUTSIDE, UNDECIDED
from plotter.pdp11.nodes import (
    CORNER_COUNT,
    CORNERS,
    END_VERTEX,
    FIRST_FACE,
    L2,
    NEAREST_Z,
    NEXT_EDGE,
    SECOND_FACE,
    VERTEX_SIZE,
    MaskingLine,
    Positions,
    X,
    Y,
    Z,
    vertex_node,
)
from plotter.pdp11.program_input import ProgramInput, node_numbers, prepare
from plotter.pdp11.removal import edge_at, visible_part
from plotter.pdp11.settings import Settings
from plotter.pdp11.steps import new_tally
from plotter.view import View

_VERDICTS = {
    INSIDE: "inside the face, so it masks",
    OUTSIDE: "but outside the face",
    UNDECIDED: "but every ray grazes a corner, so it is let pass",
}


def trace_edge(
    model: Model, view: View, settings: Settings, ends: tuple[int, int]
) -> Sequence[str]:
    """The story of the edge between two vertices. Vertices and faces count from 1, as in files."""
    given, _ = prepare(model, view)
    numbers = node_numbers(model)
    _check_edge(model, numbers, ends)
    steps = new_tally()
    with refusing(given, settings):
        store, built = set_up(given, settings, steps)
        (end, last), (start, first) = sorted((vertex_node(numbers[v - 1]), v) for v in ends)
        node = store.link(start + L2)
        while node and store.link(node + END_VERTEX) != end:
            node = store.link(node + NEXT_EDGE)
        if not node:
            return [f"Edge V{first} to V{last} has only back faces, so it was never stored."]
        trace = Trace(store, given, node)
        trace.begin(f"V{first}", start, f"V{last}", end, settings.constants.span)
        edge = edge_at(store, start, node)
        trace.end(visible_part(store, settings.constants, built, edge, steps, trace))
    return trace.lines


def _check_edge(model: Model, numbers: np.ndarray, ends: tuple[int, int]) -> None:
    for vertex in ends:
        if not 1 <= vertex <= len(numbers):
            raise MasklineError(f"there is no vertex {vertex}: they run from 1 to {len(numbers):,}")
    from_one, wanted = numbers[ends[0] - 1], numbers[ends[1] - 1]
    neighbours: set[int] = set()
    for lists, closed in ((model.faces, True), (model.lines, False)):
        for corner in np.flatnonzero(numbers[lists.indices] == from_one):
            owner = int(np.searchsorted(lists.offsets, corner, side="right")) - 1
            vertices, place = lists[owner].tolist(), corner - lists.offsets[owner]
            places = [p for p in (place - 1, place + 1) if closed or 0 <= p < len(vertices)]
            neighbours.update(vertices[p % len(vertices)] for p in places)
    if wanted not in numbers[list(neighbours)]:
        others = ", ".join(str(vertex + 1) for vertex in sorted(neighbours)[:12]) or "no other"
        raise MasklineError(
            f"no edge joins {ends[0]} and {ends[1]}; {ends[0]} is joined to {others}"
        )


class Trace:
    """What the program tells at each step. It reads the store's words without being counted."""

    def __init__(self, store: Store, given: ProgramInput, edge: int) -> None:
        self.lines: list[str] = []
        self._store, self._words = store, store.words
        self._own_faces = {int(self._words[edge + field]) for field in (FIRST_FACE, SECOND_FACE)}
        self._overflows = store.machine.overflows
        faces = np.split(given.corners, given.offsets[1:-1])
        self._face_numbers = {tuple(face.tolist()): n for n, face in enumerate(faces, 1)}

    def begin(self, start_name: str, start: int, end_name: str, end: int, span: int) -> None:
        faces = " and ".join(sorted(self._name(face) for face in self._own_faces if face))
        self._say(0, f"Edge {start_name} to {end_name}, of {faces or 'no face'}")
        for name, vertex, position in ((start_name, start, 0), (end_name, end, span)):
            x, y, z = (self._words[vertex + field] for field in (X, Y, Z))
            self._say(1, f"{name} is at x {x}, y {y}, z {z}: position {position}")

    def cell(self, column: int, row: int, farthest: Word) -> None:
        self._say(0, f"Cell {column}, {row}: the edge is no farther than z {farthest}")

    def behind(self, face: int) -> None:
        nearest = self._words[face + NEAREST_Z]
        self._say(1, f"{self._name(face)} is no nearer than z {nearest}, nor is any face after it")

    def marked(self, face: int) -> None:
        why = "the edge's own face" if face in self._own_faces else "already compared"
        self._say(1, f"{self._name(face)} is marked: {why}")

    def missed(self, face: int, crossings: Positions) -> None:
        is_crossed = crossings.end - crossings.first > 1
        how = "is crossed only beyond what is visible" if is_crossed else "is not crossed"
        self._say(1, f"{self._name(face)} {how}")

    def masking_line(self, face: int, crossings: Positions, line: MaskingLine) -> None:
        positions = ", ".join(map(str, self._words[crossings.first : crossings.end]))
        self._say(1, f"{self._name(face)} is crossed at {positions}")
        if weight := line.weight.value:
            first, last = line.z.value / weight, (line.z.value + line.rise.value) / weight
            self._say(2, f"its masking line runs from z {first:.1f} to z {last:.1f} along the edge")

    def segment(self, low: Word, high: Word, in_front: bool, verdict: int) -> None:
        outcome = f"in front, {_VERDICTS[verdict]}" if in_front else "not in front"
        self._say(2, f"{low} to {high}: {outcome}")

    def switches(self, position: Word, on: bool, down: bool) -> None:
        states = f"{'down' if down else 'up'}/{'on' if on else 'off'}"
        self._say(3, f"{position:>6}  {states}{'  pen draws' * (on and down)}")

    def left(self, visible: Positions) -> None:
        self._say(2, f"left: {self._pairs(visible)}")

    def end(self, visible: Positions) -> None:
        self._say(0, f"Drawn: {self._pairs(visible)}")

    def _pairs(self, visible: Positions) -> str:
        pairs = self._words[visible.first : visible.end].reshape(-1, 2)
        return ", ".join(f"{low} to {high}" for low, high in pairs) or "nothing"

    def _name(self, face: int) -> str:
        corners = self._words[face + CORNERS :][: self._words[face + CORNER_COUNT]]
        return f"F{self._face_numbers[tuple((corners // VERTEX_SIZE).tolist())]}"

    def _say(self, depth: int, text: str) -> None:
        overflows, self._overflows = self._overflows, self._store.machine.overflows
        if fresh := self._overflows - overflows:
            text += f"  [overflows: {fresh}]"
        self.lines.append("  " * depth + text)
