"""The VT11 display processor: it executes a display file, and records what the beam does.

Word formats are those of simh's `vt11.c`; the time of a vector is from DEC's VT11 manual, and the
other times are estimates. Where this differs from the hardware:
- No PDP-11 runs beside it. A stop ends the pass, and the file is started afresh as a host would.
- Stop with sync waits for the mains and goes on, as the GT40 guide says; in simh it stops.
- An undefined operation is refused, and so is a control word between the two words of a datum.
- A file too long for 16 bits of address is executed to its end.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from devices.refresh import words as vt
from devices.refresh.characters import CHARACTER_PITCH, LINE_PITCH, SPECIAL, dots_of
from devices.refresh.words import DisplayFile
from plotter.base.arrays import Floats
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.errors import InputError

MAINS_HZ = 60
FETCH_US, VECTOR_CLOCK_US, CHARACTER_US, DOT_US = 1.2, 0.2, 21.0, 0.4
LEAST_SETTLING_US, FULL_SETTLING_US = 1.0, 18.0
BACKSPACE, LINE_FEED, CARRIAGE_RETURN, SHIFT_OUT, SHIFT_IN = 0o10, 0o12, 0o15, 0o16, 0o17

REGISTERS = np.dtype(
    [(name, np.int64) for name in ("next", "mode", "x", "y", "step", "shifted", "italics")]
    + [(name, np.int64) for name in ("intensity", "line_type", "blink", "light_pen")]
)
# One lit vector, or a dot if its ends are the same. `address` is that of its first data word.
STROKE = np.dtype(
    [(name, np.int16) for name in ("x0", "y0", "x1", "y1", "character")]
    + [(name, np.int8) for name in ("intensity", "line_type", "blink", "light_pen", "italics")]
    + [("address", np.int32), ("start_us", np.float64), ("dwell_us", np.float64)],
    align=True,
)
_TALLY = np.dtype([("us", np.float64), ("idle_us", np.float64), ("strokes", "i8"), ("at", "i8")])

# Why a pass ends.
_RUNNING, _LOOPED, _STOPPED, _OFF_THE_END, _UNDEFINED, _HALF_DATUM = range(6)
_ODD_JUMP, _WILD_JUMP, _BAD_SHIFT = range(6, 9)
_FAULTS = {
    _OFF_THE_END: "the display runs off the end of the file, which needs a stop or a jump",
    _UNDEFINED: "{word:06o} is not a VT11 instruction",
    _HALF_DATUM: "{word:06o} is a control word, where the second word of a vector or point is due",
    _ODD_JUMP: "a jump to the odd address {word:06o}",
    _WILD_JUMP: "a jump to {word:06o}, outside the file, which lies from {first:06o} to {last:06o}",
    _BAD_SHIFT: "{word:06o} holds a character that the shifted-out set lacks",
}


@dataclass(frozen=True, eq=False)
class BeamTrace:
    """One pass of the beam, which repeats for ever. Characters have become their dots."""

    strokes: NDArray[np.void]  # of STROKE
    seconds: float  # from one pass to the next
    beam_seconds: float  # the same, less the wait for the mains
    word_count: int

    @property
    def refresh_hz(self) -> float:
        return 1 / self.seconds

    def segments(self) -> Floats:
        """(n, 2, 2), in screen addresses."""
        columns = [self.strokes[name] for name in ("x0", "y0", "x1", "y1")]
        return np.stack(columns, axis=1).reshape(-1, 2, 2).astype(np.float64)


def execute(file: DisplayFile) -> BeamTrace:
    """Run the file until it stops, or settles into the loop that refreshes the screen."""
    if len(file.words) > vt.MOST_WORDS:
        cause = f"{len(file.words):,} words are too many: the emulator takes {vt.MOST_WORDS:,}"
        raise InputError(file.name, None, cause)
    registers, tally = np.zeros(1, REGISTERS), np.zeros(1, _TALLY)
    registers["mode"], registers["intensity"] = vt.CHARACTER, 4
    registers["next"] = 0 if file.start is None else (file.start - file.origin) // 2
    strokes = np.empty(2 * len(file.words), STROKE)  # a pass obeys each word at most once
    for number in range(4):
        before, start_us = registers.copy(), float(tally["us"][0])
        ending = _run_pass(file.words, file.origin, registers, tally, strokes)
        end_us, idle_us, count, at = tally.item()
        if ending in _FAULTS:
            raise _fault(file, at, _FAULTS[ending])
        # The first pass may start out of step with the mains, so it is never the one kept.
        if ending == _STOPPED or (number and registers == before):
            break
    else:
        raise _fault(file, at, "a runaway loop: each pass leaves the beam somewhere new")
    if ending == _LOOPED and not count and not idle_us:
        raise _fault(file, at, "a runaway loop: it draws nothing, and never stops or waits")
    lit = strokes[:count]
    lit["start_us"] -= start_us
    seconds = (end_us - start_us) / 1e6
    return BeamTrace(_with_dots(lit), seconds, seconds - idle_us / 1e6, len(file.words))


def _fault(file: DisplayFile, at: int, cause: str) -> InputError:
    word = int(file.words[at]) if at < len(file.words) else 0
    cause = cause.format(word=word, first=file.origin, last=file.origin + 2 * len(file.words) - 2)
    return InputError(file.name, f"address {file.origin + 2 * at:06o}", cause)


def _with_dots(strokes: NDArray[np.void]) -> NDArray[np.void]:
    is_text = strokes["character"] > 0
    if not is_text.any():
        return strokes
    text = strokes[is_text]
    owners, x, y = dots_of(text["character"], text["italics"])
    dots = text[owners]
    dots["x0"] = dots["x1"] = dots["x0"] + x
    dots["y0"] = dots["y1"] = dots["y0"] + y
    return np.concatenate([strokes[~is_text], dots])


Words = NDArray[np.uint16]
Record = np.void  # inside a kernel, one element of a structured array is a reference to it


@kernel
def _run_pass(
    words: Words, origin: int, register_file: NDArray, tallies: NDArray, strokes: NDArray
) -> int:
    """Obey words until one stops the display, or is reached for the second time."""
    registers, tally = register_file[0], tallies[0]
    tally["idle_us"], tally["strokes"] = 0.0, 0
    obeyed = np.zeros(len(words) + 1, np.bool_)
    while not obeyed[registers["next"]]:
        obeyed[registers["next"]] = True
        address = origin + 2 * registers["next"]
        word = _fetch(words, registers, tally)
        if word < 0:
            ending = _OFF_THE_END
        elif word & vt.OPERATION == vt.JUMP:
            ending = _jump(_fetch(words, registers, tally), origin, len(words), registers)
        elif word & vt.CONTROL:
            ending = _obey_control(word, registers, tally)
        elif registers["mode"] == vt.CHARACTER:
            ending = _type(word & 0o177, address, registers, tally, strokes)
            ending = ending or _type(word >> 8 & 0o177, address, registers, tally, strokes)
        else:
            ending = _obey_datum(word, words, address, registers, tally, strokes)
        if ending != _RUNNING:
            return ending
    return _LOOPED


@inlined
def _fetch(words: Words, registers: Record, tally: Record) -> int:
    """The next word, or -1 past the end."""
    at = tally["at"] = registers["next"]
    registers["next"] += 1
    tally["us"] += FETCH_US
    return int(words[at]) if at < len(words) else -1


@inlined
def _jump(target: int, origin: int, word_count: int, registers: Record) -> int:
    if target < 0:
        return _OFF_THE_END
    if target % 2:
        return _ODD_JUMP
    registers["next"] = (target - origin) // 2
    return _RUNNING if 0 <= registers["next"] < word_count else _WILD_JUMP


@subroutine
def _obey_control(word: int, registers: Record, tally: Record) -> int:
    operation = word & vt.OPERATION
    if operation <= vt.RELATIVE_POINT:
        _set_mode(word, registers)
    elif operation == vt.STATUS_A:
        if word & vt.LOAD_ITALICS:
            registers["italics"] = word & vt.ITALICS != 0
        if word & vt.SYNC:
            wait_us = 1e6 / MAINS_HZ - tally["us"] % (1e6 / MAINS_HZ)
            tally["us"] += wait_us
            tally["idle_us"] += wait_us
        elif word & vt.STOP:
            return _STOPPED
    elif operation == vt.STATUS_B:
        if word & vt.LOAD_STEP:
            registers["step"] = word & 0o77
    elif operation != vt.NO_OP:
        return _UNDEFINED
    return _RUNNING


@inlined
def _set_mode(word: int, registers: Record) -> None:
    registers["mode"] = word & vt.OPERATION
    if word & vt.LOAD_INTENSITY:
        registers["intensity"] = word >> 7 & 7
    if word & vt.LOAD_LIGHT_PEN:
        registers["light_pen"] = word & vt.LIGHT_PEN != 0
    if word & vt.LOAD_BLINK:
        registers["blink"] = word & vt.BLINK != 0
    if word & vt.LOAD_LINE_TYPE:
        registers["line_type"] = word & 3


@subroutine
def _obey_datum(
    word: int, words: Words, address: int, registers: Record, tally: Record, strokes: NDArray
) -> int:
    mode, x, y = registers["mode"], registers["x"], registers["y"]
    first, second = word & vt.LONGEST_VECTOR, 0
    if mode in (vt.LONG_VECTOR, vt.POINT):
        second = _fetch(words, registers, tally)
        if second < 0 or second & vt.CONTROL:
            return _OFF_THE_END if second < 0 else _HALF_DATUM

    if mode == vt.LONG_VECTOR:
        dx = _signed(first, word & vt.MINUS)
        dy = _signed(second & vt.LONGEST_VECTOR, second & vt.MINUS)
    elif mode == vt.POINT:
        dx, dy = first - x, (second & vt.LONGEST_VECTOR) - y
    elif mode == vt.GRAPH_X:
        dx, dy = first - x, registers["step"]
    elif mode == vt.GRAPH_Y:
        dx, dy = registers["step"], first - y
    else:
        dx = _signed(word >> 7 & 0o77, word & vt.MINUS)
        dy = _signed(word & 0o77, word & vt.SHORT_MINUS_Y)

    is_vector = mode in (vt.SHORT_VECTOR, vt.LONG_VECTOR)
    reach = max(abs(dx), abs(dy))
    microseconds = _vector_us(reach) if is_vector else _settling_us(reach)
    _move(dx, dy, registers)
    if word & vt.BEAM_ON or mode in (vt.GRAPH_X, vt.GRAPH_Y):
        stroke = _light(address, registers, tally, strokes)
        if is_vector and reach:
            stroke["x0"] -= dx
            stroke["y0"] -= dy
            stroke["dwell_us"] = microseconds
    tally["us"] += microseconds
    return _RUNNING


@subroutine
def _type(code: int, address: int, registers: Record, tally: Record, strokes: NDArray) -> int:
    if registers["shifted"] and code >= 0o40:
        return _BAD_SHIFT
    if code == SHIFT_IN:
        registers["shifted"] = False
    elif registers["shifted"] or code >= 0o40:
        stroke = _light(address, registers, tally, strokes)
        stroke["character"] = code + SPECIAL * registers["shifted"]
        _move(CHARACTER_PITCH, 0, registers)
        tally["us"] += CHARACTER_US
    elif code == SHIFT_OUT:
        registers["shifted"] = True
    elif code == BACKSPACE:
        _move(-CHARACTER_PITCH, 0, registers)
    elif code == LINE_FEED:
        _move(0, -LINE_PITCH, registers)
    elif code == CARRIAGE_RETURN:
        registers["x"] = 0
    return _RUNNING


@inlined
def _light(address: int, registers: Record, tally: Record, strokes: NDArray) -> Record:
    """Record a dot where the beam is."""
    stroke = strokes[tally["strokes"]]
    tally["strokes"] += 1
    stroke["x0"] = stroke["x1"] = registers["x"]
    stroke["y0"] = stroke["y1"] = registers["y"]
    stroke["intensity"], stroke["line_type"] = registers["intensity"], registers["line_type"]
    stroke["blink"], stroke["light_pen"] = registers["blink"], registers["light_pen"]
    stroke["character"], stroke["italics"] = 0, registers["italics"]
    stroke["address"], stroke["start_us"], stroke["dwell_us"] = address, tally["us"], DOT_US
    return stroke


@inlined
def _move(dx: int, dy: int, registers: Record) -> None:
    # The position has 12 bits. It is kept from -1536 to 2559, so it wraps far from the screen.
    registers["x"] = (registers["x"] + dx + 1536) % 4096 - 1536
    registers["y"] = (registers["y"] + dy + 1536) % 4096 - 1536


@inlined
def _signed(magnitude: int, minus: int) -> int:
    return -magnitude if minus else magnitude


@inlined
def _vector_us(reach: int) -> float:
    """The generator shifts the longer delta up to full scale, so time goes by powers of two."""
    return VECTOR_CLOCK_US * 2.0 ** math.frexp(float(reach))[1]


@inlined
def _settling_us(reach: int) -> float:
    return LEAST_SETTLING_US + (FULL_SETTLING_US - LEAST_SETTLING_US) * min(reach / 1023, 1.0)
