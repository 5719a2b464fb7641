"""`maskline robot`: programs of moves, checked for collisions."""

import click

from maskline.cli.robot import checking, editing, sending, showing


@click.group()
def command() -> None:
    """Check, edit, show and send robot moves. This is no safety system.

    SCENE is a scene file or a URDF. PROGRAM is a text file of moves.

    \b
    Example:
      maskline robot check cell.scene --joint waist --by 90
      maskline robot add cell.scene pick.moves waist --to -30
      maskline robot animate cell.scene pick.moves -o pick.gif
    """


for module in (checking, editing, showing, sending):
    for subcommand in module.COMMANDS:
        command.add_command(subcommand)
