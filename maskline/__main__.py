import sys

from maskline.cli import run

sys.exit(run())
