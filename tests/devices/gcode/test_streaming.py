"""Whole plots on the virtual GRBL machine. Its ink is where the pen truly went."""

import io
import json
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest

import maskline
from devices.link.virtual import Faults
from maskline import MasklineError
from tests.support.hpgl import mismatch
from tests.support.plotting import PATIENCE, Killed, ctrl_c_at, exchange, machine_of, served, wire

PLOTTERS = ("grbl", "grbl-servo")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def doodle(seed=0, strokes=8, pens=(1,), step_mm=6.0, points=9):
    chance = np.random.default_rng(seed)

    def path():
        steps = chance.normal(0, step_mm, (chance.integers(2, points), 2))
        return (chance.uniform(50, 150, 2) + np.cumsum(steps, axis=0)).clip(1, 200)

    layers = (maskline.Layer(str(pen), [path() for _ in range(strokes)], pen) for pen in pens)
    return maskline.Drawing(tuple(layers), paper_mm=(297, 210))


def ink_of(machine):
    return np.array([[(a.real, a.imag), (b.real, b.imag)] for a, b in machine.mechanics.ink])


def assert_whole(machine, drawing):
    """Nothing is missing, there is no stray line, and the pen is up at the corner."""
    assert mismatch(ink_of(machine), drawing.segments(), 0.03) == 0
    assert (machine.lost, machine.state, machine.mechanics.is_down) == (0, "Idle", False)
    assert machine.mechanics.at[:2] == pytest.approx((0, 0), abs=0.02)


def plot(drawing, plotter="grbl", **keywords):
    return maskline.plot(drawing, "port", plotter, journal="j", **keywords)


@pytest.mark.parametrize("plotter", PLOTTERS)
@pytest.mark.parametrize("step_mm", [0.004, 0.3, 8])
def test_no_byte_is_lost_though_the_buffer_is_kept_full(step_mm, plotter, monkeypatch):
    drawing, machine = doodle(step_mm=step_mm, points=40), machine_of(plotter)
    ports = wire(monkeypatch, machine)
    report = plot(drawing, plotter)
    assert machine.is_idle and not machine.errors
    assert_whole(machine, drawing)
    assert 110 < machine.fullest <= 127
    assert ports[0].written.count(b"?") <= 5 * machine.clock and b"\r" not in ports[0].written
    if step_mm > 0.1:
        assert machine.waiting_seconds < 0.001 * machine.clock
        assert report.plot_seconds == pytest.approx(report.elapsed_seconds, rel=0.05)


@pytest.mark.parametrize("cable", ["pty", "socket"])
def test_the_command_plots_over_a_cable_and_stops_for_each_pen(cable, run, monkeypatch):
    maskline.save(drawing := doodle(pens=(1, 2, 3)), "a.json")
    monkeypatch.setattr("sys.stdin", io.StringIO("\n\n"))
    with served(machine := machine_of("grbl"), cable) as port:
        options = ("--port", port, "--plotter", "grbl", "--timeout", PATIENCE, "--journal", "j")
        outcome = run("plot", "a.json", *options)
        assert_whole(machine, drawing)  # already, as the command returns
    assert re.findall(r"put pen (\d) into the holder", outcome.err) == ["2", "3"]


def test_a_pen_is_asked_for_only_when_the_machine_rests_with_its_pen_up(monkeypatch):
    def change(pen, stall):
        assert (machine.state, machine.mechanics.is_down) == ("Idle", False)
        assert mismatch(ink_of(machine), drawing.layers[0].strokes.segments(), 0.03) == 0
        machine.run(machine.clock + 3600)
        asked.append(pen)

    drawing, machine, asked = doodle(pens=(1, 2)), machine_of("grbl"), []
    wire(monkeypatch, machine)
    plot(drawing, change_pen=change)
    assert asked == [2]
    assert_whole(machine, drawing)


@pytest.mark.parametrize("plotter", PLOTTERS)
def test_ctrl_c_holds_resets_and_lifts_and_keeps_a_corner_set_by_g92(plotter, monkeypatch):
    drawing, machine = doodle(strokes=20), machine_of(plotter)
    exchange(machine, b"G92X-7Y-9\nG0X0Y0\n")
    machine.mechanics.at, machine.mechanics.ink = (0, 0, 0), []
    ports = wire(monkeypatch, machine)
    with pytest.raises(KeyboardInterrupt):
        plot(drawing, plotter, progress=ctrl_c_at(30))
    assert re.search(
        rb"\n\?*!\?+\x18\?+\$\$\nG21\nG92[^\n]*\n\?*G21\nG90\n(G0 Z3|M5)\n", ports[0].written
    )
    assert (machine.state, machine.mechanics.is_down) == ("Idle", False)
    plot(drawing, plotter, resume=True)
    assert_whole(machine, drawing)


def advice_in(error):
    """The last place that the refusal offers."""
    return [float(part) for part in re.findall(r"--pen-at ([-\d.,]*\d)", str(error))[-1].split(",")]


@pytest.mark.parametrize("seed", range(200))
def test_an_interrupted_plot_is_resumed_whole(seed, monkeypatch):
    chance = random.Random(seed)
    plotter, kind = PLOTTERS[seed % 2], ("ctrl-c", "kill", "cable", "power", "error")[seed % 5]
    board = chance.choice([{}, {}, {"restarts": True}, {"homing": True}])
    drawing = doodle(seed, strokes=5, step_mm=chance.choice([0.01, 1, 6]), points=18)
    steps = len(drawing.strokes().points)
    at = chance.randrange(60, 60 + 17 * steps)
    fault = {"cable": "disconnect_at", "power": "power_cut_at", "error": "error_at"}.get(kind)
    machine = machine_of(plotter, faults=board | ({fault: at} if fault else {}))
    wire(monkeypatch, machine, lambda port: Killed(port, at if kind == "kill" else 10**9))
    progress = ctrl_c_at(chance.randrange(1, steps)) if kind == "ctrl-c" else None
    with pytest.raises((KeyboardInterrupt, MasklineError)):
        plot(drawing, plotter, progress=progress, home="homing" in board)
    machine.faults = Faults(**board)
    machine.run(machine.clock + chance.choice([0, 60]))

    wire(monkeypatch, machine)
    has_lost_its_place = kind == "power" or "restarts" in board
    try:
        plot(drawing, plotter, resume=True)
    except MasklineError as error:
        assert "lost its position" in str(error)
        assert has_lost_its_place or math.hypot(*machine.mechanics.at[:2]) == 0
        if "homing" in board:
            remedy = {"home": True}
        elif any(place := advice_in(error)):
            remedy = {"pen_at": place}
        else:
            remedy = {"pen_at": (0, 0)}
            machine.mechanics.go_to_the_corner()
        plot(drawing, plotter, resume=True, **remedy)
    assert not Path("j").exists()
    if kind == "error":  # the lines behind a refused one still run
        drawn = ink_of(machine)
        assert mismatch(np.concatenate([drawn, drawing.segments()]), drawn, 0.03) == 0
    else:
        assert_whole(machine, drawing)


def test_ctrl_c_in_a_power_cut_journals_no_place_for_the_pen(monkeypatch):
    def cut_and_interrupt(news):
        if news.step > 30:
            machine.faults = Faults(power_cut_at=machine.received + machine.unsent)
            raise KeyboardInterrupt

    wire(monkeypatch, machine := machine_of("grbl"))
    with pytest.raises(KeyboardInterrupt):
        plot(doodle(strokes=20), progress=cut_and_interrupt)
    with pytest.raises(MasklineError, match="lost its position"):
        plot(doodle(strokes=20), resume=True)


def test_a_pen_that_is_not_where_the_plot_left_it_is_not_trusted(monkeypatch):
    drawing, machine = doodle(strokes=20), machine_of("grbl")
    wire(monkeypatch, machine)
    with pytest.raises(KeyboardInterrupt):
        plot(drawing, progress=ctrl_c_at(30))
    machine.faults = Faults(power_cut_at=machine.received)
    exchange(machine, b"?")
    exchange(machine, b"G0X3Y3\n")  # jogged by another program
    before = len(machine.mechanics.ink)
    with pytest.raises(MasklineError, match=r"lost its position.*--pen-at 0,0"):
        plot(drawing, resume=True)
    assert len(machine.mechanics.ink) == before and Path("j").exists()


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        (
            {"error_at": 500},
            r"refuses 'G[01] .*' with error 20: it does not know that code.*--resume",
        ),
        ({"alarm_at": 500}, "alarm 1: a limit switch was hit"),
        ({"power_cut_at": 500}, "has restarted"),
        ({"homing": True}, "locked by an alarm.*--home"),
    ],
)
def test_errors_and_alarms_are_put_in_words(faults, words, monkeypatch):
    wire(monkeypatch, machine_of("grbl", faults=faults))
    with pytest.raises(MasklineError, match=words):
        plot(doodle(strokes=20))


def test_after_a_limit_switch_it_is_homed_and_goes_on(monkeypatch):
    drawing, machine = (
        doodle(strokes=20),
        machine_of("grbl", faults={"alarm_at": 1500, "homing": True}),
    )
    wire(monkeypatch, machine)
    with pytest.raises(MasklineError, match="alarm 1"):
        plot(drawing, home=True)
    with pytest.raises(MasklineError, match=r"lost its position.*--home"):
        plot(drawing, resume=True)
    plot(drawing, resume=True, home=True)
    assert_whole(machine, drawing)


@pytest.mark.parametrize(("fault", "why"), [("pause_at", "on hold"), ("cover_open_at", "door")])
def test_a_hold_may_last_as_long_as_one_likes(fault, why, monkeypatch):
    drawing, machine, news = (
        doodle(),
        machine_of("grbl", faults={fault: 600, "pause_seconds": 120}),
        [],
    )
    wire(monkeypatch, machine)
    plot(drawing, progress=news.append)
    assert any(why in (one.waiting or "") for one in news)
    assert_whole(machine, drawing)


def test_half_a_line_of_an_earlier_program_is_not_drawn(monkeypatch):
    drawing, machine = doodle(), machine_of("grbl", faults={"left_over": b"G20G91\nG1F900X9"})
    exchange(machine, b"")
    wire(monkeypatch, machine)
    plot(drawing)
    assert_whole(machine, drawing)


def test_the_travel_that_a_machine_reports_turns_a_sheet_or_refuses_it(monkeypatch):
    wire(monkeypatch, machine := machine_of("grbl", bed_mm=(300, 218)))
    with pytest.raises(MasklineError, match="300 × 218 mm, which is too little for a3"):
        plot(doodle(), layout=maskline.Layout(paper="a3"))
    with pytest.warns(maskline.MasklineWarning, match="turned"):
        plot(maskline.Drawing.from_paths([[(0, 0), (0, 1)]]))
    assert ink_of(machine).ravel() == pytest.approx([282, 105, 15, 105])


def test_an_hpgl_file_keeps_its_coordinates(run):
    Path("a.hpgl").write_bytes(b"IN;SP1;PU400,800;PD4400,800;")
    run("plot", "a.hpgl", "--port", "virtual", "--plotter", "grbl", "-o", "a.json")
    assert maskline.load_drawing("a.json").segments().tolist() == [[[10, 20], [110, 20]]]
    Path("a.hpgl").write_bytes(b"IN;SP1;PU400,800;PD14400,800;")
    assert "--paper a3" in run("plot", "a.hpgl", "--dry-run", "--plotter", "grbl").refusal()


def test_the_virtual_sheet_has_each_pen(run):
    maskline.save(drawing := doodle(pens=(2, 5)), "a.json")
    assert run("plot", "a.json", "--port", "virtual", "--plotter", "grbl", "-o", "b.json").err == ""
    for made, wanted in zip(maskline.load_drawing("b.json").layers, drawing.layers, strict=True):
        assert made.pen == wanted.pen
        assert mismatch(made.strokes.segments(), wanted.strokes.segments(), 0.02) == 0


def test_an_outline_leaves_no_ink(monkeypatch):
    wire(monkeypatch, machine := machine_of("grbl-servo"))
    plot(doodle(), "grbl-servo", outline=True)
    assert not machine.mechanics.ink and machine.drawing_seconds > 4


@pytest.mark.parametrize("faults", [{}, {"restarts": True}, {"homing": True}])
def test_ports_finds_it_and_moves_nothing(faults, run, monkeypatch):
    exchange(machine := machine_of("grbl", faults=faults), b"")
    wire(monkeypatch, machine)
    (row,) = json.loads(run("ports", "p", "--json").out)["ports"]
    assert (row["plotter"], row["identity"], row["baud"]) == ("grbl", "Grbl 1.1h", 115200)
    assert machine.drawing_seconds == 0


def test_the_wrong_dialect_is_named(run, monkeypatch):
    maskline.save(doodle(), "a.json")
    wire(monkeypatch, machine_of("grbl"))
    assert "--plotter grbl" in run("plot", "a.json", "--port", "p").refusal()
    assert "--home is not for" in run("plot", "a.json", "--port", "p", "--home").refusal()
    wire(monkeypatch, machine_of())
    assert "no GRBL machine" in run("plot", "a.json", "--port", "p", "--plotter", "grbl").refusal()
