"""GRBL, as the link takes it: meeting the controller, and making sure of its position."""

import re
from dataclasses import replace

from devices.gcode import position
from devices.gcode.conversation import RESET, GrblConversation, Status
from devices.gcode.plan import plan_of_page
from devices.gcode.streaming import Streaming
from devices.gcode.timing import G_MM_S2
from devices.gcode.virtual import VirtualGrbl
from devices.link.dialect import Dialect, Flow, Plotter, Wishes, assumed
from devices.link.journal import PenPlace
from devices.link.plan import PlotPlan
from devices.link.port import LinkError, NoAnswer, Port
from devices.link.watcher import Watcher
from devices.machines import Profile, find_profile
from devices.machines.profile import SMALLEST_BUFFER
from plotter.errors import MasklineError, note

BOOT_SECONDS = 2.0  # an Arduino restarts when its port is opened
HOMING_SECONDS = 180.0
_FACTORY_TRAVELS = ((200, 200), (250, 250))  # which kits leave, whatever their size
# Its settings, by their numbers.
SOFT_LIMITS, HOMING, LASER = 20, 22, 32
STEPS, RATES, ACCELERATIONS, TRAVELS = (100, 101), (110, 111), (120, 121), (130, 131)


class GrblDriver:
    def __init__(self, port: Port, wishes: Wishes, watcher: Watcher) -> None:
        self._port, self._wishes, self._watcher = port, wishes, watcher
        self._talk = GrblConversation(port, wishes.timeout)
        self._settings: dict[int, float] = {}
        self._planner_moves = 16
        self._identity = "Grbl"

    def look(self) -> Plotter:
        try:
            status = self._hail()
        except LinkError:
            if not self._talk.greeting:
                raise
            return replace(assumed(find_profile("grbl")), identity=self._identity)
        if status.state not in ("Idle", "Alarm"):
            raise LinkError("a GRBL machine is there, and is drawing or on hold")
        self._clear(status)
        return self._plotter(None)

    def meet(self, paper: str | None, code: int | None, resuming: bool) -> Plotter:
        talk, status = self._talk, self._hail()
        while not status.is_at_rest or status.state.startswith("Door"):
            is_open = status.state.startswith("Door")
            self._watcher.waiting("its door is open" if is_open else "it is still moving")
            status = talk.sure_status()
        self._watcher.waiting(None)
        self._clear(status)
        return self._plotter(paper)

    def flow(self, plotter: Plotter, plan: PlotPlan, first: int, left: PenPlace | None) -> Flow:
        status, wishes = position.located(self._talk), self._wishes
        can_home = bool(self._settings.get(HOMING)) or status.state == "Alarm"
        moves_z = "Z" in plotter.profile.pen_up.upper()
        if wishes.home:
            status = self._homed()
        if wishes.pen_at is not None:
            if status.state == "Alarm":
                self._talk.order("$X")
            position.declare(self._talk, wishes.pen_at)
        elif left is not None and (first < len(plan.steps) or left.pen or status.state == "Alarm"):
            is_kept = position.has_kept_its_place(status, plan, first, left)
            if wishes.home:
                is_kept = position.is_same(position.corner_of(status), left.corner or ())
            if not is_kept:
                name = self._port.name
                raise position.lost_position(name, left, moves_z, can_home and not wishes.home)
        elif status.state == "Alarm":
            raise LinkError(
                f"{self._port.name}: the plotter is locked by an alarm, as it is until it has been "
                "homed: add --home, which sends $H; or put the pen on the sheet's corner, and add "
                "--pen-at 0,0"
            )
        elif first and left is None and position.is_same(status.machine, (0, 0)):
            note("the pen is taken to stand on the sheet's corner; if it does not, give --pen-at")
        if self._settings.get(LASER) and "M" in plotter.profile.pen_down.upper():
            note("laser mode is on, so a pen on a servo drops only while it moves: send $32=0")
        step_mm = 1 / (min(self._of(STEPS), default=0) or 20)
        return Streaming(self._talk, plotter.profile, self._planner_moves, step_mm)

    def _hail(self) -> Status:
        talk, port = self._talk, self._port
        status = talk.fresh_status(BOOT_SECONDS + talk.timeout / 2)
        if status is None and not talk.heard.lstrip().startswith(b"<"):
            port.write(RESET)  # after a limit switch, it heeds nothing else
            status = talk.fresh_status(talk.timeout / 2)
        self._identity = talk.greeting or self._identity
        if status:
            return status
        if talk.greeting or talk.heard.lstrip().startswith(b"<"):
            raise LinkError(
                f"{port.name}: {self._identity} is there, but does not report as version 1.1 does; "
                "save the drawing as .gcode, and send that with another program"
            )
        cause = "heard nothing: check the power, the cable and the baud rate"
        if talk.heard:
            cause = f"heard only {repr(talk.heard[-30:])[1:]}: check the baud rate"
        raise NoAnswer(f"{port.name}: no GRBL machine answers at {port.settings}; {cause}")

    def _clear(self, status: Status) -> None:
        """Unless it has only just started, it may hold lines, or half a line, of another's."""
        if not self._talk.greeting or status.state not in ("Idle", "Alarm"):
            position.located(self._talk)
            position.halt(self._talk)

    def _homed(self) -> Status:
        self._watcher.waiting("it is homing")
        self._talk.order("$H", HOMING_SECONDS)
        self._watcher.waiting(None)
        status = self._talk.sure_status()
        is_unset = position.is_same(position.corner_of(status), (0, 0))
        if is_unset and min(status.machine[:2]) < 0 and self._wishes.pen_at is None:
            raise LinkError(
                f"{self._port.name}: the plotter has homed, but nobody has told it where the "
                "sheet's corner is: jog the pen there and send G10 L20 P1 X0 Y0, once; or say with "
                "--pen-at where on the sheet the pen stands after homing"
            )
        return status

    def _plotter(self, paper: str | None) -> Plotter:
        """With what it says of its buffers, speeds and travel."""
        talk, profile = self._talk, self._wishes.profile or find_profile("grbl")
        talk.alarm = None
        build = "\n".join(talk.command("$I")[1])
        if (version := re.search(r"\[VER:(\d+\.\d+[a-z]?)", build)) and self._identity == "Grbl":
            self._identity = f"Grbl {version[1]}"
        if sizes := re.search(r"\[OPT:[^,\]]*,(\d{1,5}),(\d{1,7})", build):
            self._planner_moves = int(sizes[1]) + 1
            profile = replace(profile, buffer_bytes=max(int(sizes[2]), SMALLEST_BUFFER))
        self._settings = talk.read_settings()
        if rate := min(self._of(RATES), default=0):
            travel = min(rate, profile.travel_mm_min or rate)
            profile = replace(profile, travel_cm_s=travel / 600)
        if acceleration := min(self._of(ACCELERATIONS), default=0):
            profile = replace(profile, acceleration_g=acceleration / G_MM_S2)
        return replace(self._on_its_bed(profile, paper), identity=self._identity)

    def _on_its_bed(self, profile: Profile, paper: str | None) -> Plotter:
        travel = self._of(TRAVELS)
        is_set = self._settings.get(SOFT_LIMITS) or travel not in _FACTORY_TRAVELS
        if profile.bed_mm or len(travel) < 2 or min(travel) < 1 or not is_set:
            return assumed(profile, paper)
        profile = replace(profile, bed_mm=(travel[0], travel[1]))
        if paper and not profile.takes(paper):
            raise MasklineError(
                f"the plotter reports a travel of {travel[0]:g} × {travel[1]:g} mm, which is too "
                f"little for {paper} paper; if that is wrong, give bed_mm in a profile"
            )
        return assumed(profile, paper)

    def _of(self, numbers: tuple[int, ...]) -> tuple[float, ...]:
        return tuple(self._settings[number] for number in numbers if number in self._settings)


GRBL = Dialect(
    options=("home", "pen_at"),
    plan=plan_of_page,
    driver=GrblDriver,
    virtual=VirtualGrbl,
)
