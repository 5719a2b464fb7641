"""Saving what the window shows, with the command that repeats it."""

import os
import re
import shlex
import subprocess
from itertools import count
from pathlib import Path

from legacy_inputs.source import Source
from maskline.saving import save
from maskline.viewer.viewer import Viewer
from plotter.drawing import Drawing

SUFFIXES = (".svg", ".hpgl")


def save_snapshot(viewer: Viewer, drawing: Drawing, command: list[str]) -> None:
    """Write NAME-1.svg and NAME-1.hpgl in the current folder, or the first pair that is free."""
    stem = re.sub(r"[^\w.-]+", "-", Source(viewer.title, b"").stem).strip("-.") or "view"
    for number in count(1):
        paths = [f"{stem}-{number}{suffix}" for suffix in SUFFIXES]
        if not any(Path(path).exists() for path in paths):
            break
    save(drawing, *paths)
    words = command + [word for path in paths for word in ("-o", path)]
    viewer.announce(subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words))
    viewer.say(f"wrote {' and '.join(paths)}")
