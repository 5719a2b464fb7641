"""From bytes to instructions. The bytes may come all at once, or a few at a time."""

import re
from collections.abc import Iterator
from typing import NamedTuple

ETX = b"\x03"

# What is no instruction goes by one of these names, in place of a mnemonic.
ESCAPE, WRAPPER, PRINTED, JUNK = "ESC.", "wrapper", "PCL", "junk"

_DEVICE_CONTROL = rb"\x1b\.(?:[@HIMNPQST][0-9; ]*+:|[^\x1b])"
_PADDING = re.compile(rb"[\x00-\x1a\x1c- ;,\x7f]*+")
_MNEMONIC = re.compile(rb"[A-Za-z]{2}")
_PARAMETERS = re.compile(
    rb'(?:[-+0-9., \t\r\n\x00]++|(?<=[0-9.])[EeDd](?=[-+]?[0-9])|"[^"]*+"|%s)*+' % _DEVICE_CONTROL
)
_NOT_NUMBERS = re.compile(rb'"[^"]*+"|\x00|%s' % _DEVICE_CONTROL)
_NUMBER = re.compile(rb"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[Ee][-+]?[0-9]++)?")
_EXPONENTS = bytes.maketrans(b"Dd", b"Ee")
_ESCAPE = re.compile(_DEVICE_CONTROL)
_JUNK = re.compile(rb"(?s).[^A-Za-z;\x1b]*+")
_JOB_CONTROL = re.compile(rb"@PJL[^\r\n\x1b]*+|\x1b%-12345X|\x1b%[-+]?[0-9]*+B|\x1bE")
_INTO_PCL = re.compile(rb"\x1b%[-+]?[0-9]*+A")
_OUT_OF_PCL = re.compile(rb"\x1b%(?:[-+]?[0-9]*+B|-12345X)|\Z")
_PCL = re.compile(rb"\x1b[!-/][`-~]?(?:[-+0-9.]*+[`-~])*+([-+0-9.]*+)([@-^])")
_UNPRINTED = re.compile(_PCL.pattern + rb"|\x1b.|[\x00- ]")


class Instruction(NamedTuple):
    mnemonic: str
    offset: int
    numbers: tuple[float, ...] = ()
    text: bytes = b""  # of a label, an encoded polyline, or what is no instruction


class InstructionScanner:
    """Knows the one thing that syntax depends on: the character that ends a label."""

    def __init__(self) -> None:
        self._terminator = ETX
        self._terminator_is_drawn = False

    def instructions(self, data: bytes) -> Iterator[Instruction]:
        instruction, at = self.scan(data, 0)
        while instruction:
            yield instruction
            instruction, at = self.scan(data, at)

    def scan(self, data: bytes, at: int, whole: bool = True) -> tuple[Instruction | None, int]:
        """The next instruction and where it ends; or None, and where the unread bytes begin.

        Unless the data is `whole`, an instruction that more bytes could lengthen is left unread.
        """
        at = _end_of(_PADDING, data, at)
        if not _MNEMONIC.match(data, at):
            if at >= len(data) - (not whole):
                return None, at
            return _no_instruction(data, at)
        mnemonic, start = data[at : at + 2].upper().decode(), at + 2
        if mnemonic in ("LB", "BL", "WD", "PE"):
            return self._text(mnemonic, data, at, whole)
        character = b""
        if mnemonic in ("DT", "SM") and data[start : start + 1] not in b";\n\x00\x1b":
            character, start = data[start : start + 1], start + 1
        end = _end_of(_PARAMETERS, data, start)
        if end == len(data) and not whole:
            return None, at
        numbers = _numbers(data[start:end]) if end > start else ()
        if mnemonic in ("DT", "IN", "DF", "BP"):
            self._terminator = character or ETX
            self._terminator_is_drawn = mnemonic == "DT" and numbers == (0,)
        return Instruction(mnemonic, at, numbers, character), end + (data[end : end + 1] == b";")

    def _text(
        self, mnemonic: str, data: bytes, at: int, whole: bool
    ) -> tuple[Instruction | None, int]:
        end = data.find(b";" if mnemonic == "PE" else self._terminator, at + 2)
        if end < 0:
            cut_off = Instruction(JUNK, at, text=data[at : at + 50])
            return (cut_off, len(data)) if whole else (None, at)
        drawn = mnemonic != "PE" and self._terminator_is_drawn
        return Instruction(mnemonic, at, text=data[at + 2 : end + drawn]), end + 1


def mnemonics(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


def _numbers(parameters: bytes) -> tuple[float, ...]:
    try:
        return tuple(map(float, parameters.split(b",")))
    except ValueError:
        plain = _NOT_NUMBERS.sub(b"", parameters).translate(_EXPONENTS)
        return tuple(map(float, _NUMBER.findall(plain)))


def _no_instruction(data: bytes, at: int) -> tuple[Instruction, int]:
    if match := _ESCAPE.match(data, at):
        return Instruction(ESCAPE, at, text=match[0]), match.end()
    if match := _JOB_CONTROL.match(data, at):
        return Instruction(WRAPPER, at, text=match[0]), match.end()
    if match := _INTO_PCL.match(data, at):
        end = next(_OUT_OF_PCL.finditer(data, match.end())).start()
        prints = _UNPRINTED.sub(b"", data[match.end() : end])
        return Instruction(PRINTED if prints else WRAPPER, at), end
    if match := _PCL.match(data, at):
        # A sequence that ends in W is followed by so many bytes of raster or font.
        binary = int(match[1][:12]) if match[2] == b"W" and match[1].isdigit() else 0
        return Instruction(PRINTED if binary else WRAPPER, at), min(match.end() + binary, len(data))
    end = _end_of(_JUNK, data, at)
    return Instruction(JUNK, at, text=data[at : min(end, at + 50)]), end


def _end_of(pattern: re.Pattern[bytes], data: bytes, at: int) -> int:
    match = pattern.match(data, at)
    return match.end() if match else at
