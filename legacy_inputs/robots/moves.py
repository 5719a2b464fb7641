"""A program's file: where the joints start, and then one move to a line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from legacy_inputs.limits import Limit
from legacy_inputs.robots.statements import (
    LARGEST_NUMBER,
    VERSION,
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
MOVES = Limit(100_000, "moves")


@dataclass(frozen=True)
class Move:
    """One joint's move, `by` so much or `to` a value: degrees, or a length in the scene's unit."""

    joint: str
    by: float | None = field(default=None, kw_only=True)
    to: float | None = field(default=None, kw_only=True)
    note: str = field(default="", kw_only=True, compare=False)

    def __post_init__(self) -> None:
        if (self.by is None) == (self.to is None):
            raise MasklineError("a move goes either by an amount or to a value: give one of them")
        if abs(finite(self._value, "move")) > LARGEST_NUMBER:
            raise MasklineError(
                f"a move of {self._value:g} is past the limit of {LARGEST_NUMBER:g}"
            )

    def amount_from(self, value: float) -> float:
        return self._value - (value if self.by is None else 0.0)

    def __str__(self) -> str:
        return f"{as_word(self.joint)} {'to' if self.by is None else 'by'} {_digits(self._value)}"

    @property
    def _value(self) -> float:
        return next(value for value in (self.by, self.to) if value is not None)


@dataclass(frozen=True)
class Entry:
    """A move in its file."""

    move: Move
    remarks: tuple[str, ...] = ()  # the comments on the lines above it
    line: int | None = None


@dataclass(frozen=True)
class Listing:
    start: Mapping[str, float]
    entries: tuple[Entry, ...] = ()
    opening: tuple[str, ...] = ()  # comments
    closing: tuple[str, ...] = ()


def read_program(source: Source, scene: Scene) -> Listing:
    """Lengths come in the scene's unit. No move is checked for collisions."""
    start: dict[str, float] = {}
    entries: list[Entry] = []
    opening, remarks, scale = list[str](), list[str](), 1.0
    for statement in statements(source, HEADER, ("units", "start", "move")):
        if statement.keyword == "move":
            move = _scaled(parse_move(statement, statement.words[1:], scene), scene, scale)
            entries.append(Entry(move, tuple(remarks), statement.line))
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
        else:
            start |= _start(statement, scene, scale)
    return Listing(scene.pose(start), tuple(entries), tuple(opening), tuple(remarks))


def parse_move(statement: Statement, words: tuple[str, ...], scene: Scene) -> Move:
    if len(words) != 3 or words[1].lower() not in ("by", "to"):
        raise statement.error("a move is `JOINT by AMOUNT` or `JOINT to VALUE`")
    with statement.blamed():
        joint = scene.movable(words[0]).name
    value, note = statement.number(words[2], "the move"), statement.comment or ""
    if words[1].lower() == "by":
        return Move(joint, by=value, note=note)
    return Move(joint, to=value, note=note)


def write_program(listing: Listing, unit: str) -> bytes:
    lines = [f"{HEADER} {VERSION}", *map(_comment, listing.opening), f"units {unit}"]
    lines += [f"start {as_word(name)} {_digits(value)}" for name, value in listing.start.items()]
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
        scene.allowed_pose({name: value})
    return {name: value}


def _scaled(move: Move, scene: Scene, scale: float) -> Move:
    if scale == 1 or scene.joint(move.joint).turning:
        return move
    return replace(move, by=move.by and move.by * scale, to=move.to and move.to * scale)


def _digits(value: float) -> str:
    """Every digit, so that what is read back is what was checked."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _comment(text: str) -> str:
    return ("# " + "".join(char if char.isprintable() else " " for char in text)).rstrip()
