"""The traps of the serial line, on the virtual plotter's own clock."""

import math
import random
import re

import pytest

from devices.link.journal import read_journal
from devices.link.port import LinkError
from devices.link.virtual import Faults
from legacy_inputs.source import Source
from plotter.errors import MasklineError
from tests.support.plotting import (
    HANDSHAKES,
    Listener,
    Tapped,
    exchange,
    ink_of,
    link_to,
    machine_of,
    plot_on,
    plot_through,
    scribble,
)

DATA, INK = scribble()


def test_a_reserve_is_kept_from_a_plotter_that_promises_too_much():
    greedy = machine_of(faults={"overstated_bytes": 4, "pause_at": 0})
    free = int(exchange(greedy, b"\x1b.B", 1))
    assert exchange(greedy, b";" * free + b"\x1b.E", 5) == b"16\r"

    machine = machine_of(faults={"overstated_bytes": 100})
    plot_on(machine, DATA)
    assert (ink_of(machine), machine.lost) == (INK, 0)


def test_xon_xoff_is_safe_behind_an_adapters_queue_that_ruins_a_plain_sender():
    plain = machine_of(faults={"adapter_bytes": 256})
    plain.host_flow = "xonxoff"
    exchange(plain, b"\x1b.I81;;17:\x1b.N;19:" + DATA)
    assert plain.lost > 0

    machine = machine_of(faults={"adapter_bytes": 256})
    plot_on(machine, DATA, handshake="xonxoff")
    assert (ink_of(machine), machine.lost) == (INK, 0)


@pytest.mark.parametrize("handshake", ["xonxoff", "hardwire"])
@pytest.mark.parametrize("mute", [False, True])
def test_nothing_is_sent_while_the_plotter_signals_a_stop(handshake, mute):
    stops, signals = [], []

    class Watched(Tapped):
        def write(self, data):
            assert not (is_stopped() and b"PD" in data)
            super().write(data)
            self.plotter.run(self.now() + len(data) * self.settings.byte_seconds)
            stops.append(is_stopped())

        def read(self, seconds):
            stops.append(is_stopped())
            data = super().read(seconds)
            signals.extend(byte for byte in data if byte in b"\x11\x13")
            return data

    def is_stopped():
        if handshake == "xonxoff":
            return signals[-1:] == [0x13]
        return not machine.interface.terminal_ready

    machine = machine_of(faults={"adapter_bytes": 10_000})
    link = link_to(plotter="hp7475a", handshake=handshake, mute=mute)
    plot_through(Watched(machine, link), link, DATA)
    machine.run(math.inf)
    assert any(stops)
    assert ink_of(machine) == INK


@pytest.mark.parametrize("handshake", HANDSHAKES[:2])
def test_one_question_is_open_at_a_time(handshake):
    class Counting(Tapped):
        open = 0

        def write(self, data):
            self.open += len(re.findall(rb"\x1b\.[BELO]|O[A-Z];", data))
            assert self.open <= 1
            super().write(data)

        def read(self, seconds):
            data = super().read(seconds)
            self.open -= data.count(b"\r")
            return data

    machine, link = machine_of(faults={"reply_seconds": 0.3}), link_to(handshake=handshake)
    plot_through(Counting(machine, link), link, DATA)
    assert ink_of(machine) == INK


def test_a_late_reply_to_an_earlier_program_is_not_taken_for_ours():
    machine = machine_of(buffer_bytes=255, faults={"reply_seconds": 0.5})
    machine.write(b"OS;OA;OF;\x1b.L")
    plot_on(machine, DATA)
    assert (ink_of(machine), machine.lost) == (INK, 0)


def test_polls_are_three_bytes_and_fall_between_short_whole_instructions():
    long = b"SP1;PU0,0;PD" + b",".join(b"%d,%d" % (9 * n, n % 7 * 500) for n in range(900))
    pieces = plot_on(machine_of(), long).split(b"\x1b.B")
    assert len(pieces) > len(long) / 512
    assert not any(piece.startswith(b";") for piece in pieces)
    hpgl = [re.sub(rb"\x1b\..", b"", piece) for piece in pieces]
    assert all(piece.endswith(b";") for piece in hpgl if piece)
    assert max(map(len, b"".join(hpgl).split(b";"))) < 60


@pytest.mark.parametrize("handshake", HANDSHAKES)
@pytest.mark.parametrize("at", [20, 1500, -12, -4])
def test_view_may_be_pressed_for_as_long_as_one_likes(handshake, at):
    if at < 0:  # as the plot ends
        at += plot_on(machine_of(), DATA, handshake=handshake).rindex(b"OE;") + 4
    machine, watcher = machine_of(faults={"pause_at": at, "pause_seconds": 400}), Listener()
    plot_on(machine, DATA, watcher, handshake=handshake)
    assert machine.clock > 400
    assert "VIEW or PAUSE is pressed" in watcher.holds
    assert ink_of(machine) == INK


def test_one_slow_line_is_no_stall():
    machine = machine_of(buffer_bytes=60)
    plot_on(machine, b"SP1;VS0.38;PU0,0;PD11000,0,11000,7000,0,7000,0,0,11000,7000,0,7000,0,0;")
    assert machine.clock > 400


@pytest.mark.parametrize("handshake", HANDSHAKES)
def test_a_plotter_that_jams_without_a_pause_is_given_up(handshake):
    class Jamming(Listener):
        def progress(self, step, *_):
            machine.interface.hold |= 256 * (step > 20)  # a bit that means nothing to us

    machine = machine_of()
    with pytest.raises(LinkError, match="has taken nothing for"):
        plot_on(machine, DATA, Jamming(), handshake=handshake)


@pytest.mark.parametrize("name", ["hp7475a", "hp7470a", "hp7440a"])
@pytest.mark.parametrize("handshake", HANDSHAKES)
def test_the_pen_is_not_left_waiting_on_the_paper(handshake, name):
    machine = machine_of(name)
    plot_on(machine, DATA, handshake=handshake)
    assert machine.waiting_seconds < 0.02 * machine.clock


@pytest.mark.parametrize("name", ["hp7475a", "generic"])
def test_the_plot_ends_only_when_the_pen_is_put_away(name):
    machine = machine_of(name)
    plot_on(machine, DATA, plotter=name)
    assert machine.is_idle
    assert not machine.firmware.holds_a_pen
    assert ink_of(machine) == INK


def test_a_colorpro_with_slow_replies_gets_blocks_that_fit_its_60_bytes():
    machine = machine_of("hp7440a", faults={"reply_seconds": 0.26})
    sent = plot_on(machine, DATA, handshake="enqack")
    assert int(re.search(rb"\x1b\.I(\d+);5;6:", sent)[1]) <= 60
    assert (ink_of(machine), machine.lost) == (INK, 0)


def test_a_plotter_without_device_control_is_paced_by_its_replies():
    machine, watcher = machine_of(escapes=False, buffer_bytes=255), Listener()
    plot_on(machine, DATA, watcher, plotter="hp7470a")
    assert (ink_of(machine), machine.lost) == (INK, 0)
    assert machine.waiting_seconds < 4 + 0.02 * machine.clock


def test_a_files_own_escapes_and_queries_are_not_sent():
    own = b"\x1b.(;\x1b.I81;;17:\x1b.N;19:\x1b.M500:IN;OP;SP1;OS;PU0,0;PD10\x1b.B0,200;\x1b.)"
    machine = machine_of()
    sent = plot_on(machine, own)
    assert not re.search(rb"\x1b\.[INM)]|OP|OS", sent)
    assert ink_of(machine) == {(1, 0, 100 + 200j): 1}


def test_ctrl_c_drops_the_buffer_and_lifts_the_pen():
    class CtrlC(Listener):
        def progress(self, step, *_):
            if step > 30:
                self.drawn = len(ink_of(machine))
                raise KeyboardInterrupt

    machine, watcher = machine_of(), CtrlC()
    with pytest.raises(KeyboardInterrupt):
        plot_on(machine, DATA, watcher)
    machine.run(math.inf)
    assert len(ink_of(machine)) <= watcher.drawn + 2
    assert not machine.firmware.carriage.is_down
    assert not machine.firmware.holds_a_pen


@pytest.mark.parametrize("fault", ["power_cut_at", "damage_at", "disconnect_at"])
@pytest.mark.parametrize("handshake", HANDSHAKES)
def test_no_fault_passes_unseen_or_leaves_a_gap(fault, handshake, tmp_path):
    link = link_to(handshake=handshake)
    for seed in range(4):
        data, ink = scribble(seed, strokes=30)
        machine, journal = machine_of(buffer_bytes=255), tmp_path / "journal"
        machine.faults = Faults(**{fault: random.Random(seed).randrange(100, len(data))})
        with pytest.raises(LinkError):
            plot_through(Tapped(machine, link), link, data, journal=journal)
        machine.run(machine.clock + 60)
        first = read_journal(Source.open(journal)).next_step
        plot_through(Tapped(machine, link), link, data, first=first)
        assert set(ink_of(machine)) >= set(ink)
        assert fault == "damage_at" or set(ink_of(machine)) == set(ink)


def test_a_damaged_byte_stops_the_plot_with_the_plotters_error_in_words():
    with pytest.raises(LinkError, match="error 15: a byte was damaged on the line"):
        plot_on(machine_of(faults={"damage_at": 150}), DATA)


def test_an_instruction_that_the_plotter_rejects_is_reported_in_words():
    machine, link = machine_of("hp7440a"), link_to(plotter="hp7475a")
    _, errors = plot_through(Tapped(machine, link), link, b"SP1;PU900,900;CI300;")
    assert errors == ["the plotter reports error 1: an instruction was not known"]


def test_pens_beyond_the_stalls_are_asked_for_while_the_plotter_rests():
    class Loader(Listener):
        def change_pen(self, pen, stall):
            assert machine.is_idle
            assert not machine.firmware.holds_a_pen
            super().change_pen(pen, stall)

    data, ink = scribble(pens=(3, 1, 4, 2, 1, 5))
    machine, watcher = machine_of("hp7470a"), Loader()
    plot_on(machine, data, watcher)
    assert watcher.loads == [(3, 1), (4, 2), (5, 1)]
    assert set(ink_of(machine)) == {((pen - 1) % 2 + 1, a, b) for pen, a, b in ink}


def test_time_left_falls_from_the_true_time_to_nothing():
    machine, watcher = machine_of(), Listener()
    plot_on(machine, DATA, watcher)
    assert watcher.times == sorted(watcher.times, reverse=True)
    assert watcher.times[0] == pytest.approx(machine.clock, rel=0.05)
    assert watcher.times[-1] == 0


@pytest.mark.parametrize("baud", [1200, 9600])
@pytest.mark.parametrize("name", ["hp7475a", "hp7440a"])
def test_the_estimate_holds_where_the_line_is_slower_than_the_pen(name, baud):
    fine = b"SP1;PU1000,1000;PD" + b",".join(b"%d,1000" % (1000 + n) for n in range(1500))
    machine, link = machine_of(name), link_to(baud=baud)
    plan, _ = plot_through(Tapped(machine, link), link, fine)
    assert plan.seconds(10 / baud) == pytest.approx(machine.clock, rel=0.05)


@pytest.mark.parametrize("handshake", ["poll", "enqack"])
def test_a_mute_device_is_refused_a_handshake_that_needs_replies(handshake):
    with pytest.raises(MasklineError, match="cannot be"):
        plot_on(machine_of("generic"), DATA, plotter="generic", handshake=handshake)
