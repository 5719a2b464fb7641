import numpy as np
import pytest

from devices.refresh import words as vt
from devices.refresh.light_pen import hit
from devices.refresh.processor import execute
from legacy_inputs.source import Source
from plotter.errors import InputError
from tests.support.fuzzing import fuzz
from tests.support.vt11 import MANUAL_EXAMPLE, STOP, SYNC_AND_JUMP, assembled, run_words

AT_100_200 = "114000 000144 000310 "


def lit(octal):
    return run_words(octal + STOP).segments().reshape(-1, 4).tolist()


def text(characters):
    codes = characters + b"\0" * (len(characters) % 2)
    return " 100000 " + " ".join(f"{word:o}" for word in np.frombuffer(codes, "<u2"))


def test_the_manuals_example_is_a_brightest_solid_line():
    trace = run_words(MANUAL_EXAMPLE + STOP)
    assert trace.segments().tolist() == [[[100, 200], [400, 150]]]
    assert trace.strokes[["intensity", "line_type", "blink", "address"]].tolist() == [(7, 0, 0, 8)]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("104000 041203", [[100, 200, 105, 203]]),
        ("104000 061303", [[100, 200, 95, 197]]),
        ("104000 001203 057677", [[105, 203, 168, 266]]),
        ("110000 060012 001777", [[100, 200, 90, 1223]]),
        ("114000 040005 000006", [[5, 6, 5, 6]]),
        ("130000 061303 001203 040000", [[95, 197, 95, 197], [100, 200, 100, 200]]),
        ("174112 120000 000007 000011", [[7, 210, 7, 210], [9, 220, 9, 220]]),
        ("174112 174005 124000 000007", [[110, 7, 110, 7]]),
        ("164000 104000 160000 000020 040001 040002", [[100, 200, 100, 202]]),
    ],
)
def test_each_mode_moves_the_beam_as_its_words_say(words, expected):
    assert lit(AT_100_200 + words) == expected


def test_a_field_changes_only_when_its_enable_bit_is_set():
    strokes = run_words("106777 040001 105000 040001 104004 040001 104120 040001" + STOP).strokes
    fields = strokes[["intensity", "light_pen", "blink", "line_type"]].tolist()
    assert fields == [(3, 1, 1, 3), (3, 1, 1, 3), (3, 1, 1, 0), (3, 0, 0, 0)]


def test_the_position_wraps_at_twelve_bits():
    assert lit(AT_100_200 + "110000" + " 001000 000000" * 8 + " 040001 0") == [[100, 200, 101, 200]]


@pytest.mark.parametrize(
    ("before", "shift"),
    [(b" ", (14, 0)), (b"  \b", (14, 0)), (b"\n", (0, -24)), (b"\r", (-100, 0)), (b"\0", (0, 0))],
)
def test_control_characters_move_the_next_letter(before, shift):
    alone, after = (np.array(lit(AT_100_200 + text(start + b"H"))) for start in (b"", before))
    assert (after - alone == shift * 2).all()


def test_every_character_has_dots_of_its_own():
    plain = [bytes([code]) for code in range(0o41, 0o200)]
    special = [bytes([0o16, code, 0o17]) for code in range(0o40) if code != 0o17]
    shapes = {str(lit(AT_100_200 + text(one))) for one in plain + special}
    assert len(shapes) == len(plain + special)
    assert "[]" not in shapes


def test_italics_lean_to_the_right():
    upright, leaning = (np.array(lit(AT_100_200 + on + text(b"|"))) for on in ("", "170060"))
    assert np.ptp(upright[:, 0]) == 0
    assert leaning[leaning[:, 1].argmax(), 0] > leaning[leaning[:, 1].argmin(), 0]


@pytest.mark.parametrize(
    ("delta", "microseconds"), [(1, 0.4), (63, 12.8), (64, 25.6), (1023, 204.8)]
)
def test_a_vector_takes_the_next_power_of_two_of_clock_pulses(delta, microseconds):
    trace = run_words(f"110000 {0o40000 + delta:o} 0" + STOP)
    assert trace.seconds == pytest.approx((microseconds + 4 * 1.2) / 1e6)


@pytest.mark.parametrize(("pairs", "hertz"), [(1, 60), (40, 60), (41, 30), (100, 20), (400, 6)])
def test_a_file_locked_to_the_mains_takes_a_whole_number_of_its_cycles(pairs, hertz):
    trace = run_words("114000 0 0 110000" + " 041777 0 061777 0" * pairs + SYNC_AND_JUMP)
    assert trace.refresh_hz == pytest.approx(hertz)
    assert trace.beam_seconds == pytest.approx(pairs * 414.4e-6, abs=12e-6)


def test_sync_wins_over_stop():
    assert len(run_words("104000 172004 040001" + STOP).strokes) == 1


def test_only_the_loop_is_refreshed():
    trace = run_words("114000 040001 000001 040002 000002 160000 001006", origin=0o1000)
    assert trace.segments().tolist() == [[[2, 2], [2, 2]]]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (MANUAL_EXAMPLE, "address 000014: the display runs off the end"),
        ("110000 040001", "address 000004: the display runs off the end"),
        ("160000", "address 000002: the display runs off the end"),
        ("164000 140000", "address 000002: 140000 is not a VT11 instruction"),
        ("110000 040001 173400", "address 000004: 173400 is a control word"),
        ("160000 000003", "address 000002: a jump to the odd address 000003"),
        ("160000 000004", "address 000002: a jump to 000004, outside the file"),
        ("100000 040416 173400", "address 000002: 040416 holds a character"),
        ("164000 160000 000002", "address 000004: a runaway loop: it draws nothing"),
        ("104000 040001 160000 000000", "address 000006: a runaway loop: each pass"),
    ],
)
def test_a_bad_file_stops_with_its_address_and_cause(words, message):
    with pytest.raises(InputError, match=f"^a.vt11: {message}"):
        run_words(words)


@pytest.mark.parametrize(("data", "cause"), [(b"", "empty"), (b"\0\xf7\0", "000002.*half a word")])
def test_a_file_is_whole_words(data, cause):
    with pytest.raises(InputError, match=cause):
        vt.DisplayFile.read(Source("a.vt11", data))


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(InputError, match="too many"):
        execute(vt.DisplayFile(np.zeros(vt.MOST_WORDS + 1, np.uint16)))


def test_memory_ends_at_the_io_page():
    assert vt.memory_warning(28672) is None
    assert "28,673 words outgrow" in vt.memory_warning(28673)
    assert vt.memory_warning(28672, origin=2)


def test_the_light_pen_sees_only_lit_vectors_that_enable_it():
    trace = run_words(AT_100_200 + "110140 040144 0 0 000144 110100 060144 0" + STOP)
    assert hit(trace, (150, 204)).address == 0o10
    assert hit(trace, (200, 250)) is None
    assert hit(trace, (150, 300)) is None


def test_fuzzed_display_files_run_or_are_refused():
    every_mode = AT_100_200 + "104000 041203 130000 061303 174112 120000 7 124000 7 170060"
    samples = [MANUAL_EXAMPLE + STOP, every_mode + text(b"Hi\r\n\x0e\x01\x0f") + SYNC_AND_JUMP]
    files = [assembled(words).to_bytes() for words in samples]
    assert fuzz(lambda source: execute(vt.DisplayFile.read(source)), files, name="a.vt11") > 0
