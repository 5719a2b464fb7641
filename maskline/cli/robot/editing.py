"""The robot commands that change a program. One that is refused leaves the file as it was."""

import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from maskline.cli.robot.options import (
    MoveCommand,
    SceneFile,
    move_options,
    program_argument,
    scene_options,
)
from maskline.cli.terminal import note
from maskline.cli.view_options import ViewChoice, view_options
from plotter.errors import MasklineError

if TYPE_CHECKING:
    from maskline.robot import Move, Program
    from maskline.robot.session import EditingSession

PROMPT = "robot> "

number_argument = click.argument("number", metavar="N", type=int)


@click.command(cls=MoveCommand)
@scene_options
@program_argument
@move_options
def add(scene: SceneFile, path: str, move: "Move") -> None:
    """Add a move at the end of a program, which is made if need be.

    \b
    Example:
      maskline robot add cell.scene pick.moves waist --by -30
      maskline robot add cell.scene pick.moves --joint waist --to 0 --joint wrist --by 20
    """
    program = scene.program(path, may_be_new=True)
    program.add(move)
    _save(program, path, f"added move {len(program)}: {move}")


@click.command(cls=MoveCommand)
@scene_options
@program_argument
@number_argument
@move_options
def insert(scene: SceneFile, path: str, number: int, move: "Move") -> None:
    """Put a new move before move N, and check all that follow.

    \b
    Example:
      maskline robot insert cell.scene pick.moves 1 shoulder --to 100
    """
    program = scene.program(path)
    program.insert(number, move)
    _save(program, path, f"inserted move {number}: {move}")


@click.command(cls=MoveCommand)
@scene_options
@program_argument
@number_argument
@move_options
def change(scene: SceneFile, path: str, number: int, move: "Move") -> None:
    """Replace move N, and check all that follow.

    \b
    Example:
      maskline robot change cell.scene pick.moves 7 waist --to 85
    """
    program = scene.program(path)
    program.change(number, move)
    _save(program, path, f"changed move {number}: {move}")


@click.command()
@scene_options
@program_argument
@number_argument
def delete(scene: SceneFile, path: str, number: int) -> None:
    """Remove move N, and check all that follow.

    \b
    Example:
      maskline robot delete cell.scene pick.moves 4
    """
    program = scene.program(path)
    program.delete(number)
    _save(program, path, f"deleted move {number}")


def _save(program: "Program", path: str, done: str) -> None:
    program.save(path)
    click.echo(done, err=path == "-")


@click.command()
@scene_options
@program_argument
@view_options
@click.option("--no-window", is_flag=True, help="Only the prompt, without the display.")
def teach(scene: SceneFile, path: str, view: ViewChoice, no_window: bool) -> None:
    """Edit a program at a prompt, beside the refresh display.

    Type help for the commands. In the window, click a link to choose its joint, jog it with the
    keys , and . and press Return to keep the move.

    \b
    Example:
      maskline robot teach cell.scene pick.moves
    """
    from devices.files import check_writable
    from maskline.robot.session import EditingSession

    if "-" in (path, scene.scene_path):
        raise click.UsageError("teach needs standard input for its commands: name the files")
    check_writable(path)
    session = EditingSession(scene.program(path, may_be_new=True), path, scene.load)
    greeting = f"{session.check()}; type help for the commands"
    try:
        if no_window:
            _at_the_prompt(session, greeting)
        else:
            _beside_the_window(session, view, greeting)
    finally:
        if rescued := session.rescue():
            note(f"the program was not saved: {rescued}")


def _at_the_prompt(session: "EditingSession", greeting: str) -> None:
    with suppress(ImportError):
        import readline  # noqa: F401, which gives input() its editing and history

    click.echo(greeting)
    while session.is_open:
        try:
            answer = session.obey(input(PROMPT if sys.stdin.isatty() else ""))
        except EOFError:
            return
        except MasklineError as error:
            answer = str(error)
        if answer:
            click.echo(answer)


def _beside_the_window(session: "EditingSession", view: ViewChoice, greeting: str) -> None:
    from maskline.robot.pendant import Pendant
    from maskline.viewer import open_window

    def answer(text: str) -> None:
        click.echo(f"{text}\n" * bool(text) + PROMPT * sys.stdin.isatty(), nl=False)

    pendant = Pendant(session, view.of(session.program.scene.model()), view.up)
    pendant.announce = answer
    answer(greeting)
    _listen(pendant.typed.put)
    open_window(pendant, "add --no-window to work at the prompt alone")


def _listen(hear: Callable[[str], None]) -> None:
    def pass_lines_on() -> None:
        # Unbuffered, since Python cannot exit while a thread waits inside a buffered file.
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as keyboard:
            for line in keyboard:
                hear(line.decode(sys.stdin.encoding, "replace"))

    threading.Thread(target=pass_lines_on, daemon=True).start()


COMMANDS = (add, insert, change, delete, teach)
