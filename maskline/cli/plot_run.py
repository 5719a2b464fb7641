"""The course of `maskline plot`, and what it says on the way."""

import re
import signal
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from devices.hpgl.identification import Plotter, assumed
from devices.hpgl.plan import PlotPlan
from devices.hpgl.profiles import find_profile
from devices.link.direct import DirectPort
from devices.link.journal import journal_path
from devices.link.port import Port
from maskline.cli.plot_watcher import TerminalWatcher
from maskline.cli.terminal import duration, note, print_json
from maskline.plotting.artwork import Artwork
from maskline.plotting.session import VIRTUAL, Link, Session, resumed_step, unfinished
from maskline.plotting.sheets import drawn_by, save_sheet
from maskline.saving import checked_outputs
from plotter.drawing import Drawing
from plotter.errors import MasklineError


@dataclass(frozen=True)
class PlotRun:
    link: Link
    path: str
    dry_run: bool
    outline: bool
    resume: bool
    start_at: str | None
    journal: str | None
    no_prompts: bool
    paths: tuple[str, ...]
    as_json: bool

    @classmethod
    def option_names(cls) -> list[str]:
        return [field.name for field in fields(cls)[1:]]

    def __post_init__(self) -> None:
        if not self.link.port and not self.dry_run:
            raise click.UsageError(
                "give --port: `maskline ports` lists them, and --port virtual needs no plotter"
            )
        if self.resume + self.outline + (self.start_at is not None) > 1:
            raise click.UsageError("give only one of --resume, --start-at and --outline")
        if self.start_at is not None and not re.fullmatch(r"\d{1,12}(\.?\d*%)?", self.start_at):
            raise click.UsageError("--start-at takes a step such as 1200, or a share such as 40%")
        if "-" in checked_outputs(self.paths) and self.as_json:
            raise click.UsageError("--json needs standard output for itself: write to a file")

    def carry_out(self, artwork: Artwork) -> None:
        if self.resume:
            unfinished(self._journal, self.path)
        if not self.link.port:
            profile = self.link.named or self.link.adjusted(find_profile())
            plotter = assumed(profile, artwork.paper, artwork.code)
            self._conclude(plotter, *self._prepare(artwork, plotter))
            return
        is_real = self.link.port != VIRTUAL
        watcher = TerminalWatcher(is_real and not self.no_prompts, is_real)
        with closing(self.link.open(artwork.paper)) as port, closing(watcher):
            session = Session(self.link, port, watcher)
            plotter = session.meet(artwork, self.resume or self.start_at is not None)
            plan, first = self._prepare(artwork, plotter)
            began, errors = port.now(), []
            if not self.dry_run:
                with stopped_by_signals(), self._telling_how_to_go_on(session, plan, watcher):
                    errors = session.send(plotter, plan, first, self._journal_to_keep())
        self._conclude(plotter, plan, first, port, None if self.dry_run else began)
        if errors:
            raise MasklineError(f"the plot has ended, but {'; '.join(errors)}")

    @property
    def _journal(self) -> Path | None:
        if self.journal:
            return Path(self.journal)
        if self.link.port == VIRTUAL:  # its sheet does not outlive the command
            return None
        return journal_path(self.path, self.link.port, self.resume)

    def _journal_to_keep(self) -> Path | None:
        journal = None if self.outline else self._journal
        if journal and journal.exists() and not self.resume and self.start_at is None:
            with suppress(MasklineError):
                step = unfinished(journal, self.path).next_step + 1
                note(f"starting afresh; the unfinished plot would go on with --start-at {step}")
        return journal

    def _prepare(self, artwork: Artwork, plotter: Plotter) -> tuple[PlotPlan, int]:
        plan = artwork.plan(plotter, note)
        first = self._first_step(plan)
        if self.outline:
            plan = plan.outline()
        if not self.as_json:
            self._echo(_plan(self._report(plotter, plan, first)))
        return plan, first

    def _first_step(self, plan: PlotPlan) -> int:
        if self.resume:
            return resumed_step(unfinished(self._journal, self.path), plan, self.path)
        given, count = self.start_at or "1", len(plan.steps)
        step = int(float(given[:-1]) / 100 * count) if given.endswith("%") else int(given) - 1
        if not 0 <= step < count:
            raise click.UsageError(f"--start-at must be from 1 to {count}, or under 100%")
        return step

    @contextmanager
    def _telling_how_to_go_on(
        self, session: Session, plan: PlotPlan, watcher: TerminalWatcher
    ) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, MasklineError) as error:
            sender = session.sender
            if self.outline or not self._journal or not sender or not sender.has_begun:
                raise
            place = f"step {min(sender.confirmed + 1, len(plan.steps))} of {len(plan.steps)}"
            if sender.confirms:
                advice = f"stopped at {place}: leave the sheet in place, and add --resume to go on"
            else:
                advice = f"stopped near {place}: look at the sheet, and go on with --start-at"
            if isinstance(error, MasklineError):
                raise MasklineError(f"{error}; {advice}") from None
            watcher.note(advice)
            raise

    def _conclude(
        self,
        plotter: Plotter,
        plan: PlotPlan,
        first: int,
        port: Port | None = None,
        began: float | None = None,
    ) -> None:
        report = self._report(plotter, plan, first)
        sheet: Drawing | None = None
        if port and began is not None:
            report["elapsed_seconds"] = port.now() - began
            if isinstance(port, DirectPort):
                sheet = port.plotter.sheet()
        if self.paths:
            sheet = sheet or drawn_by(plan, first, plotter.paper)
            save_sheet(sheet, plan.as_file(first), self.paths)
        if self.as_json:
            print_json(report)
            return
        if "elapsed_seconds" in report:
            clock = ", by the virtual plotter's clock" if isinstance(port, DirectPort) else ""
            verb = "finished" if plotter.profile.answers else "sent"
            self._echo(f"{verb} in {duration(report['elapsed_seconds'])}{clock}")
        if self.paths:
            self._echo(f"wrote {', '.join(self.paths)}")

    def _report(self, plotter: Plotter, plan: PlotPlan, first: int) -> dict[str, Any]:
        profile = plotter.profile
        left, bottom, right, top = (side / profile.units_per_mm for side in plan.box)
        return {
            "plotter": profile.name,
            "title": profile.title,
            "paper": plotter.paper,
            "buffer_bytes": profile.buffer_bytes,
            "size_mm": [right - left, top - bottom],
            "pens": plan.pens,
            "steps": len(plan.steps),
            "first_step": first + 1,
            "plot_seconds": plan.seconds(self.link.settings.byte_seconds, first),
        }

    def _echo(self, line: str) -> None:
        click.echo(line, err="-" in checked_outputs(self.paths))


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    """A closed terminal, or a request to end, is taken as Ctrl-C."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, n)]
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # nohup
    before = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _plan(report: dict[str, Any]) -> str:
    width, height = report["size_mm"]
    pens = ", ".join(map(str, report["pens"]))
    with_pens = f"pen{'s' * (len(report['pens']) > 1)} {pens}" if pens else "no pen"
    start = f" from step {report['first_step']:,}" if report["first_step"] > 1 else ""
    return (
        f"{report['title']}, {report['paper']} paper: {width:.0f} × {height:.0f} mm, {with_pens}, "
        f"{report['steps']:,} steps, about {duration(report['plot_seconds'])}{start}"
    )
