"""`maskline.plot`, as a program calls it."""

import re
import threading
from pathlib import Path

import numpy as np
import pytest

import maskline
from plotter.drawing import Layer, Strokes
from tests.support.folders import BRACKET
from tests.support.plotting import PATIENCE, ink_of, machine_of, scribble, served


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("platformdirs.user_state_path", lambda *_, **__: tmp_path / "state")


def in_pens(pens, strokes=4):
    chance = np.random.default_rng(0)
    inks = [Strokes.from_segments(chance.random((strokes, 2, 2))) for _ in pens]
    return maskline.Drawing(tuple(map(Layer, map(str, pens), inks, pens)))


def pens_in(path):
    return [int(pen) for pen in re.findall(r"SP(\d+)", Path(path).read_text())]


def test_a_drawing_is_plotted_with_progress_and_nothing_is_printed(capsys):
    news, plans = [], []
    report = maskline.plot(
        in_pens([1, 2], 90), "virtual", progress=news.append, on_start=plans.append
    )
    assert (report.finished, report.pens, report.plotter) == (True, (1, 2), "hp7475a")
    assert [plan.steps for plan in plans] == [report.steps] == [360]
    shares = [one.share for one in news]
    assert shares == sorted(shares) and len(set(shares)) > 5
    assert (news[-1].step, news[-1].share) == (report.steps, 1)
    assert capsys.readouterr() == ("", "")


def test_a_drawing_in_memory_is_stopped_and_resumed_whole(tmp_path):
    whole, machine, stop = machine_of(), machine_of(), threading.Event()
    with served(whole) as port:
        maskline.plot(in_pens([1], 150), port, timeout=PATIENCE)

    def watch(news):
        if news.share > 0.3:
            stop.set()

    with served(machine) as port:
        report = maskline.plot(in_pens([1], 150), port, progress=watch, stop=stop, timeout=PATIENCE)
    assert not report.finished and 1 < report.next_step < report.steps
    assert set(ink_of(machine)) < set(ink_of(whole))
    assert not machine.firmware.holds_a_pen
    with served(machine) as port:
        with pytest.raises(maskline.MasklineError, match="no unfinished plot"):
            maskline.plot(in_pens([1], 149), port, resume=True)
        rest = maskline.plot(in_pens([1], 150), port, resume=True, timeout=PATIENCE)
    assert (rest.finished, rest.first_step) == (True, report.next_step)
    assert set(ink_of(machine)) == set(ink_of(whole))
    assert not list(tmp_path.glob("state/*/*"))


def test_ctrl_c_reaches_the_caller_with_the_way_to_go_on():
    def interrupt(news):
        if news.step > 20:
            raise KeyboardInterrupt

    Path("a.hpgl").write_bytes(scribble()[0])
    with pytest.raises(KeyboardInterrupt) as stopped:
        maskline.plot("a.hpgl", "virtual", progress=interrupt, journal="j")
    assert "--resume" in stopped.value.__notes__[0]


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ((), {}),
        (("--hidden", "dashed", "--speed", 9), {"hidden": "dashed", "speed_cm_s": 9}),
        (("--engine", "pdp11", "--bits", 7), {"engine": "pdp11", "bits": 7}),
        (("--view", "top", "--start-at", "50%"), {"view": "top", "start_at": "50%"}),
    ],
)
def test_python_and_the_command_send_the_same(options, keywords, run):
    assert run("plot", BRACKET, "--dry-run", "-o", "a.hpgl", *options).status == 0
    if "view" in keywords:
        keywords = keywords | {"view": maskline.View.named("top")}
    maskline.plot(maskline.load(BRACKET), None, dry_run=True, save_as="b.hpgl", **keywords)
    assert Path("a.hpgl").read_bytes() == Path("b.hpgl").read_bytes()


@pytest.mark.parametrize(
    "keywords",
    [{"baud": "fast"}, {"timeout": -1}, {"parity": "mark"}, {"progress": 3}, {"sped": 3}],
)
def test_a_wrong_keyword_is_named_before_the_port_is_opened(keywords):
    with pytest.raises(maskline.MasklineError, match=next(iter(keywords))):
        maskline.plot(in_pens([1]), "no-such-port", **keywords)


def test_pens_that_the_plotter_lacks_are_asked_for_or_share_its_stalls_with_a_note():
    loads = []
    maskline.plot(in_pens([1, 2, 3]), "virtual", "hp7470a", change_pen=lambda *a: loads.append(a))
    assert loads == [(3, 1)]
    with pytest.warns(maskline.MasklineWarning, match="has 2 pens, so it draws pen 3 with pen 1"):
        maskline.plot(in_pens([1, 2, 3]), "virtual", "hp7470a", save_as="a.hpgl")
    assert set(pens_in("a.hpgl")) == {0, 1, 2}


def test_no_file_selects_a_pen_that_the_plotter_lacks(run):
    with pytest.warns(maskline.MasklineWarning, match="pen 7 with pen 2, 23 with pen 4"):
        maskline.save(in_pens([1, 3, 7, 23]), "a.hpgl")
    assert pens_in("a.hpgl") == [1, 3, 2, 4, 0]
    Path("many.hpgl").write_bytes(scribble(pens=range(1, 21))[0])
    for command in (("convert",), ("convert", "--fit"), ("plot", "--dry-run")):
        outcome = run(*command, "many.hpgl", "-o", "b.hpgl")
        assert "has 6 pens" in outcome.err
        assert set(pens_in("b.hpgl")) == set(range(7))


def test_the_sheets_are_written_all_or_none_and_never_over_the_input(run):
    Path("a.hpgl").write_bytes(data := scribble()[0])
    plot = ("plot", "a.hpgl", "--port", "virtual")
    Path("full.hpgl").symlink_to("/dev/full")
    assert run(*plot, "-o", "b.svg", "-o", "full.hpgl").status == 2
    assert not Path("b.svg").exists()
    assert run(*plot, "-o", "a.hpgl", "--outline").status == 2
    assert Path("a.hpgl").read_bytes() == data
