"""`maskline demo`."""

import shlex
from pathlib import Path

import click

from plotter.errors import MasklineError


@click.command("demo")
@click.argument("folder", type=click.Path(), default="maskline-demo")
@click.pass_context
def command(context: click.Context, folder: str) -> None:
    """Draw some cubes, and plot them on a virtual plotter.

    The files go into FOLDER, by default maskline-demo. Each command is shown as it runs.

    \b
    Example:
      maskline demo
    """
    from devices.files import write_files
    from legacy_inputs.meshes.obj import write_obj
    from plotter.shapes import lattice

    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MasklineError(f"{folder}: cannot make this folder: {error.strerror}") from None
    model, svg, hpgl, png, sheet = (
        str(Path(folder, f"lattice{ending}"))
        for ending in (".obj", ".svg", ".hpgl", ".png", "-plotted.png")
    )
    write_files({model: write_obj(lattice(4))})
    view = ["--eye", "22", "-13", "15"]
    for step in (
        ["draw", model, *view, "-o", svg, "-o", hpgl, "-o", png],
        ["plot", hpgl, "--port", "virtual", "-o", sheet],
    ):
        click.secho(f"$ maskline {shlex.join(step)}", bold=True)
        context.find_root().command.main(step, "maskline", standalone_mode=False)
