"""The errors that a user can cause, and notes. Anything else that is raised is a fault of ours."""

import re
import sys
import warnings

_ENDLESS_WORD = re.compile(r"(\S{40})\S{160,}(\S{40})")  # longer than any real name or path
_PACKAGES = ("devices", "fixedpoint", "legacy_inputs", "maskline", "plotter")


class MasklineError(ValueError):
    """A request that cannot be met. The message is one line, fit to show as it is."""


class InputError(MasklineError):
    """A fault in a file: `place` is a line number, a phrase such as "byte 84", or None."""

    def __init__(self, file: str, place: int | str | None, cause: str) -> None:
        super().__init__(file, place, cause)
        self.file, self.place, self.cause = file, place, cause

    def __str__(self) -> str:
        if isinstance(self.place, str):
            place = f": {self.place}"
        else:
            place = "" if self.place is None else f":{self.place}"
        return self.file + _ENDLESS_WORD.sub(r"\1...\2", f"{place}: {self.cause}")


class MasklineWarning(UserWarning):
    """A note: something was guessed, mended, left out or without effect. One line."""


def note(message: str) -> None:
    """Say what happened and what to do about it, as a warning at the user's own line of code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(_ENDLESS_WORD.sub(r"\1...\2", message), MasklineWarning, stacklevel=level)
