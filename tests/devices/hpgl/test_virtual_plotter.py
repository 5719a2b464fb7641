"""The virtual plotter against the manuals' figures, with no sender in between."""

import math

import pytest

from tests.support.plotting import exchange, ink_of, machine_of, scribble


def busy_plotter():
    """It has begun a line of 25 s, in which nothing leaves the buffer."""
    machine = machine_of()
    exchange(machine, b"IN;SP1;VS1;PD;")
    exchange(machine, b"PD10000,0;", seconds=1)
    return machine


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (b"OI;", b"7475A\r"),
        (b"OH;", b"0,0,11040,7721\r"),
        (b"OP;", b"603,521,10603,7721\r"),
        (b"OF;", b"40,40\r"),
        (b"OS;OS;", b"24\r16\r"),
        (b"SP1;PD100,200;OA;", b"100,200,1\r"),
        (b"ZZ;OE;OE;", b"1\r0\r"),
        (b"PM0;OE;", b"1\r"),
        (b"CI;OE;", b"2\r"),
        (b"\x1b.B", b"1024\r"),
        (b"\x1b.L", b"1024\r"),
        (b"\x1b.O", b"8\r"),
        (b"\x1b.!\x1b.E", b"11\r"),
        (b"\x05", b"\x06"),
    ],
)
def test_a_7475a_answers_as_its_manual_says(question, answer):
    assert exchange(machine_of(), question) == answer


def test_a_7470a_does_not_know_oh_and_a_mute_device_says_nothing():
    assert exchange(machine_of("hp7470a"), b"OH;OE;") == b"1\r"
    assert exchange(machine_of("generic"), b"OI;\x1b.B") == b""


def test_without_a_handshake_the_buffer_overflows_and_ink_is_lost():
    machine, (data, ink) = machine_of(), scribble(strokes=200)
    assert exchange(machine, data + b"\x1b.E") == b"16\r"
    assert machine.lost > 0
    assert ink_of(machine) != ink


def test_device_control_passes_the_buffer_but_a_query_waits_its_turn():
    machine = busy_plotter()
    assert exchange(machine, b"OI;PU;\x1b.B", seconds=10) == b"1018\r"
    assert exchange(machine, b"") == b"7475A\r"


def test_xoff_comes_at_the_threshold_and_xon_when_there_is_room():
    machine = busy_plotter()
    assert exchange(machine, b"\x1b.I81;;17:\x1b.N;19:" + b"PU;" * 314, 10) == b""
    assert exchange(machine, b"PU;", 5) == b"\x13"
    assert exchange(machine, b"") == b"\x11"


def test_ack_waits_until_a_block_fits():
    machine = busy_plotter()
    assert exchange(machine, b"\x1b.I80;5;6:" + b"PU;" * 320 + b"\x05", 10) == b""
    assert exchange(machine, b"") == b"\x06"


def test_bytes_arrive_at_the_speed_of_the_line():
    machine = machine_of()
    exchange(machine, b"PA;" * 320)
    assert machine.clock == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("units", [40, 10_000])
def test_a_move_takes_the_time_of_its_acceleration_and_top_speed(units):
    machine = machine_of()
    exchange(machine, b"SP1;PU0,0;PD;")
    before = machine.drawing_seconds
    exchange(machine, b"PD%d,0;" % units)
    mm, speed, acceleration = units / 40.2, 381, 2 * 9806.65
    is_short = mm < speed**2 / acceleration
    wanted = 2 * math.sqrt(mm / acceleration) if is_short else mm / speed + speed / acceleration
    assert machine.drawing_seconds - before == pytest.approx(wanted)


def test_ink_stops_at_the_hard_clip():
    machine = machine_of()
    exchange(machine, b"SP1;PU11000,100;PD12000,100;")
    assert list(ink_of(machine)) == [(1, 11000 + 100j, 11040 + 100j)]
