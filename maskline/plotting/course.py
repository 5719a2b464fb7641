"""The course of a plot: read, meet the plotter, plan, send under a journal, and report."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import product
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any

from devices.files import check_not_an_input, check_writable
from devices.hpgl.plan import SLOWEST_CM_S
from devices.link.dialect import Plotter, assumed
from devices.link.direct import DirectPort
from devices.link.journal import JournalEntry, journal_path
from devices.link.plan import PlotPlan, Speeds
from devices.link.port import Port
from devices.link.stalls import note_lacking_pens
from devices.link.transcript import LoggedPort
from devices.machines.dialects import DIALECTS
from devices.paper import Layout
from devices.targets import Targets
from devices.writers import DRAWN
from legacy_inputs.inputs import remembering_inputs
from legacy_inputs.source import FilePath
from maskline.plotting.artwork import Artwork, HpglArtwork
from maskline.plotting.callbacks import Callbacks, Stopped
from maskline.plotting.intake import Intake, identity_of
from maskline.plotting.keywords import check_keywords
from maskline.plotting.reports import PlotProgress, PlotReport
from maskline.plotting.session import VIRTUAL, PlotSession, PlotterLink, unfinished
from maskline.saving import write_drawing
from plotter.drawing import Drawing
from plotter.errors import InputError, MasklineError, note
from plotter.model import Model
from plotter.view import View


def plot(
    drawing_or_path: Drawing | Model | FilePath | None,
    port: FilePath | None,
    plotter: FilePath | None = None,
    resume: bool = False,
    *,
    progress: Callable[[PlotProgress], object] | None = None,
    stop: Event | None = None,
    change_pen: Callable[[int, int], object] | None = None,
    on_start: Callable[[PlotReport], object] | None = None,
    layout: Layout | None = None,
    order: str | None = None,
    speed_cm_s: float | None = None,
    pen_speeds_cm_s: Mapping[int, float] | None = None,
    page: int | None = None,
    clip: bool = False,
    test_sheet: bool = False,
    dry_run: bool = False,
    outline: bool = False,
    start_at: int | str | None = None,
    journal: FilePath | None = None,
    log: FilePath | None = None,
    save_as: FilePath | Iterable[FilePath] = (),
    baud: int | None = None,
    parity: str | None = None,
    data_bits: int | None = None,
    stop_bits: int | None = None,
    handshake: str | None = None,
    mute: bool = False,
    home: bool = False,
    pen_at: Sequence[float] | None = None,
    timeout: float = 3.0,
    format: str | None = None,
    tolerance: float | None = None,
    view: View | None = None,
    draw: Callable[[Model, Layout], Drawing] | None = None,
    **settings: Any,
) -> PlotReport:
    """Plot a drawing, a model or a file of either, and return when the pen is put away.

    `port` is such as "/dev/ttyUSB0", "COM3" or "virtual"; a dry run needs none. The plotter is
    asked for its model and paper, unless `plotter` names a profile.

    `on_start` gets the report before the pen moves, and `progress` hears of each advance. Setting
    `stop` lifts the pen and returns a report that is not `finished`; any exception lifts it too.
    The same call with `resume=True` then goes on. `change_pen(pen, stall)` is to return once that
    pen is in that stall; without it, pens that the plotter lacks share its stalls, with a note.

    A model is drawn from `view` with the `settings` of `maskline.draw`, or by `draw(model,
    layout)`, once the paper is known. The other keywords are the options of `maskline plot`.
    """
    check_keywords(plot, locals())
    layout = layout or Layout()
    if (drawing_or_path is None) != test_sheet:
        raise MasklineError("give either a file to plot, or --test-sheet")
    if not port and not dry_run:
        raise MasklineError(
            "give --port: `maskline ports` lists them, and --port virtual needs no plotter"
        )
    if resume + outline + (start_at is not None) > 1:
        raise MasklineError("give only one of --resume, --start-at and --outline")
    if start_at is not None and not re.fullmatch(r"\d{1,12}(\.?\d*%)?", str(start_at)):
        raise MasklineError("--start-at takes a step such as 1200, or a share such as 40%")
    if plotter and layout.plotter and str(plotter) != layout.plotter:
        raise MasklineError(f"the plotter is {plotter}, but the layout's is {layout.plotter}")
    speeds = Speeds(speed_cm_s, dict(pen_speeds_cm_s or {}))
    # The file is read before the port is opened, so that a bad one disturbs no plotter.
    intake = Intake(layout, order, speeds, page, clip, format, tolerance, view, draw, settings)
    with remembering_inputs():
        link = PlotterLink.to(
            str(port or ""),
            str(plotter) if plotter else layout.plotter,
            {"baud": baud, "parity": parity, "data_bits": data_bits, "stop_bits": stop_bits},
            timeout=timeout,
            handshake=handshake,
            mute=mute,
            home=home,
            pen_at=None if pen_at is None else tuple(map(float, pen_at)),
        )
        artwork = intake.artwork_of(drawing_or_path)
        paths = [save_as] if isinstance(save_as, str | PathLike) else save_as
        targets = Targets.checked(paths, *DRAWN)
        for path in (*targets.writers, *([log] if log else ())):
            check_writable(path)
            check_not_an_input(path)
    name, identity = identity_of(drawing_or_path)
    if journal is None and link.port != VIRTUAL:  # whose sheet does not outlive the call
        journal = journal_path(identity, link.port, resume)
    if log and (str(log) == "-" or Path(log).resolve() in _resolved(journal, *targets.writers)):
        raise MasklineError(f"{log}: the log needs a file of its own")
    if log and not port:
        note("--log has no effect without --port, since nothing is said: leave it out")
    course = _Course(
        link,
        name,
        Callbacks(progress, change_pen, stop),
        on_start,
        Path(journal) if journal and not outline else None,
        Path(log) if log else None,
        targets,
        resume,
        None if start_at is None else str(start_at),
        dry_run,
        outline,
    )
    return course.follow(artwork)


def _resolved(*paths: FilePath | None) -> list[Path]:
    return [Path(path).resolve() for path in paths if path]


@dataclass(frozen=True)
class _Course:
    link: PlotterLink
    name: str
    callbacks: Callbacks
    on_start: Callable[[PlotReport], object] | None
    journal: Path | None
    log: Path | None
    targets: Targets
    resume: bool
    start_at: str | None
    dry_run: bool
    outline: bool

    def follow(self, artwork: Artwork) -> PlotReport:
        entry = unfinished(self.journal, self.name) if self.resume else None
        if not self.link.port:
            plotter = assumed(self.link.likely, artwork.paper, artwork.code)
            plan, report = self._planned(artwork, plotter, entry)
            self._save(plan, report, None)
            return report
        errors: list[str] = []
        bare = self.link.open(artwork.paper, artwork.code)
        if isinstance(bare, DirectPort) and self.link.port == VIRTUAL:
            self.callbacks.virtual = bare.plotter
        with closing(LoggedPort(bare, self.log) if self.log else bare) as port:
            session = PlotSession(self.link, port, self.callbacks)
            plotter = session.meet(artwork, self.resume or self.start_at is not None)
            plan, report = self._planned(artwork, plotter, entry)
            if not self.dry_run:
                began = port.now()
                report, errors = self._sent(session, plotter, plan, report, entry)
                report = replace(report, elapsed_seconds=port.now() - began)
        self._save(plan, report, None if self.dry_run else bare)
        if errors:
            raise MasklineError(f"the plot has ended, but {'; '.join(errors)}")
        return report

    def _planned(
        self, artwork: Artwork, plotter: Plotter, entry: JournalEntry | None
    ) -> tuple[PlotPlan, PlotReport]:
        plan = self._plan_of(entry, artwork, plotter) if entry else artwork.plan(plotter)
        first, profile = entry.next_step if entry else self._first_step(plan), plotter.profile
        _note_idle_speeds(artwork.speeds, plan)
        if self.outline:
            plan, first = plan.outline(), 0
        is_unattended = not (self.callbacks.on_pen or self.callbacks.virtual or self.dry_run)
        if is_unattended or (profile.dialect == "hpgl" and "hpgl" in self.targets.formats):
            advice = "only a plot that stops to ask for pens can keep them apart"
            note_lacking_pens(plan.pens, profile.pens, profile.title, advice)
        left, bottom, right, top = (side / profile.units_per_mm for side in plan.box)
        report = PlotReport(
            plotter=profile.name,
            title=profile.title,
            paper=plotter.paper,
            buffer_bytes=profile.buffer_bytes,
            size_mm=(right - left, top - bottom),
            pens=tuple(plan.pens),
            stalls=profile.pens,
            steps=len(plan.steps),
            first_step=first + 1,
            plot_seconds=plan.seconds(self.link.settings.byte_seconds, first),
            confirms=profile.answers,
        )
        self.callbacks.expect(report.steps)
        if self.on_start:
            self.on_start(report)
        return plan, report

    def _plan_of(self, entry: JournalEntry, artwork: Artwork, plotter: Plotter) -> PlotPlan:
        """A plot goes on as it was begun, though that was with the sheet taken as centred, or
        with less of an HP-GL file understood. The digest shows which.
        """
        centred = replace(plotter, profile=replace(plotter.profile, centres_sheets=True))
        readings = [artwork]
        readings += [replace(artwork, narrowly=True)] if isinstance(artwork, HpglArtwork) else []
        failures: list[MasklineError] = []
        for reading, placing in product(readings, (plotter, centred)):
            try:
                with warnings.catch_warnings(record=True, action="always") as notes:
                    plan = reading.plan(placing)
            except MasklineError as error:
                failures.append(error)
                continue
            if plan.digest != entry.job:
                continue
            for one in notes:
                warnings.warn(one.message, stacklevel=1)
            if reading is not artwork:
                note(
                    f"{self.name}: an earlier maskline began this plot, and read the file less "
                    "fully; the sheet is finished as it was begun, so plot it anew to have it all"
                )
            return plan
        if len(failures) == 2 * len(readings):
            raise failures[0]
        raise InputError(
            self.name,
            None,
            f"the journal is of another job, of {entry.steps} steps on {entry.paper} paper: "
            "resume with the same file, options and plotter, or look at the sheet and give "
            f"--start-at, near {entry.next_step / max(entry.steps, 1):.0%}",
        )

    def _first_step(self, plan: PlotPlan) -> int:
        given, count = self.start_at or "1", len(plan.steps)
        step = int(float(given[:-1]) / 100 * count) if given.endswith("%") else int(given) - 1
        if not 0 <= step < count:
            raise MasklineError(f"--start-at must be from 1 to {count}, or under 100%")
        return step

    def _sent(
        self,
        session: PlotSession,
        plotter: Plotter,
        plan: PlotPlan,
        report: PlotReport,
        entry: JournalEntry | None,
    ) -> tuple[PlotReport, list[str]]:
        """With the errors that the plotter reports. Whatever stops it is told how to go on."""
        if not self.resume and self.start_at is None:
            with suppress(MasklineError):
                step = unfinished(self.journal, self.name).next_step + 1
                note(f"starting afresh; the unfinished plot would go on with --start-at {step}")
        left = entry.place if entry else None
        try:
            errors = session.send(plotter, plan, report.first_step - 1, self.journal, left)
        except (KeyboardInterrupt, MasklineError) as error:
            sender = session.sender
            step = min(sender.confirmed + 1, report.steps) if sender else report.first_step
            if isinstance(error, Stopped):
                return replace(report, next_step=step), []
            if not self.journal or not sender or not sender.has_begun:
                raise
            place = f"step {step} of {report.steps}"
            if sender.confirms:
                advice = f"stopped at {place}: leave the sheet in place, and add --resume to go on"
            else:
                advice = f"stopped near {place}: look at the sheet, and go on with --start-at"
            if isinstance(error, MasklineError):
                raise MasklineError(f"{error}; {advice}") from None
            error.add_note(advice)
            raise
        return replace(report, finished=True), errors

    def _save(self, plan: PlotPlan, report: PlotReport, port: Port | None) -> None:
        if not self.targets:
            return
        first = report.first_step - 1
        sheet = port.plotter.sheet() if isinstance(port, DirectPort) else None
        own = {DIALECTS[plan.profile.dialect].format: plan.as_file(first)}
        write_drawing(sheet or plan.sheet(first, report.paper), self.targets, ready=own)


def _note_idle_speeds(speeds: Speeds, plan: PlotPlan) -> None:
    profile = plan.profile
    for pen in sorted(speeds.by_pen.keys() - plan.pens):
        note(f"--pen-speed has no effect for pen {pen}, which draws nothing: leave it out")
    is_hpgl = profile.dialect == "hpgl"
    least, most = (SLOWEST_CM_S, profile.speed_cm_s) if is_hpgl else (1 / 600, profile.travel_cm_s)
    for speed in sorted(filter(None, {speeds.of(pen) for pen in plan.pens})):
        if not least <= speed <= most:
            note(
                f"the {profile.title} draws at {min(max(speed, least), most):g} cm/s, the nearest "
                f"that it has to {speed:g}; speeds are in centimetres a second"
            )
