import subprocess

import numpy as np

from devices.screen import Viewport
from devices.tektronix import SCREEN, encode, write_tek
from plotter.drawing import Drawing, Layer, Strokes


def read_by_tek2plot(program, data):
    output = subprocess.run(
        [program, "-T", "meta", "-O"], input=data, capture_output=True, check=True
    )
    segments, at = [], None
    for line in output.stdout.decode().splitlines():
        if line[:1] in ("$", ")"):
            x, y = map(float, line[1:].split())
            if line[0] == ")":
                segments.append([at, (x, y - 488)])
            at = (x, y - 488)
    return np.array(segments)


def test_the_check_value_is_encoded_as_published():
    assert encode(np.array([[1601, 1202]]), np.array([False])) == bytes.fromhex("29696C2C50")


def test_tek2plot_draws_the_same_lines_to_the_address(oracle):
    steps = np.random.default_rng(5).normal(size=(20, 15, 2))
    paths = np.cumsum(steps * np.geomspace(0.05, 5, 20)[:, None, None], axis=1)
    drawing = Drawing.from_paths(paths + np.arange(20)[:, None, None])
    drawn = read_by_tek2plot(oracle("tek2plot"), write_tek(drawing))
    expected = Viewport.fitting(drawing.bounds(), SCREEN).to_screen(drawing.segments())
    assert np.array_equal(drawn, np.floor(expected))


def test_a_fine_hidden_curve_is_still_dashed(oracle):
    turn = np.linspace(0, 2 * np.pi, 1000)
    circle = Strokes.from_paths([np.column_stack([np.cos(turn), np.sin(turn)])])

    def ink(dashed):
        drawing = Drawing((Layer("hidden", circle, dashed=dashed),))
        drawn = read_by_tek2plot(oracle("tek2plot"), write_tek(drawing))
        return np.linalg.norm(drawn[:, 1] - drawn[:, 0], axis=1).sum()

    assert 0.6 < ink(True) / ink(False) < 0.72


def test_the_terminal_is_erased_first_and_left_in_text_mode():
    data = write_tek(Drawing.from_segments([]))
    assert data.startswith(b"\x1b\x0c")
    assert data.endswith(b"\x1f")
