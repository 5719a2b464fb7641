"""The robot commands for the serial line."""

import threading
from contextlib import nullcontext, suppress
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from maskline.cli.link_options import line_settings_options
from maskline.cli.options import NUMBER, json_option
from maskline.cli.robot.options import (
    SceneFile,
    pose_of,
    pose_option,
    program_argument,
    scene_options,
)
from maskline.cli.terminal import print_json, say

if TYPE_CHECKING:
    from devices.link.port import LineSettings
    from maskline.robot.steps import Step


@click.command()
@scene_options
@program_argument
@click.option("--port", metavar="PORT", help="Such as /dev/ttyUSB0, COM3 or a pyserial URL.")
@click.option("--emulate", is_flag=True, help="Send to an emulated controller, in place of a port.")
@line_settings_options
@click.option(
    "--timeout",
    type=NUMBER,
    default=30.0,
    metavar="SECONDS",
    help="How long one move may take.  [default: 30]",
)
@json_option
def send(
    scene: SceneFile,
    path: str,
    port: str | None,
    emulate: bool,
    settings: "LineSettings",
    timeout: float,
    as_json: bool,
) -> None:
    """Check a program, and send it to a robot move by move.

    This is no safety system: it knows only the scene that it is given.

    \b
    Example:
      maskline robot send cell.scene pick.moves --emulate
      maskline robot send cell.scene pick.moves --port /dev/ttyUSB0
    """
    from devices.robot_link.emulation import on_a_cable
    from maskline.robot import sending

    def done(step: "Step") -> None:
        click.echo(f"{step.number:3}  {step.move}: done", err=as_json)

    if emulate == (port is not None):
        raise click.UsageError("give either --port PORT or --emulate")
    program = scene.program(path)
    controller = sending.emulated_controller(program.scene, program.start)
    with on_a_cable(controller.receive) if port is None else nullcontext(port) as name:
        sending.send(program, name, timeout=timeout, on_done=done, **asdict(settings))
    if as_json:
        print_json({"moves": len(program), "pose": program.pose()})


@click.command()
@scene_options
@pose_option
def emulate(scene: SceneFile, pose: tuple[tuple[str, float], ...]) -> None:
    """Play a robot's controller, until Ctrl-C.

    It prints the name of its port.

    \b
    Example:
      maskline robot emulate cell.scene
    """
    from devices.robot_link.emulation import on_a_cable
    from maskline.robot.sending import emulated_controller

    loaded = scene.load()
    controller = emulated_controller(loaded, loaded.allowed_pose(pose_of(pose)))

    def receive(data: bytes) -> bytes:
        answers = controller.receive(data)
        while controller.moves:
            say("{} moved to {:g}".format(*controller.moves.pop(0)))
        return answers

    with on_a_cable(receive) as name, suppress(KeyboardInterrupt):
        click.echo(name)
        threading.Event().wait()


COMMANDS = (send, emulate)
