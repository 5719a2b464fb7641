"""A program being taught, one typed command at a time."""

import copy
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path

from legacy_inputs.robots.moves import Move, parse_move
from legacy_inputs.robots.statements import Statement
from legacy_inputs.source import Source, quoted
from maskline.robot.program import Program
from maskline.robot.steps import MoveRefused, all_clear
from maskline.robot.sweeps import Sweep, until_refused
from plotter.collision.scene import Scene, unknown
from plotter.errors import MasklineError

MENU = """\
add JOINT by|to VALUE        add a move at the end; `and JOINT by|to VALUE` moves another with it
insert N JOINT by|to VALUE   put a new move before move N
change N JOINT by|to VALUE   replace move N
delete N                     remove move N
safe                         repeat the refused edit, as far as is safe
undo                         take back the last edit
list                         list the moves
show [N]                     the pose after move N; 0 is the start
replay                       run through the program
reload                       read the scene again, and check the program in it
save [FILE]                  write the program
quit"""
NO_JOINTS = "the scene has no joints, so there is nothing to teach"
_TYPED = Source("", b"")


class EditingSession:
    """Each command gives the text to show, or raises `MasklineError` and changes nothing."""

    def __init__(self, program: Program, path: str, load_scene: Callable[[], Scene]) -> None:
        if not program.scene.joints:
            raise MasklineError(NO_JOINTS)
        self.program, self.path, self._load_scene = program, path, load_scene
        self.position = len(program)  # the move after which the shown pose comes
        self.refused: Sweep | None = None  # to be shown in its place
        self.on_replay: Callable[[list[Sweep]], None] = lambda sweeps: None
        self.is_open = True
        self._saved, self._is_warned = program.moves, False
        self._earlier: list[Program] = []
        self._retry: Callable[[], str] | None = None

    def obey(self, line: str) -> str:
        try:
            statement = Statement.parse(_TYPED, None, line)
            return self._obey(statement) if statement.words else ""
        except MasklineError as error:
            raise MasklineError(str(error).removeprefix(": ")) from None

    @property
    def is_saved(self) -> bool:
        return self.program.moves == self._saved

    def insert(self, number: int, move: Move) -> str:
        return self._put(Program.insert, number, move)

    def change(self, number: int, move: Move) -> str:
        return self._put(Program.change, number, move)

    def delete(self, number: int) -> str:
        self._edit(lambda program: program.delete(number), number - 1)
        return f"deleted move {number}"

    def safe(self) -> str:
        if self._retry is None:
            raise MasklineError("there is no refused move of which a part is safe")
        return self._retry()

    def undo(self) -> str:
        if not self._earlier:
            raise MasklineError("there is nothing to undo")
        self.program = self._earlier.pop()
        self._go_to(len(self.program))
        return self.list_moves()

    def list_moves(self) -> str:
        return str(self.program) or "the program is empty"

    def show(self, number: int) -> str:
        pose, scene = self.program.pose(number), self.program.scene
        self._go_to(number)
        return ", ".join(f"{name} {scene.quantity(name, value)}" for name, value in pose.items())

    def replay(self) -> str:
        sweeps = until_refused(self.program.scene, self.program.steps())
        self.on_replay(sweeps)
        return self.check()

    def check(self) -> str:
        """What a check of the whole program finds. A refusal is shown, and not raised."""
        self._go_to(len(self.program))
        try:
            self.program.check()
        except MoveRefused as refusal:
            self.refused = Sweep(refusal.step, refusal)
            self.position = refusal.step.number - 1
            return str(refusal)
        return all_clear(len(self.program))

    def reload(self) -> str:
        scene = self._load_scene()
        if not scene.joints:
            raise MasklineError(NO_JOINTS)
        self.program, self._earlier = self.program.in_scene(scene), []
        return self.check()

    def save(self, path: str | None = None) -> str:
        self.program.save(path or self.path)
        self.path, self._saved = path or self.path, self.program.moves
        return f"wrote {self.path}"

    def quit(self) -> str:
        if self.is_saved or self._is_warned:
            self.is_open = False
            return ""
        self._is_warned = True
        return "the program is not saved: save it, or quit again to drop the changes"

    def rescue(self) -> str:
        """Keep unsaved work in a file of its own, when there is no one left to ask."""
        if self.is_saved or not self.is_open:
            return ""
        path = Path(self.path)
        names = (path.with_stem(f"{path.stem}-unsaved-{number}") for number in count(1))
        return self.save(str(next(name for name in names if not name.exists())))

    def _obey(self, statement: Statement) -> str:
        keyword, rest, scene = statement.keyword, statement.words[1:], self.program.scene
        plain = {"safe": self.safe, "undo": self.undo, "list": self.list_moves, "quit": self.quit}
        plain |= {"replay": self.replay, "reload": self.reload, "help": lambda: MENU}
        if keyword in plain:
            statement.arguments("")
            return plain[keyword]()
        if keyword in ("add", "move"):
            return self.insert(len(self.program) + 1, parse_move(statement, rest, scene))
        if keyword in ("insert", "change"):
            put, number = self.insert if keyword == "insert" else self.change, _number(*rest[:1])
            return put(number, parse_move(statement, rest[1:], scene))
        if keyword == "delete":
            return self.delete(_number(*statement.arguments("N")))
        if keyword == "show":
            return self.show(_number(*statement.arguments("N")) if rest else len(self.program))
        if keyword == "save":
            return self.save(*statement.arguments("FILE" if rest else ""))
        raise MasklineError(
            unknown("command", keyword, [one.split()[0] for one in MENU.split("\n")])
        )

    def _put(self, edit: Callable[..., None], number: int, move: Move) -> str:
        try:
            self._edit(lambda program: edit(program, number, move), number)
        except MoveRefused as refusal:
            if refusal.step.number == number and refusal.safe_move:
                shorter = replace(refusal.safe_move, note=move.note)
                self._retry = lambda: self._put(edit, number, shorter)
            raise
        return f"{number:3}  {move}"

    def _edit(self, edit: Callable[[Program], None], position: int) -> None:
        edited = copy.copy(self.program)
        try:
            edit(edited)
        except MoveRefused as refusal:
            self.refused, self._retry = Sweep(refusal.step, refusal), None
            raise
        self._earlier.append(self.program)
        self.program, self._is_warned = edited, False
        self._go_to(position)

    def _go_to(self, position: int) -> None:
        self.position, self.refused, self._retry = position, None, None


def _number(word: str = "") -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 10):
        raise MasklineError(f"the number of a move comes first, not {quoted(word)}")
    return int(word)
