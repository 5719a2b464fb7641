"""vpype is both a host and an oracle, but installs only on Pythons before 3.14."""

import sys
from importlib import import_module

import pytest

IS_INSTALLABLE = sys.version_info < (3, 14)


def import_or_skip(name):
    if not IS_INSTALLABLE:
        pytest.skip("vpype needs a Python before 3.14", allow_module_level=True)
    return import_module(name)
