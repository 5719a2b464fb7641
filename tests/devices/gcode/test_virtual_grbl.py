"""The virtual controller against GRBL's own documents, with no sender in between."""

import math

import pytest

from tests.support.plotting import exchange, machine_of


def grbl(**faults):
    machine = machine_of("grbl", faults=faults)
    assert exchange(machine, b"").startswith(b"\r\nGrbl 1.1h ['$' for help]\r\n")
    return machine


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (b"g0 x1 (a remark) y2 ; and another\n", b"ok"),
        (b"G0X1\r\n", b"ok ok"),
        (b"$I\n", b"[VER:1.1h.20190825:] [OPT:V,15,128] ok"),
        (b"G1X1\nG1X1F9\n", b"error:22 ok"),
        (b"G5\n", b"error:20"),
        (b"G0G1X1\n", b"error:21"),
        (b"G0X1X2\n", b"error:25"),
        (b"G0X\n", b"error:2"),
        (b"12\n", b"error:1"),
        (b"G4\n", b"error:28"),
        (b"$H\n", b"error:5"),
        (b"G0X" + b"0" * 76 + b"\n", b"ok"),
        (b"G0X" + b"0" * 77 + b"\n", b"error:11"),
        (b"G92X5\n?", b"ok <Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:-5.000,0.000,0.000>"),
        (b"G0(?)\n", b"<Idle|MPos:0.000,0.000,0.000|FS:0,0|WCO:0.000,0.000,0.000> ok"),
    ],
)
def test_it_answers_as_its_documents_say(line, answer):
    assert exchange(grbl(), line).split() == answer.split()


def test_ok_means_queued_until_the_planner_is_full_and_then_the_buffer_overflows():
    machine = grbl()
    moves = b"".join(b"G1X%03dF60\n" % (10 * n) for n in range(1, 31))  # of 10 s each
    assert exchange(machine, moves, seconds=5).count(b"ok") == 15
    assert machine.lost == len(moves) - 16 * 10 - 128


def test_a_wait_is_answered_only_when_motion_has_ended():
    machine = grbl()
    assert exchange(machine, b"G1X10F60\nG4P0.01\n", seconds=9.9) == b"ok\r\n"
    assert exchange(machine, b"") == b"ok\r\n"
    assert machine.clock == pytest.approx(10 + 1 / 490 + 0.01, abs=0.01)


def test_moves_in_one_line_are_taken_at_speed_and_a_corner_is_not():
    times = []
    for moves in (b"G1X20F3000\n", b"G1X10F3000\nX20\n", b"G1X10F3000\nY10\n"):
        machine = grbl()
        exchange(machine, b"G0Z1\n" + moves)
        times.append(machine.drawing_seconds - 2 * math.sqrt(1 / 490))
    assert (
        times[0] == pytest.approx(times[1], rel=0.01) == pytest.approx(20 / 50 + 50 / 490, rel=0.05)
    )
    assert times[2] > 1.15 * times[1]


def test_a_hold_brakes_and_goes_on_and_a_reset_at_rest_keeps_the_position():
    machine = grbl()
    exchange(machine, b"G92Y7\nG1X100F3000\n")
    machine.write(b"X0\n")
    machine.run(machine.clock + 1)
    assert b"<Hold:1|" in exchange(machine, b"!?")
    assert b"<Hold:0|" in exchange(machine, b"?")
    held = machine.mechanics.at[0]
    assert 45 < held < 55
    answer = exchange(machine, b"\x18?")
    assert b"ALARM" not in answer
    assert b"<Idle|MPos:%.3f,0.000,0.000|FS:0,0|WCO:0.000,0.000,0.000>" % held in answer
    exchange(machine, b"!G0X9\n")
    assert machine.mechanics.at[0] == held
    exchange(machine, b"~")
    assert machine.mechanics.at[0] == pytest.approx(9)


def test_a_reset_while_moving_locks_it_and_so_does_starting_with_switches():
    machine = grbl()
    machine.write(b"G1X100F600\n")
    machine.run(1)
    assert b"ALARM:3" in exchange(machine, b"\x18")
    for locked, key in (machine, b"$X\n"), (grbl(homing=True), b"$H\n"):
        assert exchange(locked, b"G0X1\n") == b"error:9\r\n"
        assert exchange(locked, key + b"G0X1\n").count(b"ok") == 2
