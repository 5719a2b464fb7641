"""Stopping GRBL without losing its place, and knowing when the place has been lost."""

from itertools import pairwise

from devices.gcode.conversation import HOLD, RESET, GrblConversation, Status, Vector
from devices.gcode.plan import decimal, place_of
from devices.link.journal import PenPlace
from devices.link.plan import PlotPlan
from devices.link.port import LinkError

SAME_PLACE_MM = 0.05  # a few steps of a usual motor
BRAKING_SECONDS = 15.0
_REPORTS_TO_AN_OFFSET = 11  # an idle controller gives it in every tenth
_MOST_STEPS_UNSHOWN = 500


def located(talk: GrblConversation) -> Status:
    """A status that takes account of where the sheet's corner is."""
    for _ in range(_REPORTS_TO_AN_OFFSET):
        status = talk.sure_status()
        if talk.offset is not None:
            return status
    talk.offset = (0.0, 0.0, 0.0)
    return status


def halt(talk: GrblConversation) -> Status:
    """Hold, and reset once at rest: that empties its buffers, and keeps its position."""
    talk.port.write(HOLD)
    end = talk.port.now() + BRAKING_SECONDS
    before = talk.sure_status()
    if before.state != "Hold:0":  # a report that was on its way may be from before the hold
        before = talk.sure_status()
    while not before.is_at_rest and talk.port.now() < end:
        before = talk.sure_status()
    talk.greeting = None
    talk.port.write(RESET)
    end = talk.port.now() + talk.timeout
    while not talk.greeting and talk.port.now() < end:
        talk.listen(0.1)
    talk.greeting = talk.alarm = None
    after = talk.sure_status()
    has_stayed = after.state == "Idle" and is_same(before.machine, after.machine)
    if has_stayed and not is_same(before.work, after.work):
        # The reset has cleared a corner that G92 had set. Only now can its units be asked for.
        assumed_mm = talk.unit_mm
        talk.read_settings()
        return declare(talk, tuple(part * talk.unit_mm / assumed_mm for part in before.work))
    return after


def declare(talk: GrblConversation, place: Vector) -> Status:
    """Tell it where on the sheet the pen stands. Nothing is written to its memory."""
    words = " ".join(f"{axis}{decimal(part)}" for axis, part in zip("XYZ", place, strict=False))
    talk.order("G21")
    talk.order(f"G92 {words}")
    talk.offset = None
    return located(talk)


def corner_of(status: Status) -> tuple[float, float]:
    """The sheet's, in the machine's own coordinates."""
    x, y = (round(a - b, 3) for a, b in zip(status.machine[:2], status.work, strict=False))
    return x, y


def is_same(a: Vector, b: Vector) -> bool:
    return all(abs(one - other) <= SAME_PLACE_MM for one, other in zip(a, b, strict=False))


def has_kept_its_place(status: Status, plan: PlotPlan, first: int, left: PenPlace) -> bool:
    """Whether it believes that the pen is where this plot may have left it.

    A controller that has restarted believes that it is at its own zero, wherever it is.
    """
    if status.state == "Alarm":
        return False
    if left.pen and is_same(status.work, left.pen):
        return True
    if is_same(status.machine, (0, 0)):
        return False
    steps = plan.steps[max(first - 1, 0) : first + _MOST_STEPS_UNSHOWN]
    path = [0j] * (first == 0) + [complex(*place_of(step.text)) for step in steps]
    pen = complex(*status.work[:2])
    return any(_distance(pen, a, b) <= SAME_PLACE_MM for a, b in pairwise([path[0], *path]))


def lost_position(name: str, left: PenPlace, moves_z: bool, can_home: bool) -> LinkError:
    ways = ["put the pen back on the sheet's corner, as at the start, and add --pen-at 0,0"]
    if left.pen:
        place = ",".join(map(decimal, left.pen[: 3 if moves_z else 2]))
        ways.append(f"if nothing has moved it since it stopped, add --pen-at {place}")
    if can_home:
        ways.append("if the corner was set after homing, add --home, which sends $H")
    return LinkError(
        f"{name}: the plotter has lost its position, as it does when it restarts or raises an "
        f"alarm, so nothing is drawn. To restore it, {'; or, '.join(ways)}"
    )


def _distance(point: complex, start: complex, end: complex) -> float:
    way = end - start
    along = ((point - start) / way).real if way else 0.0
    return abs(point - start - min(max(along, 0), 1) * way)
