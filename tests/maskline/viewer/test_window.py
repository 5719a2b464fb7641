"""The real command, on a virtual X screen, with events from outside the process."""

import os
import select
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import ImageGrab

from maskline.viewer import ModelViewer
from plotter.shapes import box

CUBE = "".join(f"v {x} {y} {z}\n" for x, y, z in box().vertices) + "".join(
    "f {} {} {} {}\n".format(*(face + 1)) for face in box().faces
)
PATIENCE_SECONDS = 240  # the kernels may have to be compiled


def without_a_screen():
    unwanted = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_RUNTIME_DIR")
    return {name: value for name, value in os.environ.items() if name not in unwanted}


def next_line(stream):
    assert select.select([stream], [], [], PATIENCE_SECONDS)[0], "no answer"
    return stream.readline().decode().strip()


@pytest.fixture
def screen(oracle):
    command = [
        oracle("Xvfb"),
        "-noreset",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1280x1024x24",
        "-nolisten",
        "tcp",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{next_line(server.stdout)}"
        finally:
            server.terminate()


@pytest.fixture
def window(screen, tmp_path):
    (tmp_path / "cube.obj").write_text(CUBE)
    command = [sys.executable, "-m", "maskline", "display", "cube.obj"]
    environment = without_a_screen() | {"DISPLAY": screen, "SDL_VIDEO_WINDOW_POS": "0,0"}
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_window_answers_a_real_mouse_and_keyboard(oracle, screen, window, tmp_path):
    def send(words):
        command = [oracle("xdotool"), *words.split()]
        subprocess.run(command, env={"DISPLAY": screen}, check=True, timeout=60)

    def wait_until_lit(column, row):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while ImageGrab.grab(xdisplay=screen).getpixel((column, row))[1] < 120:
            assert window.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.2)

    twin = ModelViewer("cube.obj", box())
    corners = twin.viewport.to_screen(twin.camera.view.project(np.array([(1, 0, 1), (0, 1, 0)])))
    near, far = ((int(x), 767 - int(y)) for x, y in corners)
    wait_until_lit(*near)
    send("mousemove {} {} click 1".format(*near))
    assert next_line(window.stdout).endswith("vertex 6 at 1 0 1")

    send("key w")
    wait_until_lit(*far)
    send("mousemove 100 300 mousedown 1 mousemove 200 325 mouseup 1")
    send("click --repeat 8 --delay 10 4 key bracketleft key o")
    command = next_line(window.stdout)
    assert "--engine pdp11 --bits 9 --azimuth -100 --elevation 35 --window" in command
    assert (tmp_path / "cube-1.hpgl").exists()

    send("key q")
    assert window.wait(60) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_the_message_says_what_to_do(tmp_path):
    (tmp_path / "cube.obj").write_text(CUBE)
    command = [sys.executable, "-m", "maskline", "display", "cube.obj", "--mode", "wire"]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=without_a_screen(),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    (line,) = [line for line in done.stderr.splitlines() if "compiling" not in line]
    assert done.returncode == 2
    assert "no screen" in line
    assert "--frames 1 -o FILE.png" in line
