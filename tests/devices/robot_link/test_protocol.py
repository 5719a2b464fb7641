from devices.robot_link.controller import Controller
from devices.robot_link.protocol import LineBuffer, Message, decimal
from tests.support.fuzzing import fuzz

CONVERSATION = [("HELLO", "1"), ("WHERE", "a b"), ("MOVE", "a b", "-7.5"), ("STOP",)]
REQUESTS = b"".join(Message(*request).line() for request in enumerate(CONVERSATION))


def controller():
    return Controller({"a b": 1.0}, {"a b": (-10, 10)})


def answers(data, robot):
    return [" ".join(Message.of(line).words) for line in robot.receive(data).splitlines()]


def crc_by_shifting(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ 0x1021 * (crc >> 15)) & 0xFFFF
    return crc


def test_a_line_is_as_the_manual_says():
    assert crc_by_shifting(b"123456789") == 0x29B1
    body = b"7 MOVE %C3%A9paule%20%2A%0A -7.5"
    line = Message(7, ("MOVE", "épaule *\n", "-7.5")).line()
    assert line == b"%s *%04X\n" % (body, crc_by_shifting(body))
    assert Message.of(line[:-1] + b"\r\n").words[1] == "épaule *\n"


def test_no_flipped_bit_changes_what_a_line_means():
    message = Message(3, ("MOVE", "waist", "90"))
    for bit in range(8 * len(message.line())):
        line = bytearray(message.line())
        line[bit // 8] ^= 1 << bit % 8
        assert Message.of(bytes(line)) in (None, message)


def test_numbers_have_no_exponent():
    assert [decimal(x) for x in (100, -1e-9, 1e-5, 1 / 3)] == ["100", "0", "0.00001", "0.333333"]


def test_the_controller_answers_however_the_bytes_arrive():
    robot = controller()
    heard = [answer for byte in REQUESTS for answer in answers(bytes([byte]), robot)]
    assert heard == ["READY 1", "AT 1", "DONE -7.5", "STOPPED"]


def test_the_controller_moves_only_in_turn_and_within_limits():
    robot, hello = controller(), Message(0, ("HELLO", "1")).line()
    far, near = Message(1, ("MOVE", "a b", "11")).line(), Message(1, ("MOVE", "a b", "2")).line()
    assert answers(near, robot) == ["ERROR out of turn"]
    assert answers(hello + far, robot)[1:] == ["ERROR past a limit"]
    assert answers(hello + near + near, robot)[1:] == ["DONE 2", "ERROR out of turn"]
    assert robot.moves == [("a b", 2)]


def test_an_endless_line_is_not_kept():
    lines = LineBuffer()
    lines.feed(b"x" * 10**6)
    assert len(lines.feed(b"\n")[0]) <= 4096


def test_fuzzed_requests_make_no_move_that_was_not_asked_for():
    def feed(source):
        robot = controller()
        robot.receive(source.data)
        assert set(robot.moves) <= {("a b", -7.5)}

    assert fuzz(feed, [REQUESTS])


def test_several_joints_move_all_or_none_and_only_in_version_2():
    def ask(version, *words):
        robot = Controller({"a": 0.0, "b": 0.0}, {"a": (-9, 9), "b": (-9, 9)})
        requests = Message(0, ("HELLO", version)).line() + Message(1, ("MOVE", *words)).line()
        return answers(requests, robot), robot.values

    assert ask("2", "a", "1", "b", "-2") == (["READY 2", "DONE 1 -2"], {"a": 1, "b": -2})
    for version, *words in (
        "1 a 1 b 2",
        "2 a 1 b 20",
        "2 a 1 c 2",
        "2 a 1 a 2",
        "2 a 1 b",
        "3 a 1",
    ):
        heard, values = ask(version, *"".join(words).split())
        assert heard[1].startswith("ERROR") and values == {"a": 0, "b": 0}
