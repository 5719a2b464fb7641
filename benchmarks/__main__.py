"""`python -m benchmarks [NAME …]` runs the benchmarks, and prints their tables as Markdown."""

import compileall
import sys
from importlib import import_module

from benchmarks.models import EXAMPLES
from benchmarks.timing import Unavailable

NAMES = (
    *("engine", "cliffs", "tidying", "pictures", "commands", "reading", "pen_order", "plotting"),
    *("pdp11", "displays", "aircraft", "hulls", "robot_moves", "cad_sheets", "first_run"),
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"there is no benchmark {unknown.pop()}; choose from {', '.join(NAMES)}")
for package in ("devices", "fixedpoint", "legacy_inputs", "maskline", "plotter"):
    compileall.compile_dir(EXAMPLES.parent / package, quiet=2)  # as pip does when it installs
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n\n| | Figure | Goal | Measured |\n|---|--:|---|---|")
    try:
        for row in import_module(f"benchmarks.{name}").measure():
            print(f"| {row.what} | {row.figure} | {row.goal} | {row.detail} |", flush=True)
    except Unavailable as reason:
        print(f"| the rest | not measured | | {reason} |")
