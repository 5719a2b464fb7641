"""The virtual plotter as a port in this process. Its clock moves only while the sender waits."""

from devices.link.port import LineSettings, LinkError
from devices.link.virtual import VirtualMachine


class DirectPort:
    name = "virtual"

    def __init__(
        self, plotter: VirtualMachine, settings: LineSettings, flow: str | None = None
    ) -> None:
        self.plotter, self.settings = plotter, settings
        plotter.host_flow, plotter.byte_seconds = flow, settings.byte_seconds
        plotter.connect()

    def write(self, data: bytes) -> None:
        self._check_cable()
        self.plotter.write(data)

    def read(self, seconds: float) -> bytes:
        plotter, end = self.plotter, self.now() + seconds
        while not (data := plotter.read()) and plotter.clock < end:
            self._check_cable()
            plotter.run(min(plotter.next_event(), end))
        return data

    def drain(self, seconds: float) -> bool:
        plotter, end = self.plotter, self.now() + seconds
        while plotter.unsent > plotter.faults.adapter_bytes and self.now() < end:
            self.sleep(self.settings.byte_seconds * plotter.unsent)
        return plotter.unsent <= plotter.faults.adapter_bytes

    def purge(self) -> None:
        self.plotter.purge()

    def clear_to_send(self) -> bool:
        return self.plotter.terminal_ready

    def now(self) -> float:
        return self.plotter.clock

    def sleep(self, seconds: float) -> None:
        self.plotter.run(self.now() + seconds)

    def close(self) -> None:
        """The plotter goes on with what it holds."""

    def _check_cable(self) -> None:
        if not self.plotter.is_connected:
            raise LinkError(f"{self.name}: the connection is lost")
