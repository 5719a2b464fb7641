"""The ways of learning how much a plotter has room for, and how much it has taken.

None of them lets the buffer fill to its last byte, which overflows a real 7475A.
"""

from devices.hpgl import conversation as talk
from devices.hpgl.conversation import Conversation
from devices.hpgl.identification import Plotter
from devices.hpgl.profiles import Profile
from devices.hpgl.timing import LARGEST_BLOCK
from devices.link.port import LinkError
from plotter.errors import MasklineError


class Handshake:
    """The sender calls `room` until there is some, and `is_idle` until it is so. Neither call
    waits for long.
    """

    confirms = True

    def __init__(self, conversation: Conversation, plotter: Plotter, longest: int) -> None:
        self.talk, self.plotter = conversation, plotter
        self.size, self.longest = plotter.profile.buffer_bytes, longest
        self.reserve = max(min(self.size // 8, 128), longest)
        self.sent = self.taken = 0  # bytes of the plot: written, and known to have left the buffer
        self._last_query: bytes | None = None
        if self.reserve + longest > self.size:
            raise MasklineError(
                f"an instruction of {longest} bytes is too long for a buffer of {self.size}"
            )

    def begin(self) -> None:
        """Set the plotter up for this handshake."""

    def room(self) -> int:
        raise NotImplementedError

    def send(self, block: bytes) -> None:
        self.talk.say(block)
        self.sent += len(block)
        self._last_query = None

    def is_idle(self) -> bool:
        """Whether the plotter has answered a query that was put behind all the rest."""
        if self._last_query is None:
            self._last_query = closing_query(self.plotter)
            if self._last_query is None:
                return True
            self.talk.say(self._last_query)
        return self.talk.reply_to(self._last_query) is not None


class Polling(Handshake):
    """Ask ESC.B, and send less than the answer."""

    def room(self) -> int:
        return min(self._free() - self.reserve, LARGEST_BLOCK)

    def is_idle(self) -> bool:
        # A line's end may stay in the buffer until something follows it.
        is_empty = self._last_query or self._free() >= self.size - 2
        return bool(is_empty) and super().is_idle()

    def _free(self) -> int:
        free = min(self.talk.number(talk.FREE_BYTES), self.size)
        self.taken = max(self.taken, self.sent - (self.size - free))
        return free

    @property
    def _threshold(self) -> int:
        """The free bytes at which the plotter is to signal a stop: while we would still send."""
        return min(self.reserve + self.longest + 8, self.size - 8)


class XonXoff(Polling):
    """The plotter's Xoff stops us. A USB adapter would go on sending what it holds, so ESC.B
    follows each block: its reply shows that the block has arrived, and confirms the progress.
    """

    def begin(self) -> None:
        self.talk.say(_xon_xoff_set_up(self._threshold))

    def room(self) -> int:
        room = super().room()
        return 0 if self.talk.is_stopped else room


class Hardwire(Polling):
    """The plotter's DTR, wired to our CTS, stops us. ESC.B follows each block, as for Xon/Xoff."""

    def begin(self) -> None:
        self.talk.say(_hardwire_set_up(self._threshold))
        self._free()
        _require_clear_to_send(self.talk)

    def room(self) -> int:
        room = super().room()
        return room if self.talk.port.clear_to_send() else 0


class EnqAck(Polling):
    """ENQ asks, and ACK comes once a block fits."""

    def begin(self) -> None:
        self._block = max(self.longest, min((self.size - self.reserve) // 2, LARGEST_BLOCK))
        self._has_asked = False
        self.talk.say(b"\x1b.I%d;%d;%d:" % (self._block + self.reserve, talk.ENQ, talk.ACK))
        # A plotter that has not understood answers each ENQ at once, however full it is.
        if talk.LINE_ERROR in self.plotter.answered and self.talk.number(talk.LINE_ERROR):
            raise LinkError(f"{self.talk.port.name}: the plotter refuses the Enq/Ack handshake")

    def room(self) -> int:
        port = self.talk.port
        if not self._has_asked:
            self.talk.acks, self._has_asked = 0, True
            self.talk.say(bytes([talk.ENQ]))
        self.talk.flush()
        end = port.now() + 1
        while not self.talk.acks and port.now() < end:
            self.talk.listen(end - port.now())
        if not self.talk.acks:
            return 0
        self.taken = max(self.taken, self.sent - (self.size - self._block - self.reserve))
        return self._block

    def send(self, block: bytes) -> None:
        super().send(block)
        self._has_asked = False


class Fenced(Handshake):
    """For a plotter with no device control. A query in the buffer is answered when all before it
    is drawn; one is kept under way, with half a buffer behind it.
    """

    def begin(self) -> None:
        self._query = closing_query(self.plotter) or talk.POSITION
        self._fence: int | None = None

    def room(self) -> int:
        usable = self.size - self.reserve
        if usable - (self.sent - self.taken) < self.longest:
            self._await_fence()
        return min(usable - (self.sent - self.taken), max(usable // 2, self.longest))

    def send(self, block: bytes) -> None:
        super().send(block)
        self._raise_fence()
        self.talk.flush()

    def is_idle(self) -> bool:
        self._await_fence()
        return self.taken == self.sent

    def _raise_fence(self) -> None:
        if self._fence is None and self.sent > self.taken:
            self.talk.say(self._query)
            self._fence = self.sent

    def _await_fence(self) -> None:
        if self._fence is not None and self.talk.reply_to(self._query) is not None:
            self.taken, self._fence = self._fence, None
            self._raise_fence()


class Blind(Handshake):
    """For a mute device, which has only Xoff or its DTR to stop us. The driver obeys those too.

    We never run ahead of the line, so that nothing queues in an adapter or a network bridge.
    """

    confirms = False

    def begin(self) -> None:
        profile = self.plotter.profile
        self._is_hardwired = profile.handshake == "hardwire"
        if profile.escapes:
            set_up = _hardwire_set_up if self._is_hardwired else _xon_xoff_set_up
            self.talk.say(talk.LISTEN + talk.ABORT + set_up(self.size // 2))
            self.talk.flush()
        if self._is_hardwired:
            _require_clear_to_send(self.talk)
        self._line_free_at = self.talk.port.now()

    def room(self) -> int:
        port = self.talk.port
        port.sleep(max(self._line_free_at - port.now(), 0))
        self.talk.listen(0)
        is_stopped = not port.clear_to_send() if self._is_hardwired else self.talk.is_stopped
        return 0 if is_stopped else self.longest

    def send(self, block: bytes) -> None:
        port = self.talk.port
        self._line_free_at = port.now() + len(block) * port.settings.byte_seconds
        super().send(block)
        self.talk.flush()
        port.drain()
        self.taken = max(self.sent - self.size, 0)  # a guess


HANDSHAKES = {"poll": Polling, "xonxoff": XonXoff, "enqack": EnqAck, "hardwire": Hardwire}


def handshake_for(conversation: Conversation, plotter: Plotter, longest: int) -> Handshake:
    profile = plotter.profile
    if profile.handshake == "enqack" and not (profile.answers and profile.escapes):
        raise MasklineError(f"the {profile.title} cannot be set up for the Enq/Ack handshake")
    kind = HANDSHAKES[profile.handshake] if profile.escapes else Fenced
    return (kind if profile.answers else Blind)(conversation, plotter, longest)


def driver_flow(profile: Profile) -> str | None:
    """The handshake to leave to the port's driver. With a plotter that answers there is none:
    a driver that is told to stop would hold back our questions, and the order to stop drawing.
    """
    if profile.answers and profile.escapes:
        return None
    if profile.handshake == "poll":
        return None if profile.answers else "xonxoff"
    return profile.handshake


def closing_query(plotter: Plotter) -> bytes | None:
    return next((q for q in (talk.POSITION, talk.IDENTITY) if q in plotter.answered), None)


def _xon_xoff_set_up(threshold: int) -> bytes:
    return b"\x1b.I%d;;%d:\x1b.N;%d:" % (threshold, talk.XON, talk.XOFF)


def _hardwire_set_up(threshold: int) -> bytes:
    return b"\x1b.I%d:\x1b.@;1:" % threshold


def _require_clear_to_send(conversation: Conversation) -> None:
    port = conversation.port
    end = port.now() + conversation.timeout
    while not port.clear_to_send():
        if port.now() > end:
            raise LinkError(
                f"{port.name}: CTS stays low: the hardwire handshake needs a cable that takes "
                "the plotter's DTR to it"
            )
        port.sleep(0.05)
