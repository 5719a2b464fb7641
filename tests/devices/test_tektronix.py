import subprocess

import numpy as np

from devices.screen import Viewport
from devices.tektronix import SCREEN, encode, write_tek
from plotter.drawing import Drawing, Layer, Strokes


def read_by_tek2plot(program, data):
    """The segments drawn, and the line type of each."""
    output = subprocess.run(
        [program, "-T", "meta", "-O"], input=data, capture_output=True, check=True
    )
    segments, types, at, line_type = [], [], None, "solid"
    for line in output.stdout.decode().splitlines():
        if line.startswith("f"):
            line_type = line[1:]
        elif line[:1] in ("$", ")"):
            x, y = map(float, line[1:].split())
            if line[0] == ")":
                segments.append([at, (x, y - 488)])
                types.append(line_type)
            at = (x, y - 488)
    return np.array(segments), types


def test_the_check_value_is_encoded_as_published():
    assert encode(np.array([[1601, 1202]]), np.array([False])) == bytes.fromhex("29696C2C50")


def test_tek2plot_draws_the_same_lines_to_the_address(oracle):
    steps = np.random.default_rng(5).normal(size=(20, 15, 2))
    paths = np.cumsum(steps * np.geomspace(0.05, 5, 20)[:, None, None], axis=1)
    drawing = Drawing.from_paths(paths + np.arange(20)[:, None, None])
    drawn, _ = read_by_tek2plot(oracle("tek2plot"), write_tek(drawing))
    expected = Viewport.fitting(drawing.bounds(), SCREEN).to_screen(drawing.segments())
    assert np.array_equal(drawn, np.floor(expected))


def test_hidden_lines_are_dashed_by_the_terminal(oracle):
    lines = [Strokes.from_paths([[(0, y), (1, y)]]) for y in (0, 1)]
    drawing = Drawing((Layer("visible", lines[0]), Layer("hidden", lines[1], dashed=True)))
    assert read_by_tek2plot(oracle("tek2plot"), write_tek(drawing))[1] == ["solid", "shortdashed"]


def test_the_terminal_is_erased_first_and_left_in_text_mode():
    data = write_tek(Drawing.from_segments([]))
    assert data.startswith(b"\x1b\x0c")
    assert data.endswith(b"\x1f")
