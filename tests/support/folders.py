"""Where the files that tests read are kept."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests" / "cases"
BRACKET = EXAMPLES / "bracket.obj"
PACKAGES = ("fixedpoint", "plotter", "legacy_inputs", "devices", "maskline")  # from the lowest
