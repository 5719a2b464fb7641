"""Both sides of the conversation on a port, in a file that an owner can send to us."""

import platform
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from devices.link.port import LinkError, Port
from plotter.errors import MasklineError, note

HEADING = b"# maskline-log 1"


class LoggedPort:
    """A line for each write, marked `>`, and each read, `<`. It is written as it happens, so that
    it outlives a crash; a later plot adds to it.
    """

    def __init__(self, port: Port, path: Path) -> None:
        self.port, self.name, self.settings = port, port.name, port.settings
        self._path, self._began = path, port.now()
        try:
            self._file = path.open("ab" if _is_a_log(path) else "wb", buffering=0)
        except OSError as error:
            port.close()
            raise MasklineError(f"{path}: cannot be written: {error.strerror}") from None
        about = f"maskline {version('maskline')} on {platform.system()}, {self.name!a}"
        self._add(HEADING + f": {about} at {self.settings}; > is sent, < is heard\n".encode())

    def write(self, data: bytes) -> None:
        self._enter(">", data)
        self.port.write(data)

    def read(self, seconds: float) -> bytes:
        try:
            data = self.port.read(seconds)
        except LinkError as error:
            self._enter("!", str(error).encode(errors="replace"))
            raise
        self._enter("<", data)
        return data

    def drain(self, seconds: float) -> bool:
        return self.port.drain(seconds)

    def purge(self) -> None:
        self._enter("!", b"what had not left the computer is dropped")
        self.port.purge()

    def clear_to_send(self) -> bool:
        return self.port.clear_to_send()

    def now(self) -> float:
        return self.port.now()

    def sleep(self, seconds: float) -> None:
        self.port.sleep(seconds)

    def close(self) -> None:
        self._file.close()
        self.port.close()

    def _enter(self, mark: str, data: bytes) -> None:
        if data:
            text = data.decode("latin-1").encode("unicode_escape")
            self._add(b"%10.3f %s %s\n" % (self.now() - self._began, mark.encode(), text))

    def _add(self, line: bytes) -> None:
        if self._file.closed:
            return
        try:
            self._file.write(line)
        except OSError as error:  # no reason to spoil the sheet
            with suppress(OSError):
                self._file.close()
            note(f"{self._path}: the log ends early: {error.strerror}; give it another place")


def _is_a_log(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(HEADING)) == HEADING
