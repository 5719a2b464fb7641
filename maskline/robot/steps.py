"""One move from one pose: where it ends, or why it is refused."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from legacy_inputs.robots.moves import Move
from maskline.robot.contacts import Contact, contacts_at_the_start, move_contact
from plotter.collision.scene import Pose, Scene
from plotter.collision.search import Method
from plotter.errors import MasklineError

_AT_THE_START = {
    "overlap": "{} already cuts through {}",
    "inside": "one of {} and {} is already inside the other",
    "touch": "{} already touches {}, and would press or rub on it",
    "near": "{} is already within the clearance of {}",
}
_ON_THE_WAY = {
    "near": "{} comes within the clearance of {}",
    "unproved": "{} runs so close to {} that no more can be proved clear",
}


@dataclass(frozen=True)
class Step:
    """A move in its place in a program."""

    number: int  # from 1
    move: Move
    before: Pose
    amounts: Mapping[str, float]  # of each joint that the move names, and of their followers

    @property
    def amount(self) -> float:
        """Of the first joint."""
        return self.amounts[self.move.joint]

    @property
    def after(self) -> dict[str, float]:
        return self.part_way(1.0)

    def part_way(self, share: float) -> dict[str, float]:
        """The pose once this share of the move is done."""
        moved = {name: self.before[name] + share * by for name, by in self.amounts.items()}
        return {**self.before, **moved}


class MoveRefused(MasklineError):
    """A move that would collide, or pass a limit, once `share` of it is done.

    `contact` is None where the limit comes first. `safe_move` is the longest move the same way that
    is clear, to 0.01° or about 0.01 mm, and `safe` is the amount of its first joint. If the move
    cannot even begin, `at_start` has all the contacts that would hold the robot there.
    """

    def __init__(
        self,
        message: str,
        step: Step,
        contact: Contact | None,
        safe_move: Move | None = None,
        share: float = 0.0,
        at_start: Sequence[Contact] = (),
    ) -> None:
        super().__init__(message, step, contact, safe_move, share, at_start)
        self.step, self.contact, self.safe_move = step, contact, safe_move
        self.share, self.at_start = share, tuple(at_start)
        self.safe = (safe_move and safe_move.by) or 0.0

    def __str__(self) -> str:
        return self.args[0]


def planned_step(scene: Scene, number: int, pose: Pose, move: Move) -> Step:
    named = {p.joint: p.amount_from(pose[scene.movable(p.joint).name]) for p in move.parts}
    return Step(number, move, pose, scene.with_followers(named))


def check_step(scene: Scene, step: Step, method: Method = "exact", place: str = "") -> None:
    """Raise `MoveRefused`, with `place` before its message, unless the whole step is clear."""
    share, limited, contact = _first_stop(scene, step, method)
    if contact is None and limited is None:
        return
    at_start, safe_move = [], None
    if contact is None:
        cause = _limit_passed(scene, step, str(limited))
    elif contact.kind in _AT_THE_START and not share:
        moving = {name: amount for name, amount in step.amounts.items() if amount}
        others = contacts_at_the_start(scene, step.before, moving)
        at_start = [contact, *(other for other in others if _links(other) != _links(contact))]
        cause = "; ".join(map(describe_start, at_start))
    else:
        words = _ON_THE_WAY.get(contact.kind, "{} meets {}")
        cause = (
            f"{words.format(contact.moving_part, contact.fixed_part)} {_when(scene, step, share)}"
        )
    if method != "exact":
        advice = "the thesis's test cannot tell how much is safe"
    elif safe_move := _safe_move(scene, step, share, contact):
        advice = f"the largest safe move is {_spelt(scene, safe_move)}"
    else:
        advice = "no move that way is safe"
    if at_start:
        advice += f"; {how_to_accept(at_start)}"
    elif contact and any(_links(contact) == set(pair) for pair in scene.neighbours):
        advice += f"; {how_to_accept([contact])}"
    message = f"{place}move {step.number} ({step.move}) is refused: {cause}; {advice}"
    raise MoveRefused(message, step, contact, safe_move, share, at_start)


def describe_start(contact: Contact) -> str:
    return _AT_THE_START[contact.kind].format(contact.moving_part, contact.fixed_part)


def how_to_accept(contacts: Sequence[Contact]) -> str:
    options = (shlex.join(["--ignore", str(c.moving_link), str(c.fixed_link)]) for c in contacts)
    return f"if they are meant to touch, add {' '.join(options)}"


def all_clear(count: int) -> str:
    return {0: "the program is empty", 1: "the move is clear"}.get(
        count, f"all {count} moves are clear"
    )


def _first_stop(
    scene: Scene, step: Step, method: Method = "exact"
) -> tuple[float, str | None, Contact | None]:
    """The share at which it stops; the joint that would pass a limit; any contact before that."""
    share, limited = 1.0, None
    for name, amount in step.amounts.items():
        joint, value = scene.joints[name], step.before[name]
        if amount and not joint.allows(value + amount):
            reach = max(((joint.high if amount > 0 else joint.low) - value) / amount, 0.0)
            if limited is None or reach < share:
                share, limited = min(reach, 1.0), name
    amounts = {name: share * amount for name, amount in step.amounts.items() if share * amount}
    found = move_contact(scene, step.before, amounts, method) if amounts else None
    if found is None:
        return share, limited, None
    share *= found.amount
    return share, limited, replace(found, amount=share * step.amount + 0.0)


def _links(contact: Contact) -> frozenset[str | None]:
    return frozenset((contact.moving_link, contact.fixed_link))


def _limit_passed(scene: Scene, step: Step, name: str) -> str:
    joint = scene.joints[name]
    limit = scene.quantity(name, joint.high if step.amounts[name] > 0 else joint.low)
    follows = f", which follows {joint.follows.leader}," if joint.follows else ""
    return f"{name}{follows} would pass its limit of {limit}"


def _when(scene: Scene, step: Step, share: float) -> str:
    pose, name = step.part_way(share), step.move.joint
    if step.move.others:
        values = (f"{p.joint} at {scene.quantity(p.joint, pose[p.joint])}" for p in step.move.parts)
        return f"after {100 * share:.4g} % of the way ({', '.join(values)})"
    after = f"after {scene.quantity(name, share * step.amount)}"
    return f"{after} (at {scene.quantity(name, pose[name])})" if step.before[name] else after


def _spelt(scene: Scene, move: Move) -> str:
    return str(move) if move.others else scene.quantity(move.joint, move.by or 0.0)


def _safe_move(scene: Scene, step: Step, share: float, contact: Contact | None) -> Move | None:
    """Rounding takes several joints off their line, so such a move is checked, and cut shorter."""
    names = [part.joint for part in step.move.parts]
    ticks = max(abs(step.amounts[name]) * 10 ** scene.decimals(name) for name in names)
    if contact and contact.kind == "unproved":
        share *= 0.9  # so that a second proof does not run out where the first did
    for back in (0, *(2**power for power in range(40))):
        shorter = max(share - back / (ticks or 1.0), 0.0)
        amounts = {
            name: _rounded_short(shorter * step.amounts[name], scene.decimals(name), bool(contact))
            for name in names
        }
        if not any(amounts.values()):
            break
        move = Move.together([Move(name, by=amount) for name, amount in amounts.items()])
        trial = planned_step(scene, step.number, step.before, move)
        if not move.others or _first_stop(scene, trial)[1:] == (None, None):
            return move
    return None


def _rounded_short(amount: float, decimals: int, is_contact: bool) -> float:
    """A limit may be reached, but a contact may not."""
    ticks = abs(amount) * 10**decimals
    whole = math.floor(ticks - 1e-3 if is_contact else ticks + 1e-8)
    return math.copysign(max(whole, 0) / 10**decimals, amount) + 0.0
