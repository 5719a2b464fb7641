"""`maskline compile`. Run as a module, it is one of the processes that share the work."""

import io
import random
import tempfile
import time
from collections.abc import Iterable
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import click

from maskline.cli import USER_ERROR, main
from maskline.cli.interrupts import INTERRUPTED
from plotter.errors import MasklineError

# Between them these call every kernel, as a test makes sure.
JOBS = (
    "draw part.stl --memory 1GB --paper 60x50 -o a.png",
    "draw part.obj --fuse --hidden dashed --cut z=50% --paper 60x50",
    "draw part.obj --lines suggestive,ridges,tangents --shading form --shadows --paper 50x40",
    "draw lattice.obj --engine pdp11",
    "shade part.obj --lines silhouettes --size 32 -o a.png",
    "display lattice.obj --frames 2 -o a.gif",
    "robot check arm.scene --joint swing --by 170",
    "robot check arm.scene --joint swing --by 170 --joint lift --by 1",
    "aircraft machine body.loft --cutter 3 -o a.nc",
)
_FILES = {
    "arm.scene": """maskline-scene 1
        figure arm
          link post
            turn swing axis 0 0 1
            box foot from -1 -1 0 to 1 1 1
          link bar
            slide lift axis 0 0 1
            box bar from 0 -1 2 to 9 1 3
        figure room
          link wall
            box wall from -1 5 0 to 1 6 9
        """,
    "body.loft": "maskline-loft 1\ncomponent body mirror\n"
    + "".join(f"section x {x}\n0 1\n1 0\n0 -1\n" for x in (0, 3)),
}


@click.command("compile")
def command() -> None:
    """Compile everything now, so that no later run waits.

    This is for a classroom or a container. NUMBA_CACHE_DIR names a folder to keep the code in.

    \b
    Example:
      maskline compile
    """
    from plotter.base import sharing
    from plotter.base.kernel_cache import write_note

    if not write_note("writable", ""):
        raise MasklineError("no folder for compiled code can be written: set NUMBA_CACHE_DIR")
    start = time.monotonic()
    sharing.start(__name__)
    rehearse(JOBS)
    sharing.stop(when_finished=True)
    click.echo(f"everything is compiled, after {time.monotonic() - start:.0f} s")


def rehearse(jobs: Iterable[str]) -> None:
    from maskline.saving import save
    from plotter.base.first_run import rehearsal
    from plotter.rehearsal import small_model
    from plotter.shapes import lattice

    with rehearsal(), tempfile.TemporaryDirectory() as folder, chdir(folder):
        save(small_model(), "part.stl", "part.obj")
        save(lattice(3), "lattice.obj")
        for name, text in _FILES.items():
            Path(name).write_text(text, "ascii")
        for job in jobs:
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
                status = main(job.split())
            if status == INTERRUPTED:
                raise click.Abort
            if status == USER_ERROR and not job.startswith("robot"):  # whose moves are refused
                raise MasklineError(f"{job}: {said.getvalue()}")


if __name__ == "__main__":
    from plotter.base.sharing import join

    join()
    rehearse(random.sample(JOBS, len(JOBS)))
