import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.support.folders import BRACKET
from tests.support.vt11 import MANUAL_EXAMPLE, STOP, SYNC_AND_JUMP, assembled


def green(path):
    return np.asarray(Image.open(path).convert("RGB"))[..., 1]


def frames(path):
    return [np.asarray(one.convert("L")) for one in ImageSequence.Iterator(Image.open(path))]


def write_words(octal):
    Path("a.vt11").write_bytes(assembled(octal).to_bytes())


def test_a_display_file_lights_its_own_addresses_and_nothing_else(run):
    write_words(MANUAL_EXAMPLE + SYNC_AND_JUMP)
    report = json.loads(run("display", "a.vt11", "--frames", 3, "-o", "a.png", "--json").out)
    assert (report["words"], report["vectors"], report["fits_memory"]) == (9, 1, True)
    assert report["refresh_hz"] == pytest.approx(60)
    rows, columns = np.nonzero(green("a.png") > 200)
    assert np.allclose([columns.min(), columns.max()], [100, 400], atol=2)
    assert np.allclose(767 - rows, 200 - (columns - 100) / 6, atol=3)


def test_the_display_file_of_a_model_shows_the_same_picture(run):
    assert run("display", BRACKET, "--depth-cue", "-o", "a.png", "-o", "a.vt11").status == 0
    assert run("display", "a.vt11", "-o", "b.png").status == 0
    assert green("a.png").max() > 200
    assert np.array_equal(green("a.png"), green("b.png"))


@pytest.mark.parametrize("mode", ["wire", "shaded"])
def test_a_turntable_has_its_frames_and_stays_on_the_screen(run, mode):
    assert run("display", BRACKET, "--mode", mode, "--frames", 3, "-o", "a.gif").status == 0
    film = frames("a.gif")
    assert len({frame.tobytes() for frame in film}) == 3
    for frame in film:
        assert max(frame[[0, -1]].max(), frame[:, [0, -1]].max()) < 20 < 100 < frame.max()


def test_a_film_of_a_display_file_blinks(run):
    write_words("117634 000144 000310 110000 040454 020062" + STOP)
    run("display", "a.vt11", "--frames", 12, "-o", "a.gif")
    peaks = [frame.max() for frame in frames("a.gif")]
    assert max(peaks) > min(peaks) + 60


def test_a_drawing_comes_from_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"IN;SP1;PU0,0;PD4000,0;")))
    assert run("display", "-", "-o", "a.png").status == 0
    assert (green("a.png")[380:388].max(axis=0) > 200).sum() > 700


def test_a_file_that_outgrows_the_memory_is_shown_with_a_warning(run):
    write_words("114000 0 0 104000" + " 040001 040101" * 15000 + STOP)
    outcome = run("display", "a.vt11", "-o", "a.png")
    assert outcome.status == 0
    assert "30,005 words outgrow the machine's memory" in outcome.err
    assert "refresh 20.8 Hz" in outcome.out


def test_jumps_count_from_the_origin(run):
    write_words(MANUAL_EXAMPLE + " 160000 001000")
    assert "address 000016: a jump to 001000" in run("display", "a.vt11", "-o", "a.png").refusal()
    assert not Path("a.png").exists()
    assert run("display", "a.vt11", "--origin", "1000", "-o", "a.png").status == 0


def test_a_file_may_start_past_data_that_lies_at_its_origin(run):
    write_words("177777 150000 " + MANUAL_EXAMPLE + " 160000 001004")
    display = ("display", "a.vt11", "--origin", "1000", "--json")
    assert "address 001002" in run(*display).refusal()
    assert json.loads(run(*display, "--start", "1004").out)["vectors"] == 1
    for outside in ("0", "1024"):
        assert "from 001000 to 001022" in run(*display, "--start", outside).refusal()


def test_without_pygame_a_window_is_refused_and_a_picture_is_not(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygame", None)
    assert "pip install 'maskline[display]'" in run("display", BRACKET).refusal()
    assert run("display", BRACKET, "--frames", 1, "-o", "a.png").status == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--frames 2", "add -o"),
        ("--frames 0 -o a.png", "--frames"),
        ("--frames 9999 -o a.gif", "from 1 to 720"),
        ("-o a.jpg", ".gif"),
        ("--bits 14 -o a.png", "from 1 to 13"),
        ("--engine exact --bits 5 -o a.png", "pdp11"),
        ("--lines wrinkles -o a.png", "wrinkles"),
        ("--mode shaded -o a.vt11", "only lines"),
        ("--origin 9 -o a.png", "octal"),
        ("--start 0 -o a.png", ".vt11"),
    ],
)
def test_bad_options_are_refused_in_one_line(run, options, cause):
    assert cause in run("display", BRACKET, *options.split()).refusal()
    assert not list(Path().iterdir())
