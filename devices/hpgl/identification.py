"""What is at the other end: model, buffer and limits. Nothing here draws."""

from dataclasses import replace

from devices.hpgl import conversation as talk
from devices.hpgl.conversation import HpglConversation, hold_in, numbers_in
from devices.hpgl.loaded_paper import name_of, paper_within, refuse_a_larger_sheet
from devices.link.dialect import Plotter, assumed
from devices.link.port import LinkError, NoAnswer
from devices.link.watcher import Watcher
from devices.machines.catalogue import find_profile, profile_answering
from devices.machines.profile import SMALLEST_BUFFER, Profile
from plotter.errors import note
from plotter.view import Box


class Interview:
    """Asks each question once, and remembers which were answered."""

    def __init__(
        self, conversation: HpglConversation, named: Profile | None, watcher: Watcher
    ) -> None:
        self._talk, self._named, self._watcher = conversation, named, watcher
        self._answered = conversation.answered
        self._identity: str | None = None

    def is_busy(self) -> bool:
        """Whether it has another plot in its buffer. Asking does not disturb that plot."""
        if self._named is None or self._named.escapes:
            self._talk.say(talk.LISTEN)
            if self._ask(talk.FREE_BYTES) is None:
                self._check_parity()
                if b"Grbl" in self._talk.heard:
                    raise self._silence()
                # It may have been answering an earlier program, or still wait for its trigger.
                self._talk.say(talk.ESC + b".J" + talk.NO_HANDSHAKE)
                self._ask(talk.FREE_BYTES, self._talk.timeout / 2)
            if self._answered and (status := self._ask(talk.STATUS)) is not None:
                return not numbers_in(status)[0] & talk.BUFFER_EMPTY
        return False

    def wait_until_idle(self) -> None:
        """Or until nothing has left the buffer for a while: it may hold half an instruction."""
        port, free = self._talk.port, None
        changed = port.now()
        self._watcher.waiting("it is still drawing another plot")
        while not (status := self._talk.number(talk.STATUS)) & talk.BUFFER_EMPTY:
            before, free = free, self._talk.number(talk.FREE_BYTES)
            if free != before or hold_in(status):
                changed = port.now()
            elif port.now() - changed > 10 * self._talk.timeout:
                break
            port.sleep(0.25)
        self._watcher.waiting(None)

    def identify(self) -> Profile:
        """Call `is_busy` first: this empties the buffer."""
        escapes = talk.FREE_BYTES in self._answered
        # Half an instruction from a broken plot must be dropped: a `;` would have it drawn.
        self._talk.say(talk.ABORT + talk.NO_HANDSHAKE if escapes else b";")
        self._wait_while_held()
        # IN ends an earlier program's RO and IW, which change the limits that are reported.
        self._talk.say(b"IN;")
        self._identity = self._ask(talk.IDENTITY)
        if not self._answered:
            self._check_parity()
            raise self._silence()
        return replace(self._profile(), escapes=escapes)

    def measure(
        self, profile: Profile, paper: str | None = None, code: int | None = None
    ) -> Plotter:
        """Ask for limits and buffer. Unless told of a paper, the plotter keeps the one it has."""
        expected = assumed(profile, paper, code).paper
        if self._is_unknown and (units := self._ask(talk.UNITS)) and numbers_in(units)[0] > 0:
            profile = replace(profile, units_per_mm=numbers_in(units)[0])
        limits = self._limits(profile)
        if limits and (paper is not None or code is not None):
            loaded = name_of(limits, profile)
            wanted = paper or profile.paper_selected(code or 0, loaded)
            refuse_a_larger_sheet(wanted, loaded, profile)
            if profile.takes(wanted) and (select := profile.paper(wanted).select):
                self._talk.say(select.encode())
                limits = self._limits(profile)
        self._ask(talk.ERROR)
        profile = replace(profile, buffer_bytes=self._buffer_bytes(profile))
        if limits is None:
            note(f"the plotter does not give its limits, so those for {expected} paper are taken")
            return Plotter(profile, expected, self._identity)
        paper, setting = paper_within(limits, profile, paper)
        return Plotter(replace(profile, papers={paper: setting}), paper, self._identity)

    @property
    def _is_unknown(self) -> bool:
        return self._named is None and profile_answering(self._identity or "") is None

    def _profile(self) -> Profile:
        found = profile_answering(self._identity or "")
        if self._named and found and self._identity not in self._named.identities:
            note(f"the plotter calls itself {self._identity}, not {self._named.title}")
        if known := self._named or found:
            return known
        said = f"calls itself {self._identity!r}" if self._identity else "does not give its name"
        note(
            f"the plotter {said}, so it gets plain strokes, a pen at a time; "
            "--plotter names a model like it"
        )
        title = self._identity or "plotter"
        return replace(find_profile("generic"), title=title, answers=True, handshake="poll")

    def _limits(self, profile: Profile) -> Box | None:
        reply = self._ask(talk.LIMITS) if self._is_unknown or "OH" in profile.instructions else None
        if reply is None:  # the window is the limits, until it is set
            self._talk.say(b"IW;")
            reply = self._ask(talk.WINDOW)
        left, bottom, right, top = numbers_in(reply or "0,0,0,0")
        return (left, bottom, right, top) if left < right and bottom < top else None

    def _buffer_bytes(self, profile: Profile) -> int:
        # This reply has a form of its own. After it the buffer is empty, as ESC.L needs.
        self._ask(talk.POSITION)
        if not profile.escapes:
            return profile.buffer_bytes
        self._ask(talk.LINE_ERROR)
        size = self._ask(talk.BUFFER_SIZE)
        free = self._talk.number(talk.FREE_BYTES)
        found = min(free, (size and numbers_in(size)[0]) or free)
        if found < SMALLEST_BUFFER:
            raise LinkError(f"{self._talk.port.name}: the plotter's buffer has only {found} bytes")
        return found

    def _ask(self, query: bytes, seconds: float | None = None) -> str | None:
        self._talk.forget()
        reply = self._talk.ask(query, seconds)
        while reply is None and talk.STATUS in self._answered and not query.startswith(talk.ESC):
            hold = hold_in(self._talk.number(talk.STATUS))
            self._watcher.waiting(hold)
            reply = self._talk.reply_to(query)
            if not hold:
                break
        self._watcher.waiting(None)
        if reply is not None:
            self._answered.add(query)
        return reply

    def _wait_while_held(self) -> None:
        """With its lever up a plotter may answer, but it has no limits, and cannot draw."""
        while talk.STATUS in self._answered and (hold := hold_in(self._talk.number(talk.STATUS))):
            self._watcher.waiting(hold)
            self._talk.port.sleep(0.25)
        self._watcher.waiting(None)

    def _check_parity(self) -> None:
        heard = self._talk.heard
        if not heard.isascii() and bytes(byte & 0x7F for byte in heard).strip().isalnum():
            parities = {byte.bit_count() % 2 for byte in heard}
            if len(parities) == 1:
                parity = ("even", "odd")[parities.pop()]
                raise LinkError(
                    f"{self._talk.port.name}: the plotter answers with {parity} parity: "
                    f"give --parity {parity}, or set its switches to none"
                )

    def _silence(self) -> NoAnswer:
        port, heard = self._talk.port, self._talk.heard
        if b"Grbl" in heard:
            return NoAnswer(f"{port.name}: a GRBL machine is there: give --plotter grbl")
        if heard:
            cause = f"heard only {repr(heard[-30:])[1:]}: check the baud rate and the parity"
        else:
            cause = "heard nothing: check the power, the baud rate and the null-modem cable"
        way_out = "--mute" if self._named else "--plotter generic"
        return NoAnswer(
            f"{port.name}: no plotter answers at {port.settings}; {cause}. "
            f"For a device that never replies, give {way_out}"
            + "; for G-code, --plotter grbl"
            * (self._named is None)
        )
