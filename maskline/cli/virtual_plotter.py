"""`maskline virtual-plotter`."""

import os
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.link_options import POSITIVE, line_settings_options, stopped_by_signals
from maskline.cli.options import (
    Decorator,
    files_option,
    option_group,
    paper_option,
    plotter_option,
)
from maskline.cli.terminal import duration, say

if TYPE_CHECKING:
    from devices.hpgl.virtual import Faults, VirtualPlotter
    from devices.link.port import LineSettings


def _faults(**values: Any) -> "Faults":
    from devices.hpgl.virtual import Faults

    return Faults(**{name: value for name, value in values.items() if value is not None})


def _count(*names: str, meaning: str) -> Decorator:
    return click.option(*names, type=click.IntRange(0), metavar="BYTES", help=meaning)


def _seconds(*names: str, meaning: str) -> Decorator:
    return click.option(*names, type=POSITIVE, metavar="SECONDS", help=meaning)


fault_options = option_group(
    "faults",
    _faults,
    _count("--pause-at", meaning="Press VIEW after receiving so much."),
    _seconds("--pause-for", "pause_seconds", meaning="And hold it so long.  [default: 60]"),
    _count("--disconnect-at", meaning="Pull the cable after receiving so much."),
    _count("--power-cut-at", meaning="Lose the power, and the buffer, for two seconds."),
    _count("--damage-at", meaning="Lose one byte to noise."),
    _seconds("--reply-delay", "reply_seconds", meaning="Be slow to answer."),
    _count("--adapter-queue", "adapter_bytes", meaning="What still arrives after a stop signal."),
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
@line_settings_options
@click.option("--faster", type=POSITIVE, default=1.0, metavar="TIMES", help="Than real time.")
@fault_options
def command(
    paths: tuple[str, ...],
    listen: str,
    tcp_port: int,
    plotter: str | None,
    paper: str | None,
    buffer: int | None,
    settings: "LineSettings",
    faster: float,
    faults: "Faults",
) -> None:
    """Play a pen plotter for any program, until Ctrl-C.

    The first line of output is the port to give to that program.

    \b
    Example:
      maskline virtual-plotter -o sheet.svg --faster 20
      maskline virtual-plotter --plotter hp7440a --listen socket --disconnect-at 5000
    """
    from devices.hpgl import find_profile
    from devices.hpgl.virtual import VirtualPlotter
    from devices.link import cables
    from devices.link.server import serve
    from devices.targets import Targets
    from devices.writers import DRAWN
    from maskline.saving import save

    if Targets.checked(paths, *DRAWN).is_piped:
        raise click.UsageError("standard output is for the port's name: save to a file")
    profile = find_profile(plotter)
    profile = replace(profile, buffer_bytes=buffer or profile.buffer_bytes)
    machine = VirtualPlotter(profile, paper and paper.lower(), settings.byte_seconds, faults)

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


def _summary(machine: "VirtualPlotter") -> str:
    errors = [f"{name} (error {number})" for name, number in dict.fromkeys(machine.firmware.errors)]
    return (
        f"{machine.received:,} bytes received, {machine.interface.lost:,} lost to overflow, "
        f"{duration(machine.drawing_seconds)} of drawing"
        + (f"; rejected {', '.join(errors[:10])}" if errors else "")
    )
