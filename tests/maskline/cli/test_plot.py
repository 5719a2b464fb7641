"""`plot`, `convert`, `ports` and `virtual-plotter`, as a user runs them."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import maskline
from tests.support.folders import BRACKET
from tests.support.hpgl import at_origin, length, mismatch, read_segments
from tests.support.plotting import ink_of, machine_of, scribble, served


@pytest.fixture
def job(run):
    data, ink = scribble(strokes=150)
    Path("job.hpgl").write_bytes(data)
    return ink


def segments(path):
    return maskline.load_drawing(path).segments()


def test_the_virtual_sheet_equals_the_drawing(run):
    drawn = json.loads(run("draw", BRACKET, "-o", "a.hpgl", "--json").out)
    plotted = json.loads(run("plot", BRACKET, "--port", "virtual", "-o", "a.json", "--json").out)
    wanted = read_segments(Path("a.hpgl").read_bytes()) / 40.2
    assert mismatch(at_origin(segments("a.json")), at_origin(wanted), 0.04) == 0
    assert plotted["elapsed_seconds"] == pytest.approx(drawn["plot_seconds"], rel=0.05)


def test_a_pulled_cable_is_resumed_and_another_job_is_refused(run, job):
    machine = machine_of(faults={"disconnect_at": 4000})
    options = ("--journal", "plot.journal", "--timeout", 60)
    with served(machine) as port:
        stopped = run("plot", "job.hpgl", "--port", port, *options)
    assert stopped.status == 2 and "--resume" in stopped.err
    Path("other.hpgl").write_bytes(scribble(seed=1)[0])
    with served(machine) as port:
        assert run("plot", "other.hpgl", "--port", port, *options, "--resume").status == 2
        assert run("plot", "job.hpgl", "--port", port, *options, "--resume").status == 0
    assert set(ink_of(machine)) == set(job)
    assert not Path("plot.journal").exists()


def test_a_killed_process_is_resumed_whole(run, job):
    machine = machine_of()
    options = ["--journal", "plot.journal", "--timeout", "60"]
    with served(machine, speed=40) as port:
        command = [sys.executable, "-m", "maskline", "plot", "job.hpgl", "--port", port, *options]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as sender:
            while machine.received < 3000:
                with pytest.raises(subprocess.TimeoutExpired):
                    sender.wait(0.02)
            sender.kill()
    assert set(ink_of(machine)) < set(job)
    with served(machine) as port:
        assert run("plot", "job.hpgl", "--port", port, *options, "--resume").status == 0
    assert set(ink_of(machine)) == set(job)


@pytest.mark.parametrize("option", ["--dry-run", "--outline"])
def test_a_dry_run_and_an_outline_leave_no_ink(option, run, job):
    machine = machine_of()
    with served(machine) as port:
        assert run("plot", "job.hpgl", "--port", port, "--timeout", 60, option).status == 0
    assert not ink_of(machine)
    assert (machine.drawing_seconds > 1) == (option == "--outline")


def test_what_a_model_lacks_is_sent_as_strokes(run):
    data = b"IN;SP1;PU3000,3000;CI900;FT3,80;RR900,900;PM0;PD4000,900,900,900;PM2;EP;PE\xc9\xc9;"
    Path("a.plt").write_bytes(data)
    outcome = run("plot", "a.plt", "--port", "virtual", "--plotter", "hp7440a", "-o", "sent.hpgl")
    sent = Path("sent.hpgl").read_bytes()
    assert outcome.status == 0
    assert {part[:2] for part in sent.split(b";")} <= {b"IN", b"PA", b"PU", b"PD", b"SP", b""}
    assert mismatch(read_segments(sent), read_segments(data), 1) == 0


def test_hpgl_keeps_its_coordinates_unless_told_to_fit_or_clip(run):
    Path("a.plt").write_bytes(b"IN;SP1;PU100,100;PD15000,100;")
    plot = ("plot", "a.plt", "--port", "virtual", "-o", "sent.hpgl")
    assert "98.51 mm beyond" in run(*plot).refusal()
    assert not Path("sent.hpgl").exists()
    for options, end in (("--paper", "a3"), 15000), (("--clip",), 11040):
        assert run(*plot, *options).status == 0
        assert read_segments(Path("sent.hpgl").read_bytes()).tolist() == [[[100, 100], [end, 100]]]
    assert run(*plot, "--fit").status == 0
    assert length(read_segments(Path("sent.hpgl").read_bytes())) == pytest.approx(267 * 40.2, abs=2)


def test_every_real_file_plots(run, shared_data):
    for path in sorted((shared_data / "hpgl").glob("*.[hp]*")):
        outcome = run("plot", path, "--port", "virtual", "--fit", "--json")
        assert outcome.status == 0, outcome.err
        report = json.loads(outcome.out)
        assert report["elapsed_seconds"] == pytest.approx(report["plot_seconds"], rel=0.05), path


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "give --port"),
        (("--port", "no-such-port"), "no-such-port"),
        (("--port", "virtual", "--plotter", "hp9"), "no plotter is named 'hp9'"),
        (("--port", "virtual", "--resume"), "job.hpgl"),
        (("--port", "virtual", "--start-at", "99999"), "--start-at must be"),
        (("--port", "virtual", "--fuse"), "already drawn"),
    ],
)
def test_a_plot_that_cannot_start_says_why(options, cause, run, job):
    assert cause in run("plot", "job.hpgl", *options).refusal()


def test_convert_reorders_hpgl_in_place_for_less_travel(run, job):
    before = json.loads(run("convert", "job.hpgl", "-o", "same.hpgl", "--json").out)
    after = json.loads(run("convert", "job.hpgl", "--order", "short", "-o", "b.hpgl", "--json").out)
    assert after["pen_up_mm"] < before["pen_up_mm"] / 3
    original = read_segments(Path("job.hpgl").read_bytes())
    assert np.array_equal(read_segments(Path("same.hpgl").read_bytes()), original)
    assert mismatch(read_segments(Path("b.hpgl").read_bytes()), original, 0.01) == 0


def test_convert_writes_every_output_and_json_in_millimetres(run):
    Path("a.plt").write_bytes(b"IN;SP1;PU400,400;PD4400,400,4400,2400;QQ;")
    names = [f"b.{suffix}" for suffix in ("svg", "png", "json", "dat", "vt11", "tek")]
    outcome = run("convert", "a.plt", *(part for name in names for part in ("-o", name)))
    assert "a.plt: byte 38: skipped QQ" in outcome.err
    assert all(Path(name).stat().st_size for name in names)
    assert segments("b.json").tolist() == [[[10, 10], [110, 10]], [[110, 10], [110, 60]]]


def test_ports_names_the_plotter_that_answers(run):
    with served(machine_of("hp7550a", "a3")) as port:
        (row,) = json.loads(run("ports", port, "--timeout", 60, "--json").out)["ports"]
    assert (row["plotter"], row["paper"], row["limits"]) == ("hp7550a", "a3", [0, 0, 15970, 10870])
    assert "?" in run("ports", "--plotters").out


@pytest.mark.parametrize("cable", ["pty", "socket"])
def test_the_virtual_plotter_serves_another_process(cable, run, job):
    command = [sys.executable, "-m", "maskline", "virtual-plotter", "--faster", "2000"]
    command += ["--listen", cable, "-o", "sheet.png", "-o", "sheet.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        try:
            port = server.stdout.readline().decode().strip()
            outcome = run("plot", "job.hpgl", "--port", port, "--timeout", 60, "--journal", "j")
        finally:
            server.terminate()
        assert b" 0 lost to overflow" in server.stderr.read()
    assert outcome.status == 0
    assert len(segments("sheet.json")) == len(job)
    assert Image.open("sheet.png").convert("L").getextrema()[0] < 100
