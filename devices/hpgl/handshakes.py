"""The ways in which a plotter says stop and go. They come on top of our own count of its buffer."""

from devices.hpgl import conversation as talk
from devices.hpgl.conversation import HpglConversation
from devices.hpgl.timing import LARGEST_BLOCK
from devices.link.port import LinkError
from devices.machines.profile import Profile

ANY = 1 << 30


class Handshake:
    """None: the plotter is asked for its free bytes."""

    tells_room = False  # so that there is no need to ask

    def __init__(self, conversation: HpglConversation, size: int, spare: int, longest: int) -> None:
        self.talk, self.size, self.spare, self.longest = conversation, size, spare, longest
        # The free bytes at which the plotter is to signal a stop: while we would still send.
        self.threshold = min(spare + longest + 8, size - 8)

    def begin(self) -> None:
        """Set the plotter up."""

    def room(self) -> int:
        """The most that the plotter allows just now."""
        return ANY

    def note_a_block(self) -> None:
        """One has been sent."""


class XonXoff(Handshake):
    """A USB adapter goes on sending what it holds after Xoff, so this alone would not be safe."""

    def begin(self) -> None:
        self.talk.say(b"\x1b.I%d;;%d:\x1b.N;%d:" % (self.threshold, talk.XON, talk.XOFF))

    def room(self) -> int:
        self.talk.listen(0)
        return 0 if self.talk.is_stopped else ANY


class Hardwire(Handshake):
    """The plotter's DTR, wired to our CTS, stops us."""

    def begin(self) -> None:
        self.talk.say(b"\x1b.I%d:\x1b.@;1:" % self.threshold)
        self.talk.flush()
        self.require_the_wire()

    def room(self) -> int:
        return ANY if self.talk.port.clear_to_send() else 0

    def require_the_wire(self) -> None:
        port = self.talk.port
        end = port.now() + self.talk.timeout
        while not port.clear_to_send():
            if port.now() > end:
                raise LinkError(
                    f"{port.name}: CTS stays low: the hardwire handshake needs a cable that takes "
                    "the plotter's DTR to it"
                )
            port.sleep(0.05)


class EnqAck(Handshake):
    """ENQ asks, and ACK comes once a block fits."""

    tells_room = True

    def begin(self) -> None:
        self._block = max(self.longest, min((self.size - self.spare) // 2, LARGEST_BLOCK))
        self._has_asked = False
        self.talk.say(b"\x1b.I%d;%d;%d:" % (self._block + self.spare, talk.ENQ, talk.ACK))
        # A plotter that has not understood answers each ENQ at once, however full it is.
        if talk.LINE_ERROR in self.talk.answered and self.talk.number(talk.LINE_ERROR):
            raise LinkError(f"{self.talk.port.name}: the plotter refuses the Enq/Ack handshake")

    def room(self) -> int:
        port = self.talk.port
        if not self._has_asked:
            self.talk.acks, self._has_asked = 0, True
            self.talk.say(bytes([talk.ENQ]))
        self.talk.flush()
        end = port.now() + 0.5
        while not self.talk.acks and port.now() < end:
            self.talk.listen(end - port.now())
        return self._block if self.talk.acks else 0

    def note_a_block(self) -> None:
        self._has_asked = False


HANDSHAKES = {"poll": Handshake, "xonxoff": XonXoff, "enqack": EnqAck, "hardwire": Hardwire}


def port_flow(profile: Profile) -> str | None:
    """The handshake to leave to the port's driver. With a plotter that answers there is none:
    a driver that is told to stop would hold back our questions, and the order to stop drawing.
    """
    if profile.answers and profile.escapes:
        return None
    if profile.handshake == "poll":
        return None if profile.answers else "xonxoff"
    return profile.handshake
