"""The two ends of a serial line."""

import serial

from plotter.errors import MasklineError

POLL_SECONDS, WRITE_SECONDS = 0.05, 10.0


def open_port(name: str, baud: int) -> serial.SerialBase:
    try:
        port = serial.serial_for_url(name, baud, timeout=POLL_SECONDS, exclusive=True)
    except (OSError, ValueError) as error:
        raise MasklineError(f"{name}: cannot be opened: {error}") from None
    port.reset_input_buffer()
    return port
