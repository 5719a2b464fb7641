"""Other programs' HP-GL, against hp2xx and ezdxf."""

import re

import numpy as np
import pytest

from legacy_inputs.hpgl import read_plot
from legacy_inputs.hpgl.reader import is_hpgl
from legacy_inputs.source import Source
from tests.support.hpgl import (
    at_origin,
    ezdxf_segments,
    hp2xx_segments,
    length,
    mismatch,
    read_segments,
)

FILES = (
    *("autocad.hp", "cassini.hpgl", "gks-vax.hp", "hp8563e.plt", "hp8595e.hpgl", "inkscape.hpgl"),
    *("newline-separated.hpg", "pcb-layer.plt", "rs-analyzer.hpgl", "space-shuttle.hpgl"),
    *("spectrum-pcl.plt", "windows-driver.hp"),
)
P1_P2 = b"IP603,521,10603,7721;"


def comparable(data):
    """Without what each program does in its own way: fonts, dashes, fills, default P1 and P2."""
    data = re.sub(rb"LB[^\x03]*\x03|(LT|UC|PW)[-\d,. ]*", b";", data)
    data = re.sub(rb"R([AR])(?=[-\d])", rb"E\1", data)
    # hp2xx ends scaling at an IP, where the manual has it follow.
    data = re.sub(rb"(SC[\d,]+;)\s*IP3500,300;", rb"IP3500,300,13500,7500;\1", data)
    return data.replace(b"DF;SC", b"DF;" + P1_P2 + b"SC")


@pytest.mark.parametrize("name", FILES)
def test_lines_match_hp2xx(name, shared_data, oracle, tmp_path):
    data = comparable((shared_data / "hpgl" / name).read_bytes())
    ours, theirs = read_segments(data), hp2xx_segments(oracle("hp2xx"), data, tmp_path)
    assert mismatch(at_origin(ours), at_origin(theirs), 3) < 1e-3
    is_line = np.ptp(theirs, axis=1).max(axis=1) > 0.5  # hp2xx gives a dot some length
    assert length(ours) == pytest.approx(length(theirs[is_line]), rel=1e-3)


def test_encoded_polylines_and_polygons_match_ezdxf(shared_data):
    data = (shared_data / "hpgl" / "cad-hpgl2-pe.plt").read_bytes()
    # The first polygon is the page's background, in pen 0. The others are compared by outline.
    data = re.sub(rb"(PM2(?:FT)?)FP", rb"\1", data, count=1)
    data = re.sub(rb"(PM2(?:FT)?)FP", rb"\1EP", data)
    ours, theirs = read_segments(data), ezdxf_segments(data)
    assert mismatch(ours, theirs, 2) < 1e-3


def test_labels_lie_where_hp2xx_puts_them(shared_data, oracle, tmp_path):
    data = (shared_data / "hpgl" / "windows-driver.hp").read_bytes()
    ours, theirs = read_segments(data), hp2xx_segments(oracle("hp2xx"), data, tmp_path)
    assert np.ptp(ours, axis=(0, 1)) == pytest.approx(np.ptp(theirs, axis=(0, 1)), abs=10)
    assert mismatch(at_origin(ours), at_origin(theirs), 40) < 0.01


@pytest.mark.parametrize("name", [*FILES, "cad-hpgl2-pe.plt"])
def test_content_tells_the_format_and_offsets_point_at_what_is_skipped(name, shared_data):
    source = Source.open(shared_data / "hpgl" / name)
    assert is_hpgl(source)
    for skipped in read_plot(source).skipped:
        what = skipped.what.strip("'").replace("ESC", "\x1b").encode()
        assert source.data[skipped.offset :].upper().startswith(what)
