"""The plotter's RS-232 board: the buffer, device control and the four handshakes."""

from collections.abc import Callable

from devices.hpgl.conversation import ACK, ENQ, XOFF, XON
from devices.link.virtual import Faults
from devices.machines.profile import Profile

ESC = 0x1B
OVERLAPPING, UNKNOWN_CONTROL, BAD_CHARACTER, OUT_OF_RANGE = range(10, 14)
TOO_MANY, DAMAGED, OVERFLOW = range(14, 17)
STATUS_BITS = 0xFFF
USUAL_BLOCK = 80

_MOST_PARAMETERS = {"@": 2, "H": 12, "I": 12, "M": 6, "N": 11}


class Interface:
    """Takes one byte at a time. `speak` gets what it says, a delay, and whether it is an answer."""

    _withheld: bytes  # a reply that waits for the trigger
    _trigger: int
    _delay: float

    def __init__(
        self,
        profile: Profile,
        faults: Faults,
        speak: Callable[[bytes, float, bool], None],
        is_speaking: Callable[[], bool],
    ) -> None:
        self._profile, self._faults = profile, faults
        self._speak, self._is_speaking = speak, is_speaking
        self.size = profile.buffer_bytes
        self.buffer = bytearray()
        self.hold = 0  # ESC.O's bits for VIEW, the paper lever and the cover
        self.error = 0
        self._owes_size = False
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

    def receive(self, byte: int) -> bool:
        """Whether there was room for it."""
        if byte == ESC and self._profile.escapes:
            self._control = bytearray()
        elif self._control is not None:
            self._continue_control(self._control, byte)
        elif self._withheld and byte == self._trigger:
            self._speak(self._withheld, self._delay, True)
            self._withheld = b""
        elif byte == (self._enquiry or ENQ) and self._profile.escapes:
            self._enquire()
        elif self.free <= self._faults.overstated_bytes:
            self.error = OVERFLOW
            return False
        else:
            self.buffer.append(byte)
        self.signal()
        return True

    def signal(self) -> None:
        """Say what the handshake calls for, now that the buffer has changed."""
        if self._owes_size and not self.buffer:
            self._owes_size = False
            self.reply(self.size)
        if self._owes_ack and self.free >= self._block:
            self._owes_ack = False
            self._transmit(self._go + self._end * self._ends_ack, self._delay * self._ends_ack)
        elif self._go and self._stop and not self._enquiry:
            resume_at = min(max(self.size // 2, self._block + 1), self.size)
            if self.free >= resume_at if self.is_stopped else self.free <= self._block:
                self.is_stopped = not self.is_stopped
                self._transmit(self._stop if self.is_stopped else self._go, 0)

    def reply(self, text: object) -> None:
        """With a trigger set, it waits for that character."""
        data = self._prefix + str(text).encode("ascii", "replace") + self._end
        if self._trigger:
            self._withheld = data
        elif self._profile.answers:
            self._speak(data, self._delay, True)

    def _transmit(self, data: bytes, delay: float) -> None:
        self._speak(data, delay, False)

    def _set_defaults(self) -> None:
        self._block, self._enquiry = min(USUAL_BLOCK, self.size // 2), 0
        self._go = self._stop = self._prefix = self._withheld = b""
        self._trigger = 0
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
        if key in "BELO" and self._is_speaking():
            self.error = OVERLAPPING
        elif key == "B":
            self.reply(self.free)
        elif key == "L":
            self._owes_size = True
        elif key == "E":
            self.reply(self.error)
            self.error = 0
        elif key == "O":
            self.reply(self.hold & STATUS_BITS | 8 * (not self.buffer))
        elif key == "J":
            self._withheld, self._owes_size = b"", False
        elif key in "KR":
            if key == "K" or self._faults.reset_empties:
                self.buffer.clear()
                self.was_aborted = True
            if key == "R":
                self._set_defaults()
        elif key not in "()YZ":  # which matter only to a plotter that eavesdrops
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
            self._trigger = max(second, 0)
            self._end = b"\r" if given[3] < 0 else _text(given[3:5])


def _text(codes: list[int]) -> bytes:
    return bytes(code for code in codes if code > 0)
