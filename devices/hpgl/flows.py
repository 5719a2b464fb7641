"""The ways of learning how much an HP-GL plotter has room for, and how much it has drawn.

None of them lets the buffer fill to its last byte, which overflows a real 7475A.
"""

from collections import deque

from devices.hpgl import conversation as talk
from devices.hpgl.conversation import HpglConversation, hold_in, in_words
from devices.hpgl.handshakes import ANY, HANDSHAKES, Handshake, Hardwire, XonXoff
from devices.hpgl.timing import CHECKED_BYTES, LARGEST_BLOCK, is_polled, span_of, spare_of
from devices.link.dialect import Flow
from devices.link.plan import PlanLine
from devices.link.port import LinkError
from devices.link.watcher import Watcher
from devices.machines.profile import Profile
from plotter.errors import MasklineError, note

GLANCE_SECONDS, LONGEST_NAP = 0.005, 0.25
BRIEF_SECONDS = 1.0  # for a reply to a question that may have been dropped
STOP_SECONDS = 10.0  # for the pen to end its line and go to its stall


class HpglFlow(Flow):
    def __init__(self, conversation: HpglConversation, profile: Profile, longest: int) -> None:
        self.talk, self.port, self.profile = conversation, conversation.port, profile
        self.size, self.longest = profile.buffer_bytes, longest
        self.spare = spare_of(self.size)
        if max(self.spare, longest) + longest > self.size:
            raise MasklineError(
                f"an instruction of {longest} bytes is too long for a buffer of {self.size}"
            )
        kind = HANDSHAKES[profile.handshake] if profile.escapes else Handshake
        self.handshake = kind(conversation, self.size, self.spare, longest)
        self._unshown: deque[tuple[int, float]] = deque()  # each line's end, and its seconds
        self._busy_until = self._sent_at = self.port.now()
        self._checked = self._sound = 0  # `sent` and `shown`, when the line was last sound
        self._clean = 0  # `shown`, when it last had no error to report

    def begin(self) -> None:
        self.handshake.begin()

    def send(self, lines: list[PlanLine]) -> None:
        for line in lines:
            self.sent += len(line.data)
            self._unshown.append((self.sent, line.seconds))
        self.talk.say(b"".join(line.data for line in lines))
        self.talk.flush()
        self.handshake.note_a_block()
        self._sent_at = self.port.now()
        seconds = sum(line.seconds for line in lines)
        self._busy_until = max(self._busy_until, self._sent_at) + seconds

    def hold(self) -> str | None:
        if talk.STATUS in self.talk.answered:
            return hold_in(self.talk.number(talk.STATUS))
        is_late = self.port.now() - self._sent_at > self.talk.timeout + 2 * self._work()
        return "it takes no more, and cannot say why" if is_late else None

    def errors(self, watcher: Watcher) -> list[str]:
        if talk.ERROR not in self.talk.answered:
            return []
        reply = self.talk.ask(talk.ERROR)
        while reply is None:  # VIEW may have been pressed as the pen was put away
            watcher.waiting(is_held := self.hold())
            reply = self.talk.reply_to(talk.ERROR)
            if reply is None and not is_held:
                raise LinkError(f"{self.port.name}: the plotter has stopped answering")
        number = talk.numbers_in(reply)[0]
        if number == talk.WHEELS_UP:
            self._give_up(self._clean, in_words(number, talk.HPGL_ERRORS))
        self._clean = self.shown
        return [in_words(number, talk.HPGL_ERRORS)] if number else []

    def stop(self) -> None:
        """ESC.R may empty the buffers too, so it waits until the pen is known to be put away."""
        self.talk.flush()
        self.talk.say(talk.ABORT * self.profile.escapes + b"PU;SP0;")
        self.talk.flush()
        query = self.talk.closing_query
        if query is None or talk.STATUS not in self.talk.answered:
            self.port.drain(self.talk.timeout)
            return
        # Its reply comes after that to any query which was under way.
        status = self.talk.ask(talk.STATUS, BRIEF_SECONDS) or self.talk.ask(talk.STATUS)
        self.talk.forget()
        if (
            status
            and not hold_in(talk.numbers_in(status)[0])
            and self.talk.ask(query, STOP_SECONDS)
        ):
            self.end()

    def end(self) -> None:
        self.talk.say(talk.NO_HANDSHAKE * (self.profile.escapes and self.profile.answers))
        self.talk.flush()
        self.port.drain(self.talk.timeout)
        if talk.FREE_BYTES in self.talk.answered:
            # A reply shows that all has arrived, whatever an adapter or a bridge was holding.
            self.talk.forget()
            self.talk.ask(talk.FREE_BYTES)

    def _show(self, count: int) -> None:
        self.shown = max(self.shown, count)
        while self._unshown and self._unshown[0][0] <= self.shown:
            self._unshown.popleft()

    def _work(self, until: int = ANY) -> float:
        """The seconds that the lines not yet shown should take."""
        return sum(seconds for end, seconds in self._unshown if end <= until)

    def _nap(self) -> None:
        later = self._work() - sum(seconds for _, seconds in list(self._unshown)[:3])
        self.port.sleep(min(max(later / 4, GLANCE_SECONDS), LONGEST_NAP))

    def _has_lingered(self) -> bool:
        """Some cutters drop what they hold when the port closes, and this one cannot say when it
        has done. It has taken all but what is not shown, so that is the most to wait for.
        """
        most = min(self._work(), self._busy_until - self._sent_at) * 1.1 + 0.5
        if (left := self._sent_at + most - self.port.now()) > 0:
            self.port.sleep(min(max(left, GLANCE_SECONDS), LONGEST_NAP))
            return False
        self._show(self.sent)
        return True

    def _check(self, drawn: int) -> None:
        """That nothing has spoiled these bytes. No other question may be open."""
        if talk.STATUS in self.talk.answered and self.talk.number(talk.STATUS) & talk.LEVER_UP:
            self._give_up(self._sound, "the paper lever is up, and the sheet may have moved")
        self._check_line()
        self._checked, self._sound = self.sent, drawn

    def _check_line(self) -> int:
        number = self.talk.number(talk.LINE_ERROR) if talk.LINE_ERROR in self.talk.answered else 0
        if number in talk.LOST_DATA:
            self._give_up(self._sound, in_words(number, talk.LINE_ERRORS))
        if number not in (0, talk.OVERLAPPING):
            note(f"{in_words(number, talk.LINE_ERRORS)}; --log keeps the conversation")
        return number

    def _give_up(self, shown: int, why: str) -> None:
        """Only what was shown before the fault stands."""
        self.shown = shown
        raise LinkError(f"{self.port.name}: {why}")


class Fenced(HpglFlow):
    """A query in the buffer is answered when all before it is drawn, however many buffers the
    plotter has. One such fence is kept under way, with half a buffer behind it to feed the pen.
    Other questions are asked between two fences, since a plotter answers one at a time.
    """

    def begin(self) -> None:
        super().begin()
        self._query = self.talk.closing_query or talk.POSITION
        self._fence: int | None = None
        self._fenced = 0  # where the latest fence stood
        self._span = max(span_of(self.size), self.longest)
        self._limit = self.size - self.spare  # `sent` may come to this
        self._due = 0.0

    def room(self) -> int:
        if self._fence is not None and self._allowed < self.longest:
            self._await_fence()
        if self._fence is None and self._allowed < self.longest:
            self._raise_fence()
        if self._allowed < self.longest:
            return 0
        if not (allowed := self.handshake.room()):
            self.port.sleep(GLANCE_SECONDS * 4)
        return min(self._allowed, allowed)

    def is_idle(self) -> bool:
        if self._fence is not None:
            self._await_fence()
        if self._fence is None:
            self._raise_fence()
        if self.shown == self.sent and self._checked < self.sent:
            self._check(self.sent)
        return self.shown == self.sent

    def hold(self) -> str | None:
        if self._fence is None or talk.STATUS not in self.talk.answered:
            return super().hold()
        if self.port.now() < self._due or self.talk.has_reply(self._query):
            return None
        # Either of two questions that meet is dropped, and the fence is open.
        status = self.talk.ask(talk.STATUS, BRIEF_SECONDS)
        if status is None and not self.talk.has_reply(self._query):
            status = self.talk.reply_to(talk.STATUS, 5 * self.talk.timeout)
        if self.talk.has_reply(self._query):
            return None
        if status is None:
            raise LinkError(f"{self.port.name}: the plotter has stopped answering")
        bits = talk.numbers_in(status)[0]
        if bits & talk.BUFFER_EMPTY and not hold_in(bits):
            self._look_for_the_fence()
        return hold_in(bits)

    def _look_for_the_fence(self) -> None:
        """It has left the input buffer. It may be in a second one, or else it is lost."""
        error = self.talk.ask(talk.LINE_ERROR) if talk.LINE_ERROR in self.talk.answered else None
        number = talk.numbers_in(error or "0")[0]
        if number in talk.LOST_DATA:
            self._give_up(self._sound, in_words(number, talk.LINE_ERRORS))
        if number == talk.OVERLAPPING and not self.talk.has_reply(self._query):
            self.talk.say(self._query)
            self.talk.flush()

    @property
    def _allowed(self) -> int:
        return min(self._limit, self._fenced + self._span) - self.sent

    def _raise_fence(self) -> None:
        if self.sent > self.shown:
            self.talk.say(self._query)
            self.talk.flush()
            self._fence = self._fenced = self.sent
            self._due = self.port.now() + 1.2 * self._work(self.sent) + 0.5

    def _await_fence(self) -> None:
        if self._fence is None or self.talk.reply_to(self._query, LONGEST_NAP) is None:
            return
        drawn, self._fence = self._fence, None
        self._limit = drawn + self.size - self.spare
        if self.sent - self._checked >= CHECKED_BYTES:
            self._check(drawn)
            if talk.FREE_BYTES in self.talk.answered and not self.handshake.tells_room:
                free = self.talk.number(talk.FREE_BYTES)
                self._limit = min(self._limit, self.sent + max(free - self.spare, self.longest))
        self._show(drawn)


class Polled(HpglFlow):
    """Ask ESC.B, and send less than the answer. What has left the buffer may still be under the
    pen, so we count back from there. That is proof only where no second buffer lies behind.
    """

    def __init__(self, conversation: HpglConversation, profile: Profile, longest: int) -> None:
        super().__init__(conversation, profile, longest)
        self.confirms = profile.second_buffer_bytes == 0
        self._reserve = max(self.spare, self.longest)
        self._open_query: bytes | None = None

    def room(self) -> int:
        allowed = self.handshake.room()
        if self.handshake.tells_room:
            if allowed:
                self._note_what_is_held(self.size - allowed - self.spare)
            return allowed
        room = min(self._free() - self._reserve, LARGEST_BLOCK, allowed)
        if room < self.longest:
            self._nap()
        return room

    def is_idle(self) -> bool:
        # A line's end may stay in the buffer until something follows it.
        if not self._open_query and self._free() < self.size - 2:
            self._nap()
            self._sent_at = self.port.now()
            return False
        if (query := self.talk.closing_query) is None:
            return self._has_lingered()
        self.talk.say(b"" if self._open_query else query)
        self._open_query = query
        if self.talk.reply_to(query, LONGEST_NAP) is None:
            return False
        self._open_query = None
        self._check(self.sent)
        self._show(self.sent)
        return True

    def hold(self) -> str | None:
        if self._open_query and self.port.now() < self._sent_at + STOP_SECONDS + self._work():
            return None
        return super().hold()

    def _free(self) -> int:
        free = min(self.talk.number(talk.FREE_BYTES), self.size)
        self._note_what_is_held(self.size - free)
        return free

    def _note_what_is_held(self, held: int) -> None:
        drawn = max(self.sent - held - self._reserve, self.shown)
        if self.sent - self._checked >= CHECKED_BYTES:
            self._check(drawn)
        self._show(drawn)


class Blind(HpglFlow):
    """For a mute device, which has only Xoff or its DTR to stop us. The driver obeys those too.

    We never run ahead of the line, so that nothing queues in an adapter or a network bridge.
    """

    confirms = False

    def begin(self) -> None:
        kind = Hardwire if self.profile.handshake == "hardwire" else XonXoff
        self.handshake = kind(self.talk, self.size, self.spare, self.longest)
        self.handshake.threshold = self.size // 2
        if self.profile.escapes:
            self.talk.say(talk.LISTEN + talk.ABORT)
            self.handshake.begin()
            self.talk.flush()
        elif isinstance(self.handshake, Hardwire):
            self.handshake.require_the_wire()
        self._line_free_at = self.port.now()

    def room(self) -> int:
        self.port.sleep(max(self._line_free_at - self.port.now(), 0))
        if not self.port.drain(LONGEST_NAP) or not self.handshake.room():
            self.port.sleep(2 * GLANCE_SECONDS)
            return 0
        self._show(self.sent - self.size - self.longest)  # a guess
        return self.longest

    def send(self, lines: list[PlanLine]) -> None:
        size = sum(len(line.data) for line in lines)
        self._line_free_at = self.port.now() + size * self.port.settings.byte_seconds
        super().send(lines)

    def is_idle(self) -> bool:
        if not self.port.drain(0):
            self.port.sleep(2 * GLANCE_SECONDS)
            self._line_free_at = self.port.now()
            return False
        self._sent_at = max(self._sent_at, self._line_free_at)
        return self._has_lingered()

    def stop(self) -> None:
        if self.port.drain(1.0):
            self.talk.say(talk.ABORT * self.profile.escapes + b"PU;SP0;")
            self.talk.flush()
            if self.port.drain(1.0):
                return
        self.port.purge()
        note(
            "the device has said stop and not go, so its pen could not be lifted, and it may hold "
            "half an instruction: switch it off and on before the next plot"
        )


def flow_for(conversation: HpglConversation, profile: Profile, longest: int) -> HpglFlow:
    if profile.handshake == "enqack" and not (profile.answers and profile.escapes):
        raise MasklineError(f"the {profile.title} cannot be set up for the Enq/Ack handshake")
    if not profile.answers:
        return Blind(conversation, profile, longest)
    has_fence = conversation.closing_query is not None
    if profile.escapes and (is_polled(profile) or not has_fence):
        return Polled(conversation, profile, longest)
    return Fenced(conversation, profile, longest)
