"""`maskline virtual-plotter`."""

import os
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.link_options import POSITIVE, line_keywords, stopped_by_signals
from maskline.cli.options import (
    Decorator,
    files_option,
    option_group,
    paper_option,
    plotter_option,
)
from maskline.cli.terminal import duration, note, say

if TYPE_CHECKING:
    from devices.link.virtual import VirtualMachine


def _count(*names: str, meaning: str) -> Decorator:
    return click.option(*names, type=click.IntRange(0), metavar="BYTES", help=meaning)


def _seconds(*names: str, meaning: str) -> Decorator:
    return click.option(*names, type=POSITIVE, metavar="SECONDS", help=meaning)


fault_options = option_group(
    "faults",
    dict,
    _count("--pause-at", meaning="Press VIEW, or feed hold, after receiving so much."),
    _count("--cover-open-at", meaning="Open the cover, or the door."),
    _count("--lever-up-at", meaning="HP-GL: raise the paper lever."),
    _seconds(
        "--pause-for",
        "pause_seconds",
        meaning="How long a pause, open cover or raised lever lasts.  [default: 60]",
    ),
    _count("--disconnect-at", meaning="Pull the cable after receiving so much."),
    _count("--power-cut-at", meaning="Lose the power, and the buffer, for two seconds."),
    _count("--damage-at", meaning="Lose one byte to noise."),
    _seconds("--reply-delay", "reply_seconds", meaning="Be slow to answer."),
    _count("--adapter-queue", "adapter_bytes", meaning="HP-GL: what still arrives after a stop."),
    _count("--jam-at", meaning="HP-GL: draw no more, and so never say Xon."),
    _count("--error-at", meaning="GRBL: refuse the next line."),
    _count("--alarm-at", meaning="GRBL: hit a limit switch."),
    click.option("--homing", is_flag=True, help="GRBL: start locked, until homed."),
    click.option("--restarts", is_flag=True, help="GRBL: restart when a socket is opened."),
    click.option("--left-over", metavar="TEXT", help="What an earlier program sent, such as RO90;"),
)


@click.command("virtual-plotter")
@files_option("Save the sheet as .svg, .png or .json, whenever the pen rests; repeat for more.")
@click.option(
    "--listen",
    type=click.Choice(["pty", "socket", "rfc2217"]),
    default="pty" if hasattr(os, "openpty") else "socket",
    help="A pseudo-terminal, or loopback; only rfc2217 has modem lines.",
)
@click.option(
    "--tcp-port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any]"
)
@plotter_option
@paper_option
@click.option(
    "--buffer", type=click.IntRange(40, 2**24), metavar="BYTES", help="[default: the model's]"
)
@click.option(
    "--second-buffer",
    type=click.IntRange(0, 2**24),
    metavar="BYTES",
    help="HP-GL: a buffer behind the input buffer.",
)
@line_keywords
@click.option(
    "--faster",
    type=POSITIVE,
    default=1.0,
    metavar="TIMES",
    help="Run this many times faster than real time.",
)
@fault_options
def command(
    paths: tuple[str, ...],
    listen: str,
    tcp_port: int,
    plotter: str | None,
    paper: str | None,
    buffer: int | None,
    second_buffer: int | None,
    line: dict[str, Any],
    faster: float,
    faults: dict[str, Any],
) -> None:
    """Play a pen plotter for any program, until Ctrl-C.

    The first line of output is the port to give to that program.

    \b
    Example:
      maskline virtual-plotter -o sheet.svg --faster 20
      maskline virtual-plotter --plotter grbl -o sheet.png
      maskline virtual-plotter --plotter hp7440a --listen socket --disconnect-at 5000
    """
    from devices.link import cables
    from devices.link.port import LineSettings
    from devices.link.server import serve
    from devices.link.virtual import Faults
    from devices.machines import find_profile
    from devices.machines.dialects import dialect_of
    from devices.targets import Targets
    from devices.writers import DRAWN
    from maskline.saving import save
    from plotter.sheets.paper_sizes import paper_name, paper_size_mm

    if Targets.checked(paths, *DRAWN).is_piped:
        raise click.UsageError("standard output is for the port's name: save to a file")
    profile = find_profile(plotter)
    profile = replace(profile, buffer_bytes=buffer or profile.buffer_bytes)
    if second_buffer is not None:
        profile = replace(profile, second_buffer_bytes=second_buffer)
    settings = LineSettings.of(**line | {"baud": line["baud"] or profile.baud})
    given = {name: one for name, one in faults.items() if one is not None and one is not False}
    given["left_over"] = os.fsencode(given.get("left_over", ""))
    sheet = paper and paper_name(paper_size_mm(paper))
    machine = dialect_of(profile).virtual(profile, sheet, settings.byte_seconds, Faults(**given))
    for option in click.get_current_context().command.params:
        if option.name in given and option.name in machine.ignored_faults:
            note(f"{option.opts[0]} has no effect on a {profile.title}: leave it out")
    if given.get("restarts") and listen == "pty":
        note("--restarts has no effect on a pseudo-terminal: add --listen socket")

    def announce() -> None:
        click.echo(cable.name)

    def save_sheet() -> None:
        save(machine.sheet(), *paths)

    with (
        stopped_by_signals(),
        suppress(KeyboardInterrupt),
        closing(cables.opened(listen, tcp_port)) as cable,
    ):
        announce()
        say(f"a virtual {profile.title} at {settings}; Ctrl-C ends it")
        serve(machine, cable, faster, on_rest=save_sheet, on_unplugged=announce)
    save_sheet()
    say(_summary(machine))


def _summary(machine: "VirtualMachine") -> str:
    errors = machine.rejected()
    return (
        f"{machine.received:,} bytes received, {machine.lost:,} lost to overflow, "
        f"{duration(machine.drawing_seconds)} of drawing"
        + (f"; rejected {', '.join(errors[:10])}" if errors else "")
    )
