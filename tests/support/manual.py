"""Runs what the manual shows. As a program, it redraws the manual's pictures.

A page's `sh` and `python` blocks run in turn, in a folder that holds a copy of `examples`.
A `console` block needs a screen or a device, and is not run.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.support import vpype_peer

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "docs" / "pictures"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WIDEST = 1200  # pixels


def pictures_of(page):
    return re.findall(r"\]\(pictures/([^)]+)\)", page.read_text("utf-8"))


def run_page(page, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    runners = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    for language, code in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", page.read_text("utf-8")):
        if code.startswith("vpype ") and not vpype_peer.IS_INSTALLABLE:
            continue
        done = subprocess.run(
            [*runners[language], code],
            cwd=folder,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{page.name}:\n{code}\n{done.stderr}"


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
