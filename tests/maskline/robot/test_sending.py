"""Over a pseudo-terminal. Time passes only when the controller says so, whatever the load."""

from contextlib import closing

import pytest

from devices.link.port import LineSettings, SerialPort
from devices.robot_link.emulation import on_a_cable
from devices.robot_link.protocol import LineBuffer, Message
from devices.robot_link.sender import MoveSender
from maskline import MasklineError
from maskline.robot import Move, MoveRefused, Program, send
from maskline.robot.sending import emulated_controller, run
from tests.support.robots import CRANE, scene_of

SCENE = scene_of(CRANE)
MOVES = [Move("lift", by=150), Move("swing", by=180), Move("lift", by=-150)]
SECOND_MOVE = Message(4, ("MOVE", "swing", "180"))
TIMEOUT = 30


class Robot:
    """The emulated controller, whose answer to one request is replaced."""

    def __init__(self, request=None, answer=b"", delay=0, start=SCENE.start):
        self.controller = emulated_controller(SCENE, start)
        self.request, self.answer, self.delay = request, answer, delay
        self.heard, self.now, self.lines = [], 0.0, LineBuffer()

    def receive(self, data):
        answers = b""
        for line in self.lines.feed(data):
            self.heard.append(Message.of(line))
            answer = self.controller.receive(line + b"\n")
            if self.heard[-1] == self.request:
                answer, self.request = self.answer, None
                self.now += self.delay
            answers += answer
        return answers

    def run(self, on_done=lambda step: None):
        with on_a_cable(self.receive) as name, closing(SerialPort(name, LineSettings())) as port:
            port.now = lambda: self.now
            run(Program(SCENE, MOVES), MoveSender(port, TIMEOUT), on_done)

    def verbs(self):
        return " ".join(message.words[0] for message in self.heard)


def test_every_move_arrives_once_in_degrees_and_millimetres():
    scene = scene_of(CRANE.replace("units mm", "units cm"))
    controller, done = emulated_controller(scene, scene.start), []
    with on_a_cable(controller.receive) as port:
        send(Program(scene, MOVES), port, timeout=3600, on_done=done.append)
    assert controller.moves == [("lift", 1500), ("swing", 180), ("lift", 0)]
    assert [step.number for step in done] == [1, 2, 3]


def test_nothing_is_sent_of_a_program_that_collides(tmp_path):
    (tmp_path / "a.moves").write_text("move lift by 1\nmove swing by 180")
    robot = Robot()
    with on_a_cable(robot.receive) as port, pytest.raises(MoveRefused):
        send(Program.load(SCENE, tmp_path / "a.moves", check=False), port)
    assert robot.heard == []


def test_a_missing_acknowledgement_stops_the_program():
    robot = Robot(SECOND_MOVE, delay=TIMEOUT)
    with pytest.raises(MasklineError, match=r"move 2 \(swing by 180\): no acknowledgement .* 30 s"):
        robot.run()
    assert robot.verbs() == "HELLO WHERE WHERE MOVE MOVE STOP"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("ERROR", "motor", "too", "hot"), "says 'motor too hot'"),
        (("DONE", "170"), "reports 170°, and not 180°"),
        (("DONE", "nan"), "not DONE and a number"),
        (("AT", "180"), "not DONE and a number"),
    ],
)
def test_a_wrong_answer_stops_the_program(words, message):
    robot = Robot(SECOND_MOVE, Message(4, words).line())
    with pytest.raises(MasklineError, match=message):
        robot.run()
    assert robot.verbs() == "HELLO WHERE WHERE MOVE MOVE STOP"


def test_noise_and_stale_or_damaged_answers_acknowledge_nothing():
    damaged = Message(4, ("DONE", "130")).line().replace(b"130", b"180")
    noise = b"\xff\0boot\r\n" + Message(3, ("DONE", "180")).line() + damaged
    robot = Robot(SECOND_MOVE, noise + Message(4, ("ERROR", "this", "one")).line())
    with pytest.raises(MasklineError, match="this one"):
        robot.run()


def test_a_robot_that_stands_elsewhere_is_not_moved():
    robot = Robot(start={"lift": 0, "swing": 5})
    with pytest.raises(MasklineError, match=r"no move was sent; .* swing .* 5°, and not 0°"):
        robot.run()
    assert robot.controller.moves == []


def test_a_board_that_misses_the_first_greeting_is_greeted_again():
    robot = Robot(Message(0, ("HELLO", "1")), delay=3)
    robot.run()
    assert robot.verbs() == "HELLO HELLO WHERE WHERE MOVE MOVE MOVE"


def test_an_interruption_stops_the_robot():
    def interrupt(step):
        raise KeyboardInterrupt

    robot = Robot()
    with pytest.raises(KeyboardInterrupt):
        robot.run(interrupt)
    assert robot.verbs() == "HELLO WHERE WHERE MOVE STOP"


def test_a_silent_or_absent_port_is_named(tmp_path):
    with on_a_cable(lambda data: b"") as port, pytest.raises(MasklineError, match="cable"):
        send(Program(SCENE, MOVES), port, timeout=0.01)
    with pytest.raises(MasklineError, match="absent"):
        send(Program(SCENE, MOVES), str(tmp_path / "absent"))


def test_without_pseudo_terminals_the_emulator_listens_on_loopback(monkeypatch):
    monkeypatch.delattr("os.openpty", raising=False)
    controller = emulated_controller(SCENE, SCENE.start)
    with on_a_cable(controller.receive) as port:
        assert port.startswith("socket://127.0.0.1:")
        send(Program(SCENE, MOVES), port, timeout=3600)
    assert len(controller.moves) == 3


def test_joints_that_move_together_are_one_request_that_an_older_controller_never_gets():
    program, robot = Program(SCENE, [Move("lift", by=290) & Move("swing", by=180)]), Robot()
    with on_a_cable(robot.receive) as port:
        send(program, port, timeout=3600)
    assert robot.heard[-1].words == ("MOVE", "lift", "290", "swing", "180")
    older = Robot()
    older.controller.versions = ("1",)
    with on_a_cable(older.receive) as port, pytest.raises(MasklineError, match="one joint at a"):
        send(program, port, timeout=3600)
    assert older.verbs() == "HELLO STOP"
