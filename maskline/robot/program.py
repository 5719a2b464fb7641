"""A program of moves that stays free of collisions, whatever is done to it."""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import replace

from devices.files import write_file
from legacy_inputs.inputs import remember_format
from legacy_inputs.robots.moves import Listing, Move, MoveEntry, read_program, write_program
from legacy_inputs.source import FilePath, Source
from maskline.robot.steps import Step, check_step, planned_step
from plotter.base import progress
from plotter.collision.scene import Pose, Scene
from plotter.collision.search import Method
from plotter.errors import InputError, MasklineError


class Program:
    """Moves, numbered from 1 as `str(program)` lists them.

    An edit checks its move and all that follow. If any is refused, it raises `MoveRefused` and
    leaves the program as it was. In place of a joint with `by` or `to`, an edit takes a `Move`,
    which may be of several joints.
    """

    def __init__(self, scene: Scene, moves: Iterable[Move] = (), start: Pose | None = None) -> None:
        self._scene = scene
        self._listing = Listing(scene.allowed_pose(start))
        self._checked: list[Step] = []
        self._file: str | None = None  # while the entries' line numbers are true of it
        self._splice(0, 0, [MoveEntry(move) for move in moves])

    @classmethod
    def load(cls, scene: Scene, path: FilePath, *, check: bool = True) -> "Program":
        """With `check=False`, a program that does not fit its scene can be listed and mended."""
        program, source = cls(scene), Source.open(path)
        program._listing, program._file = read_program(source, scene), source.name
        remember_format(source.name, "moves")
        if check:
            program.check()
        return program

    def save(self, path: FilePath) -> None:
        write_file(path, write_program(self._listing, self._scene), "moves")

    def in_scene(self, scene: Scene) -> "Program":
        """The same program in a scene that has changed. It is not checked there yet."""
        program, text = Program(scene), write_program(self._listing, self._scene)
        try:
            program._listing = read_program(Source("", text), scene)
        except InputError as error:
            raise MasklineError(f"the program does not fit this scene: {error.cause}") from None
        return program

    def followed_by(self, move: Move) -> "Program":
        """A copy with one more move, which is not checked yet."""
        program, entries = copy.copy(self), (*self._listing.entries, MoveEntry(move))
        program._listing = replace(self._listing, entries=entries)
        return program

    @property
    def scene(self) -> Scene:
        return self._scene

    @property
    def moves(self) -> tuple[Move, ...]:
        return tuple(entry.move for entry in self._listing.entries)

    @property
    def start(self) -> dict[str, float]:
        return dict(self._listing.start)

    def add(
        self, joint: str | Move, *, by: float | None = None, to: float | None = None, note: str = ""
    ) -> None:
        self.insert(len(self) + 1, joint, by=by, to=to, note=note)

    def insert(
        self,
        number: int,
        joint: str | Move,
        *,
        by: float | None = None,
        to: float | None = None,
        note: str = "",
    ) -> None:
        """The new move becomes move `number`."""
        index = len(self) if number == len(self) + 1 else self._index(number)
        self._splice(index, index, [MoveEntry(_move(joint, by, to, note))])

    def change(
        self,
        number: int,
        joint: str | Move,
        *,
        by: float | None = None,
        to: float | None = None,
        note: str = "",
    ) -> None:
        """The move keeps its note, unless another is given."""
        index = self._index(number)
        old = self._listing.entries[index]
        move = _move(joint, by, to, note)
        move = replace(move, note=move.note or old.move.note)
        self._splice(index, index + 1, [replace(old, move=move)])

    def delete(self, number: int) -> None:
        index = self._index(number)
        self._splice(index, index + 1, [])

    def check(self, method: Method = "exact") -> None:
        """Raise `MoveRefused` at the first bad move. The thesis's test vouches for nothing."""
        known = self._checked if method == "exact" else []
        steps = self._checked_steps(self._listing.entries, known, method, self._file)
        if method == "exact":
            self._checked = steps

    def replay(self) -> list[Step]:
        """Each move with the poses before and after it, once all are checked."""
        self.check()
        return self.steps()

    def steps(self) -> list[Step]:
        """As `replay`, with nothing checked."""
        return list(self._planned(self._listing.entries, []))

    def step(self, number: int) -> Step:
        index = self._index(number)
        return (self._checked if index < len(self._checked) else self.steps())[index]

    def pose(self, number: int | None = None) -> dict[str, float]:
        """The pose after a move: by default the last. 0 gives the start."""
        number = len(self) if number is None else number
        return self.step(number).after if number else self.start

    def __len__(self) -> int:
        return len(self._listing.entries)

    def __str__(self) -> str:
        return "\n".join(f"{number:3}  {move}" for number, move in enumerate(self.moves, 1))

    def __repr__(self) -> str:
        return f"<Program: {len(self)} moves>"

    def _index(self, number: int) -> int:
        if number not in range(1, len(self) + 1):
            held = f"they run from 1 to {len(self)}" if len(self) else "the program is empty"
            raise MasklineError(f"there is no move {number}: {held}")
        return int(number) - 1

    def _splice(self, start: int, stop: int, new: list[MoveEntry]) -> None:
        entries = (*self._listing.entries[:start], *new, *self._listing.entries[stop:])
        self._checked = self._checked_steps(entries, self._checked[:start], "exact", None)
        self._listing, self._file = replace(self._listing, entries=entries), None

    def _planned(self, entries: tuple[MoveEntry, ...], known: list[Step]) -> Iterator[Step]:
        pose = known[-1].after if known else self.start
        for number, entry in enumerate(entries[len(known) :], len(known) + 1):
            step = planned_step(self._scene, number, pose, entry.move)
            pose = step.after
            yield step

    def _checked_steps(
        self, entries: tuple[MoveEntry, ...], known: list[Step], method: Method, file: str | None
    ) -> list[Step]:
        steps, planned = list(known), self._planned(entries, known)
        for step in progress.track("Checking", planned, len(entries) - len(known)):
            line = entries[step.number - 1].line
            check_step(self._scene, step, method, f"{file}:{line}: " if file and line else "")
            steps.append(step)
        return steps


def _move(joint: str | Move, by: float | None, to: float | None, note: str) -> Move:
    if not isinstance(joint, Move):
        return Move(joint, by=by, to=to, note=note)
    if (by, to) != (None, None):
        raise MasklineError("a Move has its own amounts: leave out by and to")
    return replace(joint, note=note or joint.note)
