"""G-code, read back by other people's programs."""

import json
from pathlib import Path

import numpy as np
import pygcode
import pytest

import maskline
from devices.machines import catalogue
from tests.support.folders import BRACKET
from tests.support.fuzzing import fuzz
from tests.support.hpgl import mismatch

IDRAW = '''version = 1
[idraw]
dialect = "grbl"
bed_mm = [300, 218]
feed_mm_min = 1200
travel_mm_min = 4000
preamble = "G17"
pen_up = "g1 z0.5 f5000"
pen_down = """
G1 Z5 F5000
M3 S10"""
pen_down_seconds = 0.15
'''


def read_by_pygcode(path, is_down=lambda machine: machine.pos.Z <= 0):
    """The segments between pauses, and the feeds at which they are drawn."""
    machine, inks, feeds = pygcode.Machine(), [[]], set()
    for text in Path(path).read_text().splitlines():
        before, was_down = machine.pos.vector.xy, is_down(machine)
        block = pygcode.Line(text).block
        machine.process_block(block)
        if any(isinstance(code, pygcode.GCodePauseProgram) for code in block.gcodes):
            assert not is_down(machine)
            inks.append([])
        elif was_down and is_down(machine) and machine.pos.vector.xy != before:
            assert isinstance(machine.mode.motion, pygcode.GCodeLinearMove)
            inks[-1].append([before, machine.pos.vector.xy])
            feeds.add(machine.mode.feed_rate.word.value)
    assert not is_down(machine) and machine.pos.vector.xy == (0, 0)
    return [np.array(ink) for ink in inks], feeds


def servo_is_down(machine):
    return isinstance(machine.mode.spindle, pygcode.GCodeStartSpindleCW)


@pytest.mark.parametrize(
    "options", [(), ("--plotter", "grbl-servo"), ("--paper", "a1", "--orientation", "portrait")]
)
def test_pygcode_reads_back_the_ink_of_the_svg_pen_by_pen(options, run):
    outcome = run(
        "draw",
        BRACKET,
        "--fuse",
        "--pens-by",
        "kind",
        *options,
        "-o",
        "a.gcode",
        "-o",
        "a.svg",
        "--json",
    )
    assert json.loads(outcome.out)["notes"] == []
    inks, feeds = read_by_pygcode("a.gcode", *[servo_is_down] * ("grbl-servo" in options))
    layers = [layer for layer in maskline.load_drawing("a.svg").layers if len(layer.strokes)]
    assert (len(inks), feeds) == (len(layers), {3000}) and len(inks) > 1
    for ink, layer in zip(inks, layers, strict=True):
        assert mismatch(ink, layer.strokes.segments(), 0.01) == 0


def test_a_users_profile_gives_the_bed_the_feeds_and_the_pen(run):
    Path("idraw.toml").write_text(IDRAW)
    maskline.save(maskline.Drawing.from_paths([[(0, 0), (0, 2), (1, 2)]]), "a.json")
    convert = ("convert", "a.json", "--plotter", "idraw.toml", "-o", "a.gcode")
    assert "is turned" in run(*convert, "--scale", 50).err
    assert Path("a.gcode").read_text().splitlines() == [
        *("G21", "G90", "G17", "G1 Z0.5 F5000", "G1 X198.5 Y80 F4000"),
        *("G1 Z5 F5000", "M3 S10", "G4 P0.15", "G1 X98.5 Y80 F1200", "G1 X98.5 Y130"),
        *("G1 Z0.5 F5000", "G1 X0 Y0 F4000"),
    ]
    assert "up to 300x218 mm, not a3" in run(*convert, "--paper", "a3").refusal()


def test_each_file_is_in_its_own_dialect_and_a_plotter_of_the_other_earns_a_note(run):
    both = ("draw", BRACKET, "-o", "a.gcode", "-o", "a.hpgl")
    assert run(*both).err == ""
    assert "HP 7550A takes no G-code" in run(*both, "--plotter", "hp7550a").err
    assert "takes no HP-GL" in run(*both, "--plotter", "grbl").err


def test_each_pen_has_its_own_feed(run):
    speeds = ("--speed", 2, "--pen-speed", "2=0.5")
    run(
        "plot",
        BRACKET,
        "--pens-by",
        "kind",
        "--plotter",
        "grbl",
        "--dry-run",
        *speeds,
        "-o",
        "a.gcode",
    )
    first, second = Path("a.gcode").read_text().split("M0")[:2]
    assert ("F1200" in first, "F300\n" in first) == (True, False)
    assert ("F1200" in second, "F300\n" in second) == (False, True)


def test_a_dot_lowers_the_pen_and_no_name_reaches_the_file(tmp_path):
    layers = [maskline.Layer(f"!?~)\nM3 {pen}", [[(pen, 1)]], pen) for pen in (1, 2)]
    maskline.save(maskline.Drawing(tuple(layers)), tmp_path / "a.gcode")
    text = (tmp_path / "a.gcode").read_text()
    assert text.count("Z0") == 2 and not set("!?~") & set(text) and "M3" not in text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("M3 S10", "M3 S10 (down!)", "pen_down must be short lines of G-code"),
        ('"G17"', '"$H"', "preamble must be"),
        ('"g1 z0.5 f5000"', '""', "needs pen_up"),
        ("[300, 218]", "[300]", "bed_mm must be"),
        ("1200", "1200\npens = 4", "pens must be 1"),
        ("1200", '1200\nhandshake = "poll"', 'handshake is for a plotter with dialect = "hpgl"'),
        ('"grbl"', '"marlin"', "dialect must be one of hpgl, grbl"),
    ],
)
def test_a_fault_in_a_profile_is_named(old, new, cause, run):
    Path("idraw.toml").write_text(IDRAW.replace(old, new))
    assert cause in run("draw", BRACKET, "--plotter", "idraw.toml", "-o", "a.gcode").refusal()


def test_fuzzed_profiles_are_read_or_refused():
    known = catalogue.all_profiles()
    assert fuzz(lambda source: catalogue.read_profiles(source, known), [IDRAW], name="a.toml")


def test_an_axidraw_gets_paper_that_fits_and_the_recipe_for_its_own_software(run):
    assert run("draw", BRACKET, "--plotter", "axidraw-minikit", "-o", "a.svg").status == 0
    assert maskline.load_drawing("a.svg").paper_mm == pytest.approx((160, 101.6))
    refusal = run(
        "draw", BRACKET, "--plotter", "nextdraw", "--paper", "a3", "-o", "a.svg"
    ).refusal()
    assert "try --plotter axidraw-a3" in refusal
    refusal = run("plot", BRACKET, "--plotter", "nextdraw-a3", "--port", "virtual").refusal()
    assert "nextdraw FILE.svg --model 9" in refusal
