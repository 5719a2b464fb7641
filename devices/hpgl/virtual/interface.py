"""The plotter's RS-232 board: the buffer, device control and the four handshakes."""

from collections.abc import Callable

from devices.hpgl.conversation import ACK, ENQ, XOFF, XON
from devices.hpgl.profiles import Profile

ESC = 0x1B
UNKNOWN_CONTROL, BAD_CHARACTER, OUT_OF_RANGE, TOO_MANY, DAMAGED, OVERFLOW = range(11, 17)
USUAL_BLOCK = 80

_MOST_PARAMETERS = {"@": 2, "H": 12, "I": 12, "M": 6, "N": 11}


class Interface:
    """Takes one byte at a time, and gives what it has to say to `transmit`, with a delay."""

    def __init__(self, profile: Profile, transmit: Callable[[bytes, float], None]) -> None:
        self._profile, self._transmit = profile, transmit
        self.size = profile.buffer_bytes
        self.buffer = bytearray()
        self.overstated = 0  # bytes that ESC.B promises, and that the buffer does not have
        self.hold = 0  # ESC.O's bits for VIEW and the paper lever
        self.error = 0
        self.lost = 0  # bytes, to overflow
        self.was_aborted = False
        self.is_stopped = self._owes_ack = False
        self._control: bytearray | None = None  # the sequence being received, after its ESC
        self._set_defaults()

    @property
    def free(self) -> int:
        return self.size - len(self.buffer)

    @property
    def terminal_ready(self) -> bool:
        """DTR."""
        return not self._is_hardwired or self.free >= self._block

    def receive(self, byte: int) -> None:
        if byte == ESC and self._profile.escapes:
            self._control = bytearray()
        elif self._control is not None:
            self._continue_control(self._control, byte)
        elif byte == (self._enquiry or ENQ) and self._profile.escapes:
            self._enquire()
        elif self.free <= self.overstated:
            self.error, self.lost = OVERFLOW, self.lost + 1
        else:
            self.buffer.append(byte)
        self.signal()

    def signal(self) -> None:
        """Say what the handshake calls for, now that the buffer has changed."""
        if self._owes_ack and self.free >= self._block:
            self._owes_ack = False
            self._transmit(self._go + self._end * self._ends_ack, self._delay * self._ends_ack)
        elif self._go and self._stop and not self._enquiry:
            resume_at = min(max(self.size // 2, self._block + 1), self.size)
            if self.free >= resume_at if self.is_stopped else self.free <= self._block:
                self.is_stopped = not self.is_stopped
                self._transmit(self._stop if self.is_stopped else self._go, 0)

    def reply(self, text: object) -> None:
        if self._profile.answers:
            self._transmit(
                self._prefix + str(text).encode("ascii", "replace") + self._end, self._delay
            )

    def _set_defaults(self) -> None:
        self._block, self._enquiry = min(USUAL_BLOCK, self.size // 2), 0
        self._go = self._stop = self._prefix = b""
        self._end, self._delay = b"\r", 0.0
        self._is_hardwired, self._ends_ack = True, False
        self.is_stopped = self._owes_ack = False
        if self._profile.handshake == "xonxoff":  # as a switch would set it
            self._go, self._stop = bytes([XON]), bytes([XOFF])

    def _enquire(self) -> None:
        if self._enquiry:
            self._owes_ack = True
            self._transmit(self._stop, 0)
        else:  # with no handshake set, the answer is yes, however full the buffer
            self._transmit(bytes([ACK]), 0)

    def _continue_control(self, control: bytearray, byte: int) -> None:
        control.append(byte)
        key = chr(control[1]) if len(control) > 1 else ""
        self._control = None
        if control[0] != ord("."):
            self.error = UNKNOWN_CONTROL
        elif key and key not in _MOST_PARAMETERS:
            self._act(key)
        elif len(control) > 2 and byte == ord(":"):
            self._configure(key, bytes(control[2:-1]).split(b";"))
        elif len(control) > 2 and (byte not in b"0123456789; " or len(control) > 80):
            self.error = BAD_CHARACTER
        else:
            self._control = control

    def _act(self, key: str) -> None:
        if key in "BL":
            self.reply(self.free if key == "B" else self.size)
        elif key == "E":
            self.reply(self.error)
            self.error = 0
        elif key == "O":
            self.reply(self.hold | 8 * (not self.buffer))
        elif key == "K":
            self.buffer.clear()
            self.was_aborted = True
        elif key == "R":
            self._set_defaults()
        elif key not in "J()YZ":  # the last four matter only to a plotter that eavesdrops
            self.error = UNKNOWN_CONTROL

    def _configure(self, key: str, fields: list[bytes]) -> None:
        if len(fields) > _MOST_PARAMETERS[key]:
            self.error = TOO_MANY
        given = [int(field.replace(b" ", b"") or -1) for field in fields] + [-1] * 12
        first, second, characters = given[0], given[1], given[1:12]
        if max(characters) > 127 or first > (self.size if key in "HI" else 32767):
            self.error = OUT_OF_RANGE
        elif key == "@":
            self._is_hardwired = second < 0 or bool(second & 1)
        elif key in "HI":
            self._block = first if first >= 0 else min(USUAL_BLOCK, self.size)
            self._enquiry, self._go = max(second, 0), _text(characters[1:])
            self._ends_ack = key == "H"
        elif key == "N":
            self._stop = _text(characters)
        else:
            self._delay, self._prefix = max(first, 0) / 1000, _text(given[5:6])
            self._end = b"\r" if given[3] < 0 else _text(given[3:5])


def _text(codes: list[int]) -> bytes:
    return bytes(code for code in codes if code > 0)
