"""A checked program, sent to a robot one acknowledged move at a time. This is no safety system."""

import math
from collections.abc import Callable
from contextlib import closing
from typing import Any

from devices.link.port import LineSettings, SerialPort
from devices.robot_link.controller import Controller
from devices.robot_link.protocol import ONE_JOINT, SEVERAL_JOINTS
from devices.robot_link.sender import MoveSender
from maskline.robot.program import Program
from maskline.robot.steps import Step
from plotter.base.units import UNITS_MM
from plotter.collision.scene import Pose, Scene
from plotter.errors import MasklineError

AGREEMENT = 0.01  # degrees or millimetres: how far a joint may be from where it was checked


def send(
    program: Program,
    port: str,
    *,
    timeout: float = 30.0,
    on_done: Callable[[Step], None] = lambda step: None,
    **line_settings: Any,
) -> None:
    """Check the whole program, and then send it. `port` is a device or a pyserial URL.

    Each move must be acknowledged within `timeout` seconds. At any fault, STOP is sent and no more.
    The line's settings are `baud`, `parity`, `data_bits` and `stop_bits`: by default 9600 8N1.
    """
    if not 0 < timeout < math.inf:
        raise MasklineError(f"the timeout must be above 0 seconds, not {timeout:g}")
    program.check()
    with closing(SerialPort(port, LineSettings(**line_settings))) as line:
        run(program, MoveSender(line, timeout), on_done)


def run(program: Program, sender: MoveSender, on_done: Callable[[Step], None]) -> None:
    scene, steps = program.scene, program.replay()
    try:
        sender.greet(SEVERAL_JOINTS if any(step.move.others for step in steps) else ONE_JOINT)
        _confirm_start(scene, program.start, sender)
        for step in steps:
            _make_move(scene, step, sender)
            on_done(step)
    except BaseException:  # Ctrl-C too must stop the robot
        sender.stop()
        raise


def emulated_controller(scene: Scene, pose: Pose) -> Controller:
    values, limits = {}, {}
    for name in scene.driven:
        joint, scale = scene.joints[name], _line_scale(scene, name)
        values[name], limits[name] = scale * pose[name], (scale * joint.low, scale * joint.high)
    return Controller(values, limits)


def _confirm_start(scene: Scene, start: Pose, sender: MoveSender) -> None:
    """The check holds only for a robot that starts where the program does."""
    for name in scene.driven:
        try:
            _expect(scene, name, sender.where(name), start[name])
        except MasklineError as error:
            raise MasklineError(f"no move was sent; asked where {name} is, {error}") from None


def _make_move(scene: Scene, step: Step, sender: MoveSender) -> None:
    after, names = step.after, [part.joint for part in step.move.parts]
    try:
        reported = sender.move({name: after[name] * _line_scale(scene, name) for name in names})
        for name, value in zip(names, reported, strict=True):
            _expect(scene, name, value, after[name])
    except MasklineError as error:
        raise MasklineError(
            f"stopped at move {step.number} ({step.move}): {error}; no later move was sent"
        ) from None


def _expect(scene: Scene, name: str, reported: float, value: float) -> None:
    scale = _line_scale(scene, name)
    if abs(reported - value * scale) > AGREEMENT:
        found, wanted = scene.quantity(name, reported / scale), scene.quantity(name, value)
        raise MasklineError(f"the controller reports {found}, and not {wanted}")


def _line_scale(scene: Scene, joint: str) -> float:
    """The line carries degrees and millimetres, whatever the scene's unit."""
    return 1.0 if scene.joint(joint).turning else UNITS_MM[scene.unit]
