"""A session on the refresh display: the light pen picks a joint, and keys jog it."""

from collections.abc import Callable
from functools import partial
from queue import SimpleQueue

import numpy as np

from legacy_inputs.robots.moves import Move
from maskline.robot.session import EditingSession
from maskline.robot.steps import planned_step
from maskline.robot.sweeps import Sweep, Timeline
from maskline.viewer import ModelViewer
from plotter.base.arrays import Floats
from plotter.collision.scene import Pose, Scene
from plotter.errors import MasklineError
from plotter.view import View

JOG_TICKS = {",": -500, ".": 500, "<": -50, ">": 50}  # in hundredths of a degree or a millimetre


class Pendant(ModelViewer):
    """Lines that are put in `typed`, from any thread, are obeyed between frames."""

    def __init__(self, session: EditingSession, view: View, up: str = "z") -> None:
        self.session = session
        super().__init__(session.path, self.scene.model(session.program.pose()), view, up=up)
        self.typed: SimpleQueue[str] = SimpleQueue()
        self.joint = self.scene.driven[0]
        self.jogged = 0.0  # from the session's pose; not yet in the program
        self._sweep: Sweep | None = None  # whose contact is shown
        self._replay: Timeline | None = None
        self._replayed_seconds = 0.0
        session.on_replay = self._start_replay
        self._bind_menu()
        self._show_session()

    @property
    def scene(self) -> Scene:
        return self.session.program.scene

    def _bind_menu(self) -> None:
        session = self.session
        self.hints = ["drag orbit", "click or J joint", ", . < > jog"]
        self.bind("l e [ ] d t z", "", lambda: None)  # the model viewer's would crowd the menu
        self.bind("j tab", "", self._next_joint)
        for name, ticks in JOG_TICKS.items():
            self.bind(name, "", partial(self.jog, ticks))
        menu: list[tuple[str, str, Callable[[], str]]] = [
            ("return", "RETURN add", self._keep_jog),
            ("x delete", "X delete", lambda: session.delete(session.position)),
            ("u ctrl-z", "U undo", session.undo),
            ("b", "B back", lambda: session.show(max(session.position - 1, 0))),
            ("n", "N next", lambda: session.show(min(session.position + 1, len(session.program)))),
            ("space", "SPACE replay", session.replay),
            ("o ctrl-s", "O save", session.save),
        ]
        for names, label, action in menu:
            self.bind(names, label, partial(self._run, action))

    def jog(self, ticks: int) -> None:
        """Each jog is checked from the session's pose, and stops short of a contact or a limit."""
        decimals, pose = self.scene.decimals(self.joint), self._pose()
        move = Move(self.joint, by=round(self.jogged + ticks / 10**decimals, decimals))
        sweep = Sweep.of(
            self.scene, planned_step(self.scene, self.session.position + 1, pose, move)
        )
        self.jogged = sweep.step.amount if sweep.refusal is None else sweep.refusal.safe
        self._replay = None
        self._show(self.scene.pose({**pose, self.joint: pose[self.joint] + self.jogged}), sweep)
        self.say(str(sweep.refusal or ""))

    def status(self) -> list[str]:
        session, quantity = self.session, partial(self.scene.quantity, self.joint)
        place = f"after move {session.position} of {len(session.program)}"
        value = quantity(self._pose()[self.joint] + self.jogged)
        jog = f"  jogged by {quantity(self.jogged)}" if self.jogged else ""
        name = session.path + ("" if session.is_saved else " (not saved)")
        return [f"{name}  {place}", f"{self.joint} at {value}{jog}"]

    def highlights(self) -> Floats:
        contact, view = self._sweep and self._sweep.contact, self.camera.view
        if not contact or view.local(np.array(contact.point))[2] >= view.distance:
            return super().highlights()
        return view.project(np.array([[contact.point] * 2]))

    def clicked(self, point: Floats) -> None:
        if (picked := self.pick(point)) is None:
            return
        solids = self.scene.solids.items()
        link = next(name for name, model in solids if picked.object_name in model.object_names)
        if carriers := self.scene.carriers[link]:
            follows = self.scene.joints[carriers[-1]].follows
            self._select(follows.leader if follows else carriers[-1])
        self.say(f"{picked.object_name} is {f'moved by {self.joint}' if carriers else 'fixed'}")

    def tick(self, seconds: float) -> None:
        super().tick(seconds)
        while self.is_open and not self.typed.empty():
            self._run(partial(self.session.obey, self.typed.get()))
        if self._replay is None:
            return
        self._replayed_seconds += min(seconds, 0.2)
        if self._replayed_seconds < self._replay.seconds:
            sweep, share = self._replay.at(self._replayed_seconds)
            self._show(sweep.pose_at(share))
            self.say(f"{sweep.step.number}  {sweep.step.move}")
        else:
            self._run(self.session.check, is_quiet=True)

    def close(self) -> None:
        self._run(self.session.quit)

    def _run(self, command: Callable[[], str], is_quiet: bool = False) -> None:
        self._replay = None
        try:
            answer = command()
        except MasklineError as error:
            answer = str(error)
        self.is_open = self.session.is_open
        self._show_session()
        self.say("" if "\n" in answer else answer)
        if self.is_open and not is_quiet:
            self.announce(answer)

    def _keep_jog(self) -> str:
        if not self.jogged:
            raise MasklineError("jog a joint first, with , or .")
        return self.session.insert(self.session.position + 1, Move(self.joint, by=self.jogged))

    def _start_replay(self, sweeps: list[Sweep]) -> None:
        self._replay, self._replayed_seconds = Timeline(self.scene, sweeps), 0.0

    def _next_joint(self) -> None:
        names = self.scene.driven
        self._select(names[(names.index(self.joint) + 1) % len(names)])

    def _select(self, joint: str) -> None:
        if joint != self.joint:
            self.joint, self.jogged = joint, 0.0
            self._show(self._pose())

    def _pose(self) -> Pose:
        return self.session.program.pose(self.session.position)

    def _show_session(self) -> None:
        refused, self.jogged = self.session.refused, 0.0
        if self.joint not in self.scene.driven:  # the scene was read again
            self.joint = self.scene.driven[0]
        self._show(refused.pose_at(1) if refused else self._pose(), refused)

    def _show(self, pose: Pose, sweep: Sweep | None = None) -> None:
        self._sweep = sweep
        self.set_model(self.scene.model(pose))
