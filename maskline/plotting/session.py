"""One plot: meet the plotter, check the job, find where to start, and send it under a journal."""

from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from devices.hpgl.conversation import Conversation
from devices.hpgl.handshakes import driver_flow
from devices.hpgl.identification import Interview, Plotter, assumed
from devices.hpgl.plan import PlotPlan
from devices.hpgl.profiles import Profile, find_profile
from devices.hpgl.virtual import VirtualPlotter
from devices.link.direct import DirectPort
from devices.link.journal import Entry, Journal, read_journal
from devices.link.port import LineSettings, Port, SerialPort
from devices.link.sender import Sender
from devices.link.watcher import Watcher
from legacy_inputs.source import Source
from maskline.plotting.artwork import Artwork
from plotter.errors import InputError, MasklineError

VIRTUAL = "virtual"


@dataclass(frozen=True)
class Link:
    """How to reach the plotter, and what the user has said of it."""

    port: str
    settings: LineSettings
    plotter: str | None = None
    handshake: str | None = None
    mute: bool = False
    timeout: float = 3.0

    @property
    def named(self) -> Profile | None:
        """The model, unless the plotter is to be asked."""
        if self.plotter is None and not self.mute:
            return None
        return self.adjusted(find_profile(self.plotter or "generic"))

    def adjusted(self, profile: Profile) -> Profile:
        answers = profile.answers and not self.mute
        if self.handshake == "poll" and not answers:
            raise MasklineError("a mute device cannot be polled: take xonxoff or hardwire")
        return replace(profile, handshake=self.handshake or profile.handshake, answers=answers)

    def open(self, paper: str | None = None) -> Port:
        named = self.named
        flow = driver_flow(named) if named else None
        if self.port != VIRTUAL:
            return SerialPort(self.port, self.settings, flow)
        return DirectPort(VirtualPlotter(named or find_profile(), paper), self.settings, flow)


class Session:
    def __init__(self, link: Link, port: Port, watcher: Watcher) -> None:
        self._link, self._watcher = link, watcher
        self._talk = Conversation(port, link.timeout)
        self.sender: Sender | None = None

    def meet(self, artwork: Artwork, resuming: bool = False) -> Plotter:
        """A new plot waits for the plotter to finish what it holds; a resumed one drops that."""
        named = self._link.named
        if named and not named.answers:
            return assumed(named, artwork.paper, artwork.code)
        interview = Interview(self._talk, named, self._watcher)
        if interview.is_busy() and not resuming:
            interview.wait_until_idle()
        profile = self._link.adjusted(interview.identify())
        return interview.measure(profile, artwork.paper, artwork.code)

    def send(
        self, plotter: Plotter, plan: PlotPlan, first: int = 0, journal: Path | None = None
    ) -> list[str]:
        """The errors that the plotter reports. The journal stays if the plot does not finish."""
        self.sender = Sender(self._talk, plotter, plan, first, self._watcher)
        entry = Entry(plan.digest, plotter.paper, len(plan.steps), first, self.sender.confirms)
        with Journal(journal, entry) if journal else nullcontext() as book:
            return self.sender.send(book.record if book else None)


def unfinished(journal: Path | None, file: str) -> Entry:
    """What --resume goes on from."""
    if journal is None or not journal.exists():
        raise InputError(file, None, "there is no unfinished plot of it to resume")
    entry = read_journal(Source.open(journal))
    if not entry.confirmed:
        raise InputError(
            file,
            None,
            f"a mute device confirms nothing: it was near step {entry.next_step + 1} of "
            f"{entry.steps}; look at the sheet, and say where to go on with --start-at",
        )
    return entry


def resumed_step(entry: Entry, plan: PlotPlan, file: str) -> int:
    if entry.job != plan.digest:
        raise InputError(
            file,
            None,
            f"the journal is of another job, of {entry.steps} steps on {entry.paper} paper: "
            "resume with the same file, options and plotter",
        )
    return entry.next_step
