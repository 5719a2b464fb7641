"""The `maskline` command. Commands parse, call the library and print."""

import errno
import gc
import os
from pkgutil import resolve_name
from typing import Any

import click

from legacy_inputs.inputs import remembering_inputs
from maskline.cli import interrupts, streams
from maskline.cli.repeats import note_repeats
from maskline.cli.terminal import say, showing_notes, showing_progress
from plotter.errors import MasklineError

# Each lives in the module of its name, as `command`, and imports what is heavy only when it runs.
COMMANDS = (
    "demo",
    "draw",
    "sheet",
    "convert",
    "plot",
    "ports",
    "virtual-plotter",
    "shade",
    "display",
    "mesh",
    "thesis",
    "resolution",
    "dialogue",
    "aircraft",
    "hull",
    "robot",
    "compile",
)
USER_ERROR = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return resolve_name(f"maskline.cli.{cmd_name.replace('-', '_')}:command")

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, words = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            note_repeats(ctx, command, words)
        return name, command, words


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="maskline", message="maskline %(version)s")
def maskline() -> None:
    """Hidden-line drawings of 3D models, for pen plotters.

    \b
    Example:
      maskline demo
      maskline draw part.stl -o part.svg -o part.hpgl
    """


def run() -> int:
    """`main`, with the settings that only a process of its own may change."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on our cores
    gc.set_threshold(100_000)  # importing numba makes that many objects, and no garbage
    streams.prepare()
    interrupts.watch()
    status = main()
    streams.drop_what_cannot_be_written()
    gc.freeze()
    return status


def main(arguments: list[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    try:
        with showing_progress(), showing_notes(), remembering_inputs():
            status = maskline.main(arguments, prog_name="maskline", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        return _refuse(error.format_message())
    except MasklineError as error:
        return _refuse(str(error))
    except OSError as error:
        if error.filename is not None:
            return _refuse(f"{error.filename}: {error.strerror}")
        # Files and ports are named by the code that opens them, so this is our own printing.
        if error.errno not in (errno.EBADF, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.ENOSPC):
            raise
        return _refuse(f"standard output: cannot be written: {error.strerror}")
    except MemoryError:
        return _refuse("out of memory; for a large model, try draw --memory SIZE")
    except click.Abort:
        return interrupts.INTERRUPTED
    return status if isinstance(status, int) else 0


def _refuse(message: str) -> int:
    say(message)
    return USER_ERROR
