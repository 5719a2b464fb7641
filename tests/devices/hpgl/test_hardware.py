"""What real HP-GL plotters do: first that the virtual one does it, then that a plot survives it."""

import json
import math
import random
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import serial

import maskline
from devices.link.journal import read_journal
from devices.link.port import LineSettings, LinkError, SerialPort
from legacy_inputs.source import Source
from tests.support.hpgl import read_segments
from tests.support.plotting import (
    HANDSHAKES,
    ctrl_c_at,
    exchange,
    ink_of,
    machine_of,
    scribble,
    served,
    wire,
)

DATA, INK = scribble(strokes=70)
BOX = maskline.Drawing.from_paths([[(0, 0), (3, 0), (3, 2), (0, 2), (0, 0)]])
RELEASED_JOURNAL = json.dumps(
    {
        "format": "maskline-journal",
        "version": 1,
        "job": "5292b527f65e4c5ab43b46ba6b46c6faff2156200c3486e358033fa1d36390b9",
        "paper": "a5",
        "steps": 4,
        "next_step": 2,
        "confirmed": True,
    }
)
RELEASED_REST = "IN;PS4;PA;SP1;PU8740,6353;PD1625,6353;PU;SP0;"


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.hpgl").write_bytes(DATA)


def plot(what="a.hpgl", **keywords):
    return maskline.plot(what, "port", journal="j", **keywords)


def centre_of(points):
    return (points.min(axis=0) + points.max(axis=0)) / 2


@pytest.mark.parametrize(
    ("plotter", "paper", "units", "centre_mm"),
    [
        ("hp7475a", "a4", 40.2, (148.5 - 10, 105 - 4)),
        ("hp7475a", "290x100", 40.2, (145 - 10, 50 - 4)),
        ("hp7550a", "a3", 40, (210 - 20, 148.5 - 12)),
        ("dxy1300", "a5", 40, (105, 74)),
        ("generic", "100x50", 40, (50, 25)),
        ("hp7580", "a5", 40, (0, 0)),
    ],
)
@pytest.mark.parametrize("orientation", ["landscape", "portrait"])
@pytest.mark.parametrize("margin", [0, 15])
def test_a_drawing_is_in_the_middle_of_its_sheet(
    plotter, paper, units, centre_mm, orientation, margin
):
    layout = maskline.Layout(
        plotter=plotter, paper=paper, orientation=orientation, margin_mm=margin
    )
    maskline.save(BOX, "b.hpgl", layout=layout)
    points = read_segments(Path("b.hpgl").read_bytes()).reshape(-1, 2) / units
    assert centre_of(points) == pytest.approx(centre_mm, abs=0.03)


@pytest.mark.filterwarnings("ignore:the plotter calls itself")
@pytest.mark.parametrize(("identity", "model"), [("DXY-1300", "dxy1300"), ("Z9", "hp7580")])
def test_a_small_sheet_on_a_large_bed_gets_all_the_ink(identity, model, monkeypatch):
    machine = machine_of(model, "a3", identities=(identity,))
    wire(monkeypatch, machine)
    plot(BOX, layout=maskline.Layout(paper="a5"))
    ends = np.array([(end.real, end.imag) for _, _, end in ink_of(machine)]) / 40
    assert centre_of(ends) == pytest.approx((105, 74) if model == "dxy1300" else (0, 0), abs=0.03)
    assert np.ptp(ends, axis=0) == pytest.approx((177, 118), abs=0.03)


def test_the_virtual_sheet_shows_only_the_ink_that_lands_on_it():
    machine = machine_of("dxy1300", "a5")
    exchange(machine, b"SP1;PU8000,400;PD8800,400;")
    assert machine.sheet().segments().tolist() == [[[200, 10], [210, 10]]]
    assert machine.rejected() == ["ink off the sheet"]


def test_an_hpgl_file_that_passes_a_small_sheet_is_refused():
    with pytest.raises(maskline.MasklineError, match=r"beyond the reach .* on a6 paper"):
        maskline.plot("a.hpgl", "virtual", layout=maskline.Layout(paper="a6"))


def test_a_true_size_that_fits_only_off_centre_is_moved_with_a_note():
    layout = maskline.Layout(scale=90, margin_mm=0)  # 270 by 180, on a Roland's 276 by 193
    with pytest.warns(maskline.MasklineWarning, match="moved 7.8 mm"):
        maskline.plot(BOX, "virtual", "dxy1100", layout=layout, save_as="b.hpgl")
    points = read_segments(Path("b.hpgl").read_bytes()).reshape(-1, 2)
    assert (points.max(axis=0).tolist(), np.ptp(points, axis=0).tolist()) == (
        [11040, 7721],
        [10800, 7200],
    )


@pytest.mark.parametrize("model", ["hp7475a", "hp7550a"])
@pytest.mark.parametrize("paper", ["a3", "legal", "310x220"])
def test_a_sheet_larger_than_the_one_reported_is_refused(model, paper, monkeypatch):
    machine = machine_of(model, "a4")
    wire(monkeypatch, machine)
    with pytest.raises(maskline.MasklineError, match=f"set for a4 paper, not {paper}"):
        plot(BOX, layout=maskline.Layout(paper=paper))
    assert (machine.firmware.paper, machine.drawing_seconds) == ("a4", 0)


def test_a_file_that_selects_a_larger_sheet_is_refused_unless_the_paper_is_named(monkeypatch):
    Path("a.hpgl").write_bytes(DATA.replace(b"IN;", b"IN;PS0;"))
    wire(monkeypatch, machine := machine_of())
    with pytest.raises(maskline.MasklineError, match="--paper a4"):
        plot()
    plot(layout=maskline.Layout(paper="a4"))
    assert ink_of(machine) == INK


@pytest.mark.parametrize(
    ("left_over", "question", "answer"),
    [
        (b"RO90;", b"OH;", b"0,0,7721,11040\r"),
        (b"\x1b.M;17:", b"\x1b.B", b""),
        (b"\x1b.M;17:", b"\x1b.B\x11", b"1024\r"),
        (b"\x1b.M;;;13;10;2:SC0,1,0,1;IW9,9,99,99;PR;", b"OI;", b"\x027475A\r\n"),
    ],
)
def test_state_left_by_an_earlier_program_does_no_harm(left_over, question, answer, monkeypatch):
    assert exchange(machine_of(faults={"left_over": left_over}), question) == answer
    inks = []
    for machine in machine_of(), machine_of(faults={"left_over": left_over}):
        wire(monkeypatch, machine)
        assert plot(BOX).paper == "a4"
        inks.append(ink_of(machine))
    assert inks[0] == inks[1]


def test_the_size_of_the_buffer_is_told_only_when_it_is_empty():
    machine = machine_of()
    assert exchange(machine, b"SP1;VS1;PD9000,0;PU;\x1b.L", seconds=10) == b""
    assert exchange(machine, b"") == b"1024\r"


def test_a_question_is_dropped_while_another_is_being_answered():
    machine = machine_of()
    assert exchange(machine, b"OH;\x1b.B") == b"0,0,11040,7721\r"
    assert exchange(machine, b"\x1b.E") == b"10\r"


def test_a_second_buffer_empties_the_first_long_before_the_ink_is_down():
    machine = machine_of("draftmaster", "a1")
    assert exchange(machine, b"VS2;" + DATA[3:] + b"\x1b.B", seconds=10) == b"1024\r"
    assert len(ink_of(machine)) < len(INK) / 10
    assert exchange(machine, b"OA;", seconds=10) == b""
    exchange(machine, b"\x1b.K")
    assert len(ink_of(machine)) < len(INK) / 5


@pytest.mark.parametrize("handshake", HANDSHAKES)
def test_the_journal_is_never_ahead_of_the_ink_and_the_pen_never_waits(handshake, monkeypatch):
    def check(news):
        drawn, journalled = set(ink_of(machine)), read_journal(Source.open("j")).next_step
        ends = [step[2:].split(",")[-2:] for step in steps[:journalled] if step[1] == "D"]
        assert {complex(*map(int, end)) for end in ends} <= {end for _, _, end in drawn}
        heard.append(journalled)

    maskline.plot("a.hpgl", None, "hp7550a", dry_run=True, save_as="b.hpgl")
    steps, heard = Path("b.hpgl").read_text().split(";")[3:-3], []
    wire(monkeypatch, machine := machine_of("draftmaster", "a1"))
    plot(handshake=handshake, speed_cm_s=1, progress=check)
    assert ink_of(machine) == INK and len(set(heard)) > 6
    assert machine.clock > 150  # and a plotter that takes no bytes for so long has not stalled
    assert machine.waiting_seconds < 0.001 * machine.clock


@pytest.mark.parametrize("seed", range(8))
def test_ctrl_c_with_a_second_buffer_is_resumed_whole(seed, monkeypatch):
    machine = machine_of("draftmaster", "a1", faults={"reset_empties": True})
    wire(monkeypatch, machine)
    with pytest.raises(KeyboardInterrupt):
        plot(
            progress=ctrl_c_at(random.Random(seed).randrange(2, 140)),
            handshake=HANDSHAKES[seed % 4],
        )
    machine.run(math.inf)
    assert set(ink_of(machine)) < set(INK)
    assert not machine.firmware.holds_a_pen and not machine.firmware.carriage.is_down
    plot(resume=True)
    assert set(ink_of(machine)) == set(INK)


def test_a_pen_slowed_at_the_panel_makes_questions_meet_but_loses_nothing(monkeypatch):
    data, ink = scribble(strokes=120, reach=60)
    Path("a.hpgl").write_bytes(data)
    machine = machine_of(speed_cm_s=0.6, faults={"reply_seconds": 0.2}, second_buffer_bytes=3000)
    wire(monkeypatch, machine)
    plot()
    assert ink_of(machine) == ink


def test_with_the_lever_up_it_answers_but_does_not_draw():
    machine = machine_of(faults={"lever_up_at": 0})
    assert exchange(machine, b"OI;SP1;PD900,900;OE;", 9) == b"7475A\r8\r"
    assert exchange(machine, b"\x1b.O", 9) == b"40\r"
    assert not machine.marks()


@pytest.mark.parametrize(
    ("fault", "at", "why"),
    [
        ("lever_up_at", 0, "the paper lever is up"),
        ("cover_open_at", 0, "its cover is open"),
        ("cover_open_at", 2000, "its cover is open"),
    ],
)
def test_the_lever_and_the_cover_are_waited_for(fault, at, why, monkeypatch):
    machine, news = machine_of(faults={fault: at, "pause_seconds": 200}), []
    wire(monkeypatch, machine)
    plot(progress=news.append)
    assert why in {one.waiting for one in news}
    assert (ink_of(machine), machine.firmware.errors) == (INK, [])


@pytest.mark.parametrize("model", ["hp7475a", "hp7440a"])
@pytest.mark.parametrize("seconds", [0.1, 60])
@pytest.mark.parametrize("at", [700, 2500])
def test_a_lever_raised_on_the_way_leaves_no_gap(at, seconds, model, monkeypatch):
    machine = machine_of(model, faults={"lever_up_at": at, "pause_seconds": seconds})
    wire(monkeypatch, machine)
    try:
        plot()
    except maskline.MasklineError as error:
        assert "--resume" in str(error) and ("lever" in str(error) or "wheels" in str(error))
        plot(resume=True)
    assert set(ink_of(machine)) >= set(INK)


def test_a_mute_device_that_never_says_xon_can_be_left(monkeypatch):
    machine, stop = machine_of("generic", faults={"jam_at": 500}), threading.Event()
    wire(monkeypatch, machine)
    with pytest.warns(maskline.MasklineWarning, match="could not be lifted"):
        report = plot(plotter="generic", stop=stop, progress=lambda n: n.waiting and stop.set())
    assert not report.finished and machine.unsent == 0 and machine.clock < 60


def test_a_port_that_is_held_by_xoff_neither_blocks_nor_keeps_its_bytes():
    machine = machine_of("generic", faults={"jam_at": 0})
    with served(machine) as name, closing(SerialPort(name, LineSettings(), "xonxoff")) as port:
        for _ in range(100_000):
            port.write(b"PU0,0;")
            if not port.drain(0.3):
                break
        assert not port.drain(0.05)
        port.purge()
        assert port.drain(0)


def test_hardwire_is_refused_over_a_bare_socket():
    with (
        served(machine := machine_of(), "socket") as name,
        pytest.raises(LinkError, match="no CTS"),
    ):
        maskline.plot("a.hpgl", name, handshake="hardwire", journal="j", timeout=60)
    assert not machine.marks()


@pytest.mark.parametrize(
    ("quoted", "advice"),
    [
        (
            "FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)",
            "no such port",
        ),
        ("PermissionError(13, 'Access is denied.', None, 5)", "another program has it open"),
    ],
)
def test_a_failure_to_open_is_explained_as_windows_words_it(quoted, advice, monkeypatch):
    def fail(*_, **__):
        raise serial.SerialException(f"could not open port 'COM3': {quoted}")

    monkeypatch.setattr(serial, "serial_for_url", fail)
    with pytest.raises(LinkError, match=advice):
        SerialPort("COM3", LineSettings())


def test_a_journal_of_the_release_resumes_where_that_release_placed_the_ink(run):
    """The digest and the instructions are those that maskline 0.1.0 made for this job."""
    Path("a.hpgl").write_bytes(b"IN;SP1;PU0,0;PD300,0;PU300,200;PD0,200;")
    Path("j").write_text(RELEASED_JOURNAL)
    options = ("--fit", "--paper", "a5", "--port", "virtual", "--journal", "j", "-o", "b.hpgl")
    assert run("plot", "a.hpgl", *options, "--resume").status == 0
    assert Path("b.hpgl").read_text() == RELEASED_REST


def test_the_log_has_both_sides_and_is_added_to(run, monkeypatch):
    ports = wire(monkeypatch, machine_of())
    for _ in range(2):
        assert run("plot", "a.hpgl", "--port", "p", "--journal", "j", "--log", "log").status == 0
    said = {">": b"", "<": b""}
    for line in Path("log").read_bytes().splitlines():
        if not line.startswith(b"# maskline-log 1"):
            _, mark, text = line.split(maxsplit=2)
            said[mark.decode()] += text.decode("unicode_escape").encode("latin-1")
    assert said[">"] == ports[0].written + ports[1].written
    assert said["<"].count(b"7475A\r0,0,11040,7721\r") == 2
    assert "is an input" in run("plot", "a.hpgl", "--port", "p", "--log", "a.hpgl").refusal()


@pytest.mark.parametrize(("plotter", "pens"), [("hp7475a", 6), ("hp7580", 8), ("grbl", 1)])
def test_the_test_sheet_has_its_rulers_in_place_and_each_pen(plotter, pens, run):
    options = ("--port", "virtual", "--plotter", plotter, "-o", "a.json", "--json")
    report = json.loads(run("plot", "--test-sheet", *options).out)
    assert (report["pens"], report["notes"]) == (list(range(1, pens + 1)), [])
    ink = maskline.load_drawing("a.json").segments()
    low = 30 if plotter == "hp7580" else 25  # which cannot reach so near the edge
    for ruler in ([[low, low], [low + 100, low]], [[low, low], [low, low + 100]]):
        assert np.abs(ink - ruler).max(axis=(1, 2)).min() < 0.02


def test_each_pen_has_its_own_speed(run):
    Path("a.hpgl").write_bytes(b"IN;SP1;PD90,0;SP2;PD90,90;SP3;PD0,90;")
    speeds = ("--speed", 20, "--pen-speed", "2=5", "--pen-speed", "3=99,4=1")
    outcome = run("plot", "a.hpgl", "--dry-run", *speeds, "-o", "b.hpgl")
    orders = [part for part in Path("b.hpgl").read_text().split(";") if part[:2] in ("SP", "VS")]
    assert orders == ["SP1", "VS20", "SP2", "VS5", "SP3", "VS38.1", "SP0"]
    assert "pen 4, which draws nothing" in outcome.err and "38.1 cm/s" in outcome.err
    assert "--pen-speed takes" in run("plot", "a.hpgl", "--dry-run", "--pen-speed", "2").refusal()
