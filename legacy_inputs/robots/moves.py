"""A program's file: where the joints start, and then one move to a line."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from legacy_inputs.limits import Limit
from legacy_inputs.robots.statements import (
    LARGEST_NUMBER,
    Statement,
    as_word,
    statements,
)
from legacy_inputs.source import Source
from plotter.base.units import UNITS_MM
from plotter.collision.motion import finite
from plotter.collision.scene import Scene
from plotter.errors import MasklineError

HEADER = "maskline-program"
VERSION = 2  # which lets a move have several joints; a program with no such move is of version 1
MOVES = Limit(100_000, "moves")


@dataclass(frozen=True)
class Move:
    """A joint's move, `by` so much or `to` a value: degrees, or a length in the scene's unit.

    In `Move("waist", by=30) & Move("wrist", to=0)` both joints move together, in proportion.
    """

    joint: str
    by: float | None = field(default=None, kw_only=True)
    to: float | None = field(default=None, kw_only=True)
    note: str = field(default="", kw_only=True, compare=False)
    others: tuple["Move", ...] = field(default=(), kw_only=True)  # of one joint each

    def __post_init__(self) -> None:
        if (self.by is None) == (self.to is None):
            raise MasklineError("a move goes either by an amount or to a value: give one of them")
        if abs(finite(self._value, "move")) > LARGEST_NUMBER:
            raise MasklineError(
                f"a move of {self._value:g} is past the limit of {LARGEST_NUMBER:g}"
            )
        named = Counter(move.joint for move in (self, *self.others))
        if twice := next((joint for joint, count in named.items() if count > 1), None):
            raise MasklineError(f"a move names each joint once, but this has {twice} twice")
        if any(move.others for move in self.others):
            raise MasklineError("join moves of several joints with &")

    @classmethod
    def together(cls, moves: Iterable["Move"]) -> "Move":
        """All as one move, with the first note that any has."""
        moves = list(moves)
        first, *others = (part for move in moves for part in move.parts)
        note = next((move.note for move in moves if move.note), "")
        return replace(first, note=note, others=tuple(others))

    def __and__(self, other: "Move") -> "Move":
        return Move.together([self, other]) if isinstance(other, Move) else NotImplemented

    @property
    def parts(self) -> tuple["Move", ...]:
        """The move of each joint."""
        return (replace(self, note="", others=()), *self.others)

    def amount_from(self, value: float) -> float:
        return self._value - (value if self.by is None else 0.0)

    def __str__(self) -> str:
        own = f"{as_word(self.joint)} {'to' if self.by is None else 'by'} {_digits(self._value)}"
        return " and ".join([own, *map(str, self.others)])

    @property
    def _value(self) -> float:
        return next(value for value in (self.by, self.to) if value is not None)


@dataclass(frozen=True)
class MoveEntry:
    """A move in its file."""

    move: Move
    remarks: tuple[str, ...] = ()  # the comments on the lines above it
    line: int | None = None


@dataclass(frozen=True)
class Listing:
    start: Mapping[str, float]
    entries: tuple[MoveEntry, ...] = ()
    opening: tuple[str, ...] = ()  # comments
    closing: tuple[str, ...] = ()


def read_program(source: Source, scene: Scene) -> Listing:
    """Lengths come in the scene's unit. No move is checked for collisions."""
    start: dict[str, float] = {}
    following: list[tuple[Statement, dict[str, float]]] = []
    entries: list[MoveEntry] = []
    opening, remarks, scale = list[str](), list[str](), 1.0
    for statement in statements(source, HEADER, ("units", "start", "move"), VERSION):
        if statement.keyword == "move":
            move = parse_move(statement, statement.words[1:], scene, scale)
            entries.append(MoveEntry(move, tuple(remarks), statement.line))
            MOVES.check(len(entries), source.name, statement.line)
            remarks = []
            continue
        remarks += [] if statement.comment is None else [statement.comment]
        if not statement.words:
            continue
        if entries or (start and statement.keyword == "units"):
            raise statement.error("a program gives its units, then its starts, then its moves")
        opening, remarks = opening + remarks, []
        if statement.keyword == "units":
            scale = UNITS_MM[statement.unit(*statement.arguments("UNIT"))] / UNITS_MM[scene.unit]
        elif (value := _start(statement, scene, scale)).keys() <= set(scene.driven):
            start |= value
        else:
            following.append((statement, value))
    for statement, value in following:  # they may only repeat what their leaders imply
        with statement.blamed():
            scene.allowed_pose(start | value)
    return Listing(scene.pose(start), tuple(entries), tuple(opening), tuple(remarks))


def parse_move(
    statement: Statement, words: tuple[str, ...], scene: Scene, scale: float = 1.0
) -> Move:
    """`scale` brings its lengths to the scene's unit."""
    parts: list[Move] = []
    while words or not parts:
        if parts and words[0].lower() == "and" and "".join(words[2:3]).lower() in ("by", "to"):
            words = words[1:]
        if len(words) < 3 or words[1].lower() not in ("by", "to"):
            raise statement.error(
                "a move is `JOINT by AMOUNT` or `JOINT to VALUE`, or several with `and` between"
            )
        (name, way, number), words = words[:3], words[3:]
        with statement.blamed():
            value = statement.number(number, "the move")
            value *= 1 if scene.movable(name).turning else scale
            parts.append(Move(name, by=value) if way.lower() == "by" else Move(name, to=value))
    with statement.blamed():
        return replace(Move.together(parts), note=statement.comment or "")


def write_program(listing: Listing, scene: Scene) -> bytes:
    version = VERSION if any(entry.move.others for entry in listing.entries) else 1
    lines = [f"{HEADER} {version}", *map(_comment, listing.opening), f"units {scene.unit}"]
    lines += [f"start {as_word(name)} {_digits(listing.start[name])}" for name in scene.driven]
    lines.append("")
    for entry in listing.entries:
        note = f"  {_comment(entry.move.note)}" if entry.move.note else ""
        lines += [*map(_comment, entry.remarks), f"move {entry.move}{note}"]
    lines += map(_comment, listing.closing)
    return "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")


def _start(statement: Statement, scene: Scene, scale: float) -> dict[str, float]:
    name, word = statement.arguments("JOINT VALUE")
    with statement.blamed():
        value = statement.number(word, "the start") * (1 if scene.joint(name).turning else scale)
        if not scene.joint(name).follows:
            scene.allowed_pose({name: value})
    return {name: value}


def _digits(value: float) -> str:
    """Every digit, so that what is read back is what was checked."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _comment(text: str) -> str:
    return ("# " + "".join(char if char.isprintable() else " " for char in text)).rstrip()
