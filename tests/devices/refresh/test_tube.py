import numpy as np
import pytest

from devices.refresh.tube import BLINK_SECONDS, Tube
from tests.support.vt11 import SYNC_AND_JUMP, run_words


def line(mode=0o113204, length=500, extra=""):
    return run_words(
        f"114000 000100 000310 {mode:o} {0o40000 + length:o} 0 {extra}" + SYNC_AND_JUMP
    )


def lighted(trace):
    tube = Tube()
    tube.run(2.0, steady=[trace])
    return tube


def test_the_glow_falls_to_a_tenth_in_150_milliseconds():
    tube = lighted(line())
    before = tube.glow.max()
    for _ in range(3):
        tube.run(0.05)
    assert tube.glow.max() == pytest.approx(before / 10, rel=1e-4)


def test_each_intensity_is_brighter_than_the_last():
    lights = [lighted(line(0o112004 | level << 7)).glow.sum() for level in range(8)]
    assert lights[0] > 0
    assert (np.diff(lights) > 0).all()


def test_a_slower_beam_leaves_a_brighter_line():
    """Both vectors take 512 clock pulses."""
    slow, fast = (lighted(line(length=length)).glow[200, 100] for length in (256, 511))
    assert slow / fast == pytest.approx(511 / 256, rel=1e-3)


@pytest.mark.parametrize(
    ("line_type", "share", "dashes"), [(1, 0.5, 8), (2, 0.5, 16), (3, 0.625, 16)]
)
def test_line_types_light_their_share_of_the_line(line_type, share, dashes):
    solid, broken = (lighted(line(0o113204 | kind, 256)).glow[200] for kind in (0, line_type))
    assert broken.sum() / solid.sum() == pytest.approx(share, rel=1e-3)
    assert (np.diff((broken > solid.max() / 2).astype(int)) == 1).sum() == dashes


def test_a_blinking_line_is_on_and_off_by_turns():
    tube, trace, lights = Tube(), line(0o113234), []
    for _ in range(4):
        tube.run(BLINK_SECONDS * 1.001, steady=[trace])
        lights.append(tube.glow.sum())
    assert min(lights[::2]) > 20 * max(lights[1::2])


def test_a_long_file_flickers_about_the_same_mean_light():
    def lights(trace):
        tube, seen = Tube((256, 256)), []
        tube.run(1.0, [trace])
        for _ in range(100):
            tube.run(0.002, [trace])
            seen.append(tube.glow[200, 100])
        return np.array(seen)

    quick, slow = lights(line()), lights(line(extra="170004 " * 11))
    assert quick.max() / quick.min() == pytest.approx(10 ** (1 / 60 / 0.15), rel=0.04)
    assert slow.max() / slow.min() == pytest.approx(10 ** (12 / 60 / 0.15), rel=0.04)
    assert slow.mean() == pytest.approx(quick.mean(), rel=0.03)


def test_the_photograph_is_green_with_a_halo_and_has_y_up():
    pixels = np.asarray(lighted(line()).photograph().convert("RGB")).astype(int)
    column, row = pixels[:, 300, 1], 767 - 200
    assert column.argmax() == row
    assert column[row] > column[row - 4] > column[row - 12] > column[row - 200]
    assert pixels[row, 300].argmax() == 1
