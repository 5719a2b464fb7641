"""Whole plots through the operating system. No test here depends on how fast the machine is."""

import random
from contextlib import closing
from dataclasses import replace

import pytest

from devices.link.journal import read_journal
from devices.link.port import LineSettings, LinkError, SerialPort
from devices.link.virtual import Faults
from legacy_inputs.source import Source
from tests.support.plotting import (
    HANDSHAKES,
    PATIENCE,
    Killed,
    Listener,
    ink_of,
    link_to,
    machine_of,
    plot_through,
    scribble,
    served,
)

SIZES = (60, 255, 1024)


def plot_at(name, data, handshake="poll", wrap=lambda port: port, **options):
    link = link_to(name, handshake=handshake, timeout=PATIENCE)
    with closing(link.open()) as port:
        return plot_through(wrap(port), link, data, **options)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("handshake", HANDSHAKES)
def test_no_byte_is_lost_and_the_sheet_equals_the_drawing(handshake, size):
    data, ink = scribble(size, pens=(1, 2))
    machine = machine_of(buffer_bytes=size, faults={"overstated_bytes": 4, "adapter_bytes": 512})
    with served(machine, "rfc2217" if handshake == "hardwire" else "pty", speed=300) as name:
        _, errors = plot_at(name, data, handshake)
        assert ink_of(machine) == ink  # already, as the plot returns
    assert machine.received > 2 * size
    assert (errors, machine.lost, machine.firmware.errors) == ([], 0, [])
    assert not machine.firmware.holds_a_pen


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("handshake", "cable"), [("xonxoff", "pty"), ("hardwire", "rfc2217")])
def test_a_mute_device_loses_no_byte_either(handshake, cable, size, tmp_path):
    # The sender's own profile has a quick pen, so that it does not linger at the end.
    profile = tmp_path / "quick.toml"
    profile.write_text(
        'version = 1\n[quick]\nbased_on = "generic"\nchange_seconds = 0\nlift_seconds = 0\n'
        "speed_cm_s = 9000\ntravel_cm_s = 9000\nacceleration_g = 9000\n"
    )
    data, ink = scribble(size)
    machine = machine_of("generic", buffer_bytes=size, handshake=handshake)
    with served(machine, cable, speed=100) as name:
        link = link_to(name, baud=460800, plotter=str(profile), handshake=handshake)
        with closing(link.open()) as port:
            plot_through(port, link, data)
    assert ink_of(machine) == ink
    assert machine.lost == 0


def test_a_bare_socket_carries_a_plot():
    data, ink = scribble()
    machine = machine_of()
    with served(machine, "socket") as name:
        plot_at(name, data)
    assert ink_of(machine) == ink


def test_hardwire_is_refused_where_there_are_no_modem_lines():
    machine = machine_of()
    with served(machine) as name, pytest.raises(LinkError, match="CTS cannot be read"):
        plot_at(name, scribble()[0], "hardwire")
    assert not machine.marks()


def test_a_port_in_use_is_not_opened_twice():
    with served(machine_of()) as name, closing(SerialPort(name, LineSettings())):  # noqa: SIM117
        with pytest.raises(LinkError, match="another program has it open"):
            SerialPort(name, LineSettings())


def test_the_driver_is_given_rtscts_since_dsrdtr_does_nothing_on_posix():
    machine = machine_of("generic")
    with served(machine, "rfc2217") as name:
        link = link_to(name, plotter="generic", handshake="hardwire")
        with closing(link.open()):
            assert machine.host_flow == "hardwire"


class CtrlC(Listener):
    def __init__(self, step):
        super().__init__()
        self.step = step

    def progress(self, step, seconds_done, seconds_left):
        if step >= self.step:
            raise KeyboardInterrupt


def bytes_drawn_twice(plan, ink):
    """From the first step that drew a segment again to the last."""
    ends = {f"{end.real:.0f},{end.imag:.0f}" for (_, _, end), count in ink.items() if count > 1}
    again = [
        number
        for number, step in enumerate(plan.steps)
        if step.text.startswith("PD") and not ends.isdisjoint(pairs_in(step.text))
    ]
    steps = plan.steps[again[0] : again[-1] + 1] if again else []
    return sum(len(step.text) for step in steps)


def pairs_in(text):
    numbers = text[2:-1].split(",")
    return map(",".join, zip(numbers[::2], numbers[1::2], strict=True))


@pytest.mark.parametrize("seed", range(200))
def test_an_interrupted_plot_is_resumed_whole(seed, tmp_path):
    chance = random.Random(seed)
    size, handshake = SIZES[seed % 3], chance.choice(HANDSHAKES[:3])
    data, ink = scribble(seed, strokes=8 + size // 25, pens=(1, 2))
    machine, journal = machine_of(buffer_bytes=size), tmp_path / "journal"
    at, options = chance.randrange(70, len(data)), {}
    match seed % 4:
        case 0:
            options["watcher"] = CtrlC(chance.randrange(16 + size // 13))
        case 1:
            options["wrap"] = lambda port: Killed(port, at)
        case 2:
            machine.faults = Faults(disconnect_at=at)
        case 3:  # to plotter and computer alike
            machine.faults = replace(Faults(disconnect_at=at), power_cut_at=at)

    with served(machine) as name, pytest.raises((KeyboardInterrupt, LinkError)):
        plot_at(name, data, handshake, journal=journal, **options)
    machine.faults = Faults()
    machine.run(machine.clock + 10)
    first = read_journal(Source.open(journal)).next_step
    with served(machine) as name:
        plan, errors = plot_at(name, data, handshake, journal=journal, first=first)

    drawn = ink_of(machine)
    assert set(drawn) == set(ink), "nothing is missing, and there is no stray line"
    assert bytes_drawn_twice(plan, drawn) <= size
    assert not errors
    assert not journal.exists()
