"""How other programs reach the virtual plotter: a pseudo-terminal, or a socket on loopback."""

import os
import select
import socket
from contextlib import suppress
from types import SimpleNamespace
from typing import Protocol

from plotter.errors import MasklineError

_LOOPBACK = "127.0.0.1"


class Cable(Protocol):
    name: str  # as --port takes it
    openings: int  # by programs, where that can be seen

    def read(self, seconds: float, most: int) -> bytes:
        """Wait so long at most. With no room for any byte, only wait."""

    def write(self, data: bytes) -> None: ...

    def host_flow(self) -> str | None:
        """The handshake that the computer has asked its driver to obey."""

    def set_terminal_ready(self, is_ready: bool) -> None: ...

    def unplug(self) -> None:
        """Break the connection, and be ready for the next."""

    def close(self) -> None: ...


class PseudoTerminal:
    """It has no modem lines. We hold its other end open too, so that programs may come and go."""

    openings = 0

    def __init__(self) -> None:
        if not hasattr(os, "openpty"):
            raise MasklineError("this system has no pseudo-terminals: give --listen socket")
        self._open()

    def read(self, seconds: float, most: int) -> bytes:
        is_ready = select.select([self._ours] if most else [], [], [], seconds)[0]
        with suppress(BlockingIOError):
            return os.read(self._ours, most) if is_ready else b""
        return b""

    def write(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # nobody is listening
            os.write(self._ours, data)

    def host_flow(self) -> str | None:
        import termios

        inputs, _, controls = termios.tcgetattr(self._theirs)[:3]
        if inputs & termios.IXON:
            return "xonxoff"
        return "hardwire" if controls & termios.CRTSCTS else None

    def set_terminal_ready(self, is_ready: bool) -> None:
        pass

    def unplug(self) -> None:
        self.close()
        self._open()

    def close(self) -> None:
        os.close(self._ours)
        os.close(self._theirs)

    def _open(self) -> None:
        import tty

        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.name = os.ttyname(self._theirs)


class Socket:
    """Bare bytes, for one program at a time."""

    scheme, openings = "socket", 0

    def __init__(self, port: int = 0) -> None:
        try:
            self._listener = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise MasklineError(f"cannot listen on port {port}: {error.strerror}") from None
        self.name = f"{self.scheme}://{_LOOPBACK}:{self._listener.getsockname()[1]}"
        self._client: socket.socket | None = None

    def read(self, seconds: float, most: int) -> bytes:
        watched = [self._client] if self._client and most else [self._listener]
        if not select.select(watched, [], [], seconds)[0] or not most:
            return b""
        if self._client is None:
            self._client = self._listener.accept()[0]
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.openings += 1
            self._greet()
            return b""
        with suppress(OSError):
            if data := self._client.recv(most):
                return data
        self.unplug()
        return b""

    def write(self, data: bytes) -> None:
        if self._client:
            with suppress(OSError):  # the next read finds that it has gone
                self._client.sendall(data)

    def host_flow(self) -> str | None:
        return None

    def set_terminal_ready(self, is_ready: bool) -> None:
        pass

    def unplug(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def close(self) -> None:
        self.unplug()
        self._listener.close()

    def _greet(self) -> None:
        """A program has connected."""


class Rfc2217(Socket):
    """A serial port over Telnet, whose CTS is the plotter's DTR."""

    scheme = "rfc2217"

    def __init__(self, port: int = 0) -> None:
        super().__init__(port)
        self._uart = SimpleNamespace(
            **{"baudrate": 9600, "bytesize": 8, "parity": "N", "stopbits": 1},
            **dict.fromkeys(("cts", "dsr", "dtr", "rts"), True),
            **dict.fromkeys(("ri", "cd", "xonxoff", "rtscts", "break_condition"), False),
            **dict.fromkeys(("reset_input_buffer", "reset_output_buffer"), lambda: None),
        )

    def read(self, seconds: float, most: int) -> bytes:
        data = super().read(seconds, most)
        return b"".join(self._telnet.filter(data)) if data else b""

    def write(self, data: bytes) -> None:
        super().write(data.replace(b"\xff", b"\xff\xff"))

    def host_flow(self) -> str | None:
        return "hardwire" if self._uart.rtscts else "xonxoff" if self._uart.xonxoff else None

    def set_terminal_ready(self, is_ready: bool) -> None:
        self._uart.cts = is_ready
        if self._client:
            self._telnet.check_modem_lines()

    def _greet(self) -> None:
        from serial.rfc2217 import PortManager

        self._telnet = PortManager(self._uart, SimpleNamespace(write=super().write))


def opened(kind: str, tcp_port: int = 0) -> Cable:
    """A "pty", a "socket" or an "rfc2217"."""
    if kind == "pty":
        return PseudoTerminal()
    return Socket(tcp_port) if kind == "socket" else Rfc2217(tcp_port)
