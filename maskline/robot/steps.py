"""One move from one pose: where it ends, or why it is refused."""

import math
from dataclasses import dataclass

from legacy_inputs.robots.moves import Move
from maskline.robot.contacts import Contact, joint_contact
from plotter.collision.scene import Pose, Scene
from plotter.collision.search import Method
from plotter.errors import MasklineError

_AT_THE_START = {
    "overlap": "{} already cuts through {}",
    "inside": "one of {} and {} is already inside the other",
    "touch": "{} already touches {}, and would press or rub on it",
}


@dataclass(frozen=True)
class Step:
    """A move in its place in a program."""

    number: int  # from 1
    move: Move
    before: Pose
    amount: float

    @property
    def after(self) -> dict[str, float]:
        return self.pose_at(self.amount)

    def pose_at(self, amount: float) -> dict[str, float]:
        """The pose once the joint has moved so far."""
        return {**self.before, self.move.joint: self.before[self.move.joint] + amount}


class MoveRefused(MasklineError):
    """A move that would collide, or pass a limit.

    `contact` is None where the limit comes first. `safe` is the largest amount, to 0.01° or about
    0.01 mm, by which the joint can move the same way.
    """

    def __init__(self, message: str, step: Step, contact: Contact | None, safe: float) -> None:
        super().__init__(message, step, contact, safe)
        self.step, self.contact, self.safe = step, contact, safe

    def __str__(self) -> str:
        return self.args[0]


def planned_step(scene: Scene, number: int, pose: Pose, move: Move) -> Step:
    return Step(number, move, pose, move.amount_from(pose[scene.movable(move.joint).name]))


def check_step(scene: Scene, step: Step, method: Method = "exact", place: str = "") -> None:
    """Raise `MoveRefused`, with `place` before its message, unless the whole step is clear."""
    name = step.move.joint
    joint, value = scene.joint(name), step.before[name]
    limit = joint.high if step.amount > 0 else joint.low
    is_allowed = joint.allows(value + step.amount)
    reach = step.amount if is_allowed else limit - value
    is_moving = reach * step.amount > 0
    contact = joint_contact(scene, step.before, name, reach, method) if is_moving else None
    if contact is None and is_allowed:
        return
    if contact is None:
        cause = f"{name} would pass its limit of {scene.quantity(name, limit)}"
    elif contact.kind in _AT_THE_START:
        cause = _AT_THE_START[contact.kind].format(contact.moving_part, contact.fixed_part)
    else:
        after, at = (scene.quantity(name, base + contact.amount) for base in (0, value))
        cause = f"{contact.moving_part} meets {contact.fixed_part} after {after}"
        cause += f" (at {at})" if value else ""
    safe = _rounded_short(contact.amount if contact else reach, scene.decimals(name), bool(contact))
    advice = f"the largest safe move is {scene.quantity(name, safe)}"
    if not safe:
        advice = "no move that way is safe"
    if method != "exact":
        advice = "the thesis's test cannot tell how much is safe"
    message = f"{place}move {step.number} ({step.move}) is refused: {cause}; {advice}"
    raise MoveRefused(message, step, contact, safe if method == "exact" else 0.0)


def all_clear(count: int) -> str:
    return {0: "the program is empty", 1: "the move is clear"}.get(
        count, f"all {count} moves are clear"
    )


def _rounded_short(amount: float, decimals: int, is_contact: bool) -> float:
    """A limit may be reached, but a contact may not."""
    ticks = abs(amount) * 10**decimals
    whole = math.floor(ticks - 1e-3 if is_contact else ticks + 1e-8)
    return math.copysign(max(whole, 0) / 10**decimals, amount) + 0.0
