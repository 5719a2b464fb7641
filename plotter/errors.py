"""The errors that a user can cause. Anything else that is raised is a fault of ours."""

import re

_ENDLESS_WORD = re.compile(r"(\S{40})\S{160,}(\S{40})")  # longer than any real name or path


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
