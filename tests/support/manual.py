"""Runs what the manual shows. As a program, it redraws the manual's pictures.

A page's `sh` and `python` blocks run in turn, in a folder that holds a copy of `examples`.
A `console` block needs a screen or a device, and is not run. Starting a process costs more than
most examples do, so only a command that needs a shell gets one.
"""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from PIL import Image

from maskline.cli import main
from tests.support import vpype_peer
from tests.support.folders import EXAMPLES, ROOT

PICTURES = ROOT / "docs" / "pictures"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WIDEST = 1200  # pixels


def pictures_of(page):
    return re.findall(r"\]\(pictures/([^)]+)\)", page.read_text("utf-8"))


def commands_of(block):
    """Each line with those that continue it, or with the file that it writes."""
    return re.findall(r"(?m)^cat .*<<'END'\n(?s:.*?)^END$|^.+", block.replace("\\\n", ""))


def run_command(command):
    """Its exit status, and what it said on standard error."""
    if command.startswith("maskline ") and not re.search(r"[|<>$*;&]", command):
        with redirect_stderr(io.StringIO()) as said:
            return main(shlex.split(command)[1:]), said.getvalue()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", command],
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    return done.returncode, done.stderr


def run_page(page, folder):
    shutil.copytree(EXAMPLES, folder / "examples")
    blocks = re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", page.read_text("utf-8"))
    with chdir(folder), redirect_stdout(io.StringIO()):
        for language, code in blocks:
            if language == "python":
                exec(compile(code, f"<{page.name}>", "exec"), {"__name__": "__main__"})
                continue
            for command in commands_of(code):
                if command.startswith("vpype ") and not vpype_peer.IS_INSTALLABLE:
                    continue
                status, said = run_command(command)
                assert status == 0, f"{page.name}:\n{command}\n{said}"


def keep(picture):
    """Small enough for a repository."""
    if picture.suffix == ".gif":
        shutil.copy(picture, PICTURES)
        return
    image = Image.open(picture).convert("RGB")
    image.thumbnail((WIDEST, WIDEST), Image.Resampling.LANCZOS)
    image.quantize(256, dither=Image.Dither.NONE).save(PICTURES / picture.name, optimize=True)


def redraw(pages):
    for page in pages:
        with tempfile.TemporaryDirectory() as folder:
            run_page(page, Path(folder))
            for picture in filter(Path.exists, (Path(folder, name) for name in pictures_of(page))):
                keep(picture)
                print(f"{page.name}: {picture.name}")


if __name__ == "__main__":
    redraw(list(map(Path, sys.argv[1:])) or PAGES)
