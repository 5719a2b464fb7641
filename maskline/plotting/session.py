"""One plot: reach the plotter, meet it in its own dialect, and send a plan under a journal."""

from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from devices.link.dialect import Dialect, Plotter, Wishes, assumed
from devices.link.direct import DirectPort
from devices.link.journal import Journal, JournalEntry, PenPlace, read_journal
from devices.link.plan import PlotPlan
from devices.link.port import LineSettings, Port, SerialPort
from devices.link.sender import Sender
from devices.link.virtual import Faults
from devices.link.watcher import Watcher
from devices.machines import Profile, find_profile
from devices.machines.dialects import DIALECTS, dialect_of
from legacy_inputs.source import Source
from maskline.plotting.artwork import Artwork
from plotter.errors import InputError, MasklineError

VIRTUAL = "virtual"


@dataclass(frozen=True)
class PlotterLink:
    """How to reach the plotter, and what the user has said of it."""

    port: str
    settings: LineSettings
    wishes: Wishes

    @classmethod
    def to(
        cls, port: str, plotter: str | None = None, line: dict | None = None, **wished: Any
    ) -> "PlotterLink":
        """`line` has the fields of `LineSettings`, and `wished` those of `Wishes`."""
        wishes = Wishes(**wished)
        profile = find_profile(plotter or ("generic" if wishes.mute else None))
        own = dialect_of(profile).options
        for name in ("handshake", "mute", "home", "pen_at"):
            if getattr(wishes, name) and name not in own:
                raise MasklineError(
                    f"--{name.replace('_', '-')} is not for a plotter that takes "
                    f"{DIALECTS[profile.dialect].title}; --plotter names the model"
                )
        if port == VIRTUAL and "pen_at" in own and wishes.pen_at is None:
            wished["pen_at"] = (0.0, 0.0)  # it is new each time
        if plotter or wishes.mute:
            wishes = Wishes(wishes.applied_to(profile), **wished)
        given = {name: value for name, value in (line or {}).items() if value is not None}
        return cls(port, LineSettings(**{"baud": profile.baud, **given}), wishes)

    @property
    def likely(self) -> Profile:
        """The model that was named, or else the usual one."""
        return self.wishes.profile or self.wishes.applied_to(find_profile())

    @property
    def dialect(self) -> Dialect:
        return dialect_of(self.likely)

    @property
    def port_flow(self) -> str | None:
        return self.dialect.port_flow(self.likely) if self.wishes.profile else None

    def open(self, paper: str | None = None, code: int | None = None) -> Port:
        """A virtual plotter is loaded with the paper that the plot asks for."""
        if self.port != VIRTUAL:
            return SerialPort(self.port, self.settings, self.port_flow)
        profile = self.wishes.profile or find_profile()
        paper = assumed(profile, paper, code).paper
        machine = self.dialect.virtual(profile, paper, self.settings.byte_seconds, Faults())
        return DirectPort(machine, self.settings, self.port_flow)


class PlotSession:
    def __init__(self, link: PlotterLink, port: Port, watcher: Watcher) -> None:
        self._port, self._watcher, self._timeout = port, watcher, link.wishes.timeout
        self._driver = link.dialect.driver(port, link.wishes, watcher)
        self.sender: Sender | None = None

    def meet(self, artwork: Artwork, resuming: bool = False) -> Plotter:
        return self._driver.meet(artwork.paper, artwork.code, resuming)

    def send(
        self,
        plotter: Plotter,
        plan: PlotPlan,
        first: int = 0,
        journal: Path | None = None,
        left: PenPlace | None = None,
    ) -> list[str]:
        """The errors that the plotter reports. The journal stays if the plot does not finish."""
        flow = self._driver.flow(plotter, plan, first, left)
        self.sender = Sender(self._port, flow, plan, first, self._watcher, self._timeout)
        entry = JournalEntry(plan.digest, plotter.paper, len(plan.steps), first, flow.confirms)
        with Journal(journal, entry) if journal else nullcontext() as book:
            return self.sender.send(book.record if book else None)


def unfinished(journal: Path | None, file: str) -> JournalEntry:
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
