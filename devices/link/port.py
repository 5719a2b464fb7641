"""A serial line, whether a device, a network bridge or the virtual plotter."""

import errno
import os
import re
import select
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Protocol

import serial

from plotter.errors import MasklineError

_READ_SECONDS = 0.05  # fixed, since changing it makes pyserial set the whole port up again
_PARITIES = {"none": serial.PARITY_NONE, "even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD}
_ADVICE = {
    errno.ENOENT: "there is no such port; `maskline ports` lists them",
    errno.EACCES: "permission denied; on Linux, join the group that owns it, such as dialout",
    errno.EBUSY: "another program has it open",
    errno.EAGAIN: "another program has it open",
}
# On Windows pyserial gives no errno, but quotes the error. A port that is in use is "denied".
_WINDOWS_ERRORS = {"FileNotFoundError": errno.ENOENT, "PermissionError": errno.EBUSY}
_WRITE_SECONDS = 30.0  # for a device that has no handshake to hold our bytes back


class LinkError(MasklineError):
    """The line or the plotter has failed."""


class NoAnswer(LinkError):
    """Nothing came, or nothing that made sense."""


@dataclass(frozen=True)
class LineSettings:
    baud: int = 9600
    parity: str = "none"
    stop_bits: int = 1
    data_bits: int | None = None  # by default 8, or 7 with parity

    @classmethod
    def of(cls, **given: Any) -> "LineSettings":
        """With the usual value for each that is None."""
        return cls(**{name: value for name, value in given.items() if value is not None})

    @property
    def width(self) -> int:
        return self.data_bits or (8 if self.parity == "none" else 7)

    @property
    def byte_seconds(self) -> float:
        return (1 + self.width + (self.parity != "none") + self.stop_bits) / self.baud

    def __str__(self) -> str:
        return f"{self.baud} baud {self.width}{self.parity[0].upper()}{self.stop_bits}"


class Port(Protocol):
    """It keeps the time too, so that a simulated line can run faster than a real one."""

    name: str
    settings: LineSettings

    def write(self, data: bytes) -> None: ...

    def read(self, seconds: float) -> bytes:
        """Whatever has come, after waiting about so long at most for the first byte."""

    def drain(self, seconds: float) -> bool:
        """Whether all that was written has left the computer, after waiting so long at most."""

    def purge(self) -> None:
        """Drop what has not left the computer."""

    def clear_to_send(self) -> bool: ...

    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None: ...

    def close(self) -> None: ...


class SerialPort:
    """A device name or one of pyserial's URLs. `flow` is a handshake for the driver to obey."""

    def __init__(self, name: str, settings: LineSettings, flow: str | None = None) -> None:
        self.name, self.settings = name, settings
        self._is_device = "://" not in name
        # A driver that has been told to stop may never go on, so we do not wait inside it.
        self._may_be_held, self._unsent, self._writing = bool(flow) and self._is_device, b"", b""
        patience = 0 if self._may_be_held else _WRITE_SECONDS if self._is_device else None
        try:
            self._serial = serial.serial_for_url(
                name,
                baudrate=settings.baud,
                bytesize=settings.width,
                parity=_PARITIES[settings.parity],
                stopbits=settings.stop_bits,
                xonxoff=flow == "xonxoff",
                rtscts=flow == "hardwire",  # dsrdtr does nothing on POSIX
                timeout=_READ_SECONDS,
                write_timeout=patience,
                exclusive=True,
            )
        except Exception as error:  # pyserial lets through those of termios and of URL parsing
            raise LinkError(f"{name}: cannot be opened: {_cause_of(error)}") from None

    def write(self, data: bytes) -> None:
        with self._in_use():
            if self._may_be_held:
                self._unsent += data
                self._push()
            else:
                self._serial.write(data)

    def read(self, seconds: float) -> bytes:
        with self._in_use():
            self._push()
            waiting = self._serial.in_waiting
            return self._serial.read(waiting or 1) if waiting or seconds > 0 else b""

    def drain(self, seconds: float) -> bool:
        end = self.now() + seconds
        with self._in_use():
            while not (is_clear := self._push()) and self.now() < end:
                self.sleep(0.005)
        return is_clear

    def purge(self) -> None:
        self._unsent = b""
        with self._in_use():
            self._serial.reset_output_buffer()

    def clear_to_send(self) -> bool:
        if self.name.lower().startswith("socket://"):  # for which pyserial always says yes
            raise LinkError(
                f"{self.name}: a bare socket carries no CTS, and the hardwire handshake needs it: "
                "use rfc2217://, or another handshake"
            )
        try:
            return bool(self._serial.cts)
        except OSError:
            raise LinkError(
                f"{self.name}: CTS cannot be read, and the hardwire handshake needs it"
            ) from None

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    def close(self) -> None:
        with suppress(LinkError):
            if self._may_be_held and not self.drain(0):  # or the system would wait for it
                self.purge()
        with suppress(OSError):
            self._serial.close()

    def _push(self) -> bool:
        """Hand the driver what it will take. Whether it has then sent everything."""
        if not self._is_device:
            return True
        if self._unsent and os.name == "posix":
            number = self._serial.fileno()
            with suppress(BlockingIOError):  # on which pyserial would try again for ever
                if select.select([], [number], [], 0)[1]:
                    self._unsent = self._unsent[os.write(number, self._unsent) :]
        elif self._unsent and not self._serial.out_waiting:
            self._writing, self._unsent = self._unsent, b""  # Windows sends from this very object
            self._serial.write(self._writing)
        return not self._unsent and not self._serial.out_waiting

    @contextmanager
    def _in_use(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # termios.error is no OSError, and cannot be named on Windows
            raise LinkError(f"{self.name}: the connection is lost") from error


def _cause_of(error: Exception) -> str:
    quoted = re.search(r"(\w+Error)\(\d", str(error))
    number = getattr(error, "errno", None) or (quoted and _WINDOWS_ERRORS.get(quoted[1]))
    return _ADVICE.get(number or 0, str(error))


def listed_ports() -> dict[str, str]:
    """The computer's serial ports, and what the system says of each. None is opened."""
    from serial.tools.list_ports import comports

    return {port.device: port.description.replace("n/a", "") for port in sorted(comports())}
