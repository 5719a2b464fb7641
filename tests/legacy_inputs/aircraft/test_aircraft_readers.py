import numpy as np
import pytest
from scipy.spatial import cKDTree

import maskline
from benchmarks.mesh_error import samples_of
from legacy_inputs.aircraft.airfoils import naca_outline, read_outline
from legacy_inputs.aircraft.lawgs import write_lawgs
from legacy_inputs.aircraft.plot3d import write_plot3d
from legacy_inputs.formats import SURFACE_FORMATS as FORMATS
from legacy_inputs.source import Source
from maskline.aircraft.airframe import load_airframe
from maskline.loading import format_of, read
from plotter.errors import InputError
from plotter.surfaces import bezier, tessellate
from plotter.surfaces.grids import PointGrid
from tests.support.aircraft import half_sphere
from tests.support.fuzzing import fuzz
from tests.support.saved_as import SAVED_AS
from tests.support.surfaces import ball, open_edges


def cards(*lists):
    return "".join("".join(f"{value:7.2f}" for value in one) + "\n" for one in lists)


def rows(points, between=" "):
    return "".join(between.join(f"{value:.4f}" for value in point) + "\n" for point in points)


CONTROL = (1, 1, 1, 1, 1, 1, 0, 2, -3, 1, 3, 2, 0, 0, 0, 0, 0, 0, 1, 2, 1, 3, 1, -3)
DECK = f"EVERY PART\n{''.join(f'{n:3}' for n in CONTROL)}\n" + cards(
    [16], [0, 50, 100], [10, 1, 0, 10], [14, 9, 1, 4], [0, 0.5, 0], [0, 0, 0],
    [0, 4, 0], [0, 2, 0], [0, 4, 0], [0, 2, 0],
    [0, 30], [0, 1, 0], [-1, 0, 1], [0, 2, 0], [-2, 0, 2],
    [12, 4, -1], [0, 5], [0.5, 0.25],
    [25, 0, 2, 4, 28, 0, 6, 2], [0, 50, 100], [0, 5, 0],
    [2, 1, 0, 2, 3, 3, 0, 1], [0, 50, 100], [0, 10, 0], [0, 5, 0],
)  # fmt: skip
OUTLINE = naca_outline("2412")[::2]
PATCH = ball().patches[0].reshape(16, 3)
LOFT = """maskline-loft 1
title A dart
units m
component body mirror
section x 0 round
0 0
section x 1.5 tension 2
0 0.5
0.5 0 corner
0 -0.5
section x 4
0 0.4 tangent 1 0
0.3 0.2 tension 3
0.3 -0.2
0 -0.4
component fin
section z 0 airfoil naca0008 nose 2.5 0 chord 1.5 twist 1
section z 1.5
4 0
"""
SAMPLES = {
    "loft": LOFT,
    "lawgs": "'A'\n'B'\n1 3 3 0  0 0 30  1 0 0  1 1 2  1\n"
    + rows(half_sphere(3, 3).reshape(-1, 3)),
    "plot3d": write_plot3d([PointGrid("a", half_sphere(4, 3))] * 2).decode(),
    "wave-drag": DECK,
    "airfoil": "NACA 2412\n" + rows(OUTLINE),
    "newell": "1\n" + ",".join(map(str, range(1, 17))) + "\n16\n" + rows(PATCH, ","),
    "bpt": "1\n3 3\n" + rows(PATCH),
    "agps": "$title\n"
    + "".join(
        f"n01c00{c}\n irow x y z cp1\n1 0.0 {c}.0 0.0 0.5\n2 1.0 {c}.0 0.0 -0.5\n" for c in (1, 2)
    ),
}


def source(text, name="file"):
    return Source(name, text.encode())


def grids_of(file):
    return load_airframe(file, only=["*"]).grids


def farthest(one, other):
    """Between two sets of points, both ways."""
    return max(cKDTree(a).query(b)[0].max() for a, b in ((one, other), (other, one)))


def points_of(grids, name):
    return np.concatenate([grid.points.reshape(-1, 3) for grid in grids if grid.name == name])


@pytest.mark.parametrize("name", SAMPLES)
def test_content_tells_the_format_and_any_way_of_saving_gives_the_same_shape(name):
    clean = read(source(SAMPLES[name])).patches
    for label, saved in SAVED_AS.items():
        file = Source("FILE.DAT;1", saved(SAMPLES[name]))
        assert format_of(file).name == name, label
        assert np.array_equal(read(file).patches, clean), label


@pytest.mark.parametrize("name", ["loft", "lawgs", "plot3d", "airfoil", "bpt", "agps"])
def test_decimal_commas_read_as_points(name):
    commas = source(SAMPLES[name].replace(".", ","))
    assert np.array_equal(read(commas).patches, read(source(SAMPLES[name])).patches)


@pytest.mark.parametrize("one", FORMATS, ids=lambda one: one.name)
def test_fuzzed_files_are_meshed_or_refused(one):
    def attempt(file):
        [other.recognises(file) for other in FORMATS]
        tessellate(read(file, one.name), 0.2)

    assert fuzz(attempt, [SAMPLES[one.name]], rounds=60) > 0


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("loft", "x 4", "x 1", r":11: 'body', section 3 is out of order: x = 1 comes after 1.5"),
        ("loft", "loft 1", "loft 2", ":1: the file is of version 2, not 1: upgrade"),
        ("loft", "0 0\nsection", "section", ":5: 'body', section 1 has no points"),
        ("loft", "section z 1.5\n4 0\n", "", ":16: 'fin' has too few sections"),
        ("loft", "0.3 -0.2", "0.3 0.2", ":14: 'body', section 3, point 3 repeats"),
        ("loft", "0 0.5\n0.5 0 corner\n0 -0.5", "0 -1\n1 0\n0 1", ":11: .* the other way round"),
        ("loft", "0.3 -0.2", "0.3", ":14: each of y and z .* is missing"),
        ("loft", "0.3 -0.2", "0.3 -0.2 7", ":14: the extra number '7'"),
        ("loft", "tension 3", "tension -3", ":13: the tension is -3"),
        ("loft", "naca0008", "../wing.dat", ":17: the airfoil '../wing.dat' is neither"),
        ("loft", "units m", "unit m", ":3: a line begins with"),
        (
            "lawgs",
            "1 3 3",
            "1 1 9",
            ":3: the number of contours of 'B' is 1, but must be at least 2",
        ),
        ("lawgs", "1 3 3", "1 4 3", ":12: the file ends before .* contour 4 of 'B'"),
        ("lawgs", "1 3 3", "1 2 3", ":10: 'B' has more points"),
        ("lawgs", "1 3 3", "1 2000000000 3", ":3: .* 2,000,000,000"),
        ("lawgs", "2  1\n", "2  7\n", ":3: the global symmetry of 'B' is 7"),
        ("plot3d", "3 4 1", "3 2 2", ":2: block 1, of 3 × 2 × 2, is a volume"),
        ("plot3d", "3 4 1", "3 3 1", "too much after line"),
        (
            "wave-drag",
            "   0.00  30.00",
            "  30.00   0.00",
            ":13: the fuselage's stations are out of",
        ),
        ("wave-drag", "  14.00   9.00", "  14.00   0.50", ":6: wing section 2 is out of order"),
        ("airfoil", rows(OUTLINE[2:4]), rows(OUTLINE[3:1:-1]), ":5: the point is out of order"),
        ("newell", ",16\n", ",17\n", ":2: patch 1 uses vertex 17"),
        ("bpt", "3 3", "3 2", ":15: there is more here"),
        ("agps", "2 1.0 2.0 0.0 -0.5\n", "", ":6: column 2 of network 1 has 1 points"),
    ],
)
def test_a_fault_is_named_with_its_place(name, old, new, message):
    assert old in SAMPLES[name]
    with pytest.raises(InputError, match=message):
        read(source(SAMPLES[name].replace(old, new, 1)), name)


def test_lawgs_mirrors_turns_shifts_scales_and_mirrors_in_that_order():
    text = "T\nit's\n1 2 2 3  90 0 90  10 20 30  1 2 3  2\n4*1 2 3\n1 0 0 1 0 1\n"
    found = [grid.points[0, 1].tolist() for grid in grids_of(source(text))]
    assert found == [[13, 42, 96], [13, 38, 96], [13, 42, -96], [13, 38, -96]]


@pytest.mark.parametrize("write", [lambda grids: write_lawgs(grids, "1 2\n3"), write_plot3d])
def test_grids_that_are_written_come_back_exactly(write):
    grids = [PointGrid("pilot's\nseat", half_sphere(4, 5) / 3), PointGrid("", half_sphere(3, 2))]
    for given, found in zip(grids, grids_of(Source("file", write(grids))), strict=True):
        assert np.array_equal(given.points, found.points)


def test_plot3d_may_be_one_bare_block_with_iblank():
    (grid,) = grids_of(source("2 1 2\n0 1 0 1\n0 0 2 2\n4*5.0\n4*1\n"))
    assert grid.points.tolist() == [[[0, 0, 5], [1, 0, 5]], [[0, 2, 5], [1, 2, 5]]]


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("WING UPPER", (15, 1, 0.9)),
        ("WING LOWER", (15, 1, 0.3)),
        ("WING LOWER", (16, 9, 0.92)),
        ("FUSELAGE SEGMENT # 1", (30, 2, 0)),
        ("POD 1", (17, 3.75, -1)),
        ("FIN 1", (29, 0.1, 6)),
        ("CANARD 1 UPPER", (3, 1, 0.2)),
        ("CANARD 1 LOWER", (3.5, 3, -0.05)),
    ],
)
def test_every_part_of_a_deck_is_in_its_place_on_both_sides(name, point):
    tree = cKDTree(points_of(grids_of(source(DECK)), name))
    assert tree.query(np.multiply(point, [[1, 1, 1], [1, -1, 1]]))[0].max() < 1e-12


@pytest.mark.parametrize(("degrees", "error"), [((1, 2), 1e-14), ((5, 3), 1e-4)])
def test_a_bpt_patch_of_another_degree_keeps_its_shape(degrees, error):
    control = np.random.default_rng(0).uniform(0, 1, (degrees[0] + 1, degrees[1] + 1, 3)).round(4)
    surface = read(source(f"1\n{degrees[0]} {degrees[1]}\n" + rows(control.reshape(-1, 3))))
    u, w = (bezier.bernstein(0.4 / surface.net_shapes[0, 0], degree) for degree in degrees)
    assert np.abs(surface.points(0, 0.4, 0.4) - np.einsum("i,j,ijx", u, w, control)).max() < error


def test_a_naca_section_has_its_thickness_and_its_area():
    wing = "".join(f"section y {y} airfoil naca0012\n" for y in (0, 1))
    surface = read(source(f"maskline-loft 1\ncomponent wing open-ends\n{wing}"))
    x, _, z = (
        surface.points(np.arange(len(surface))[:, None], 0, np.linspace(0, 1, 30)).reshape(-1, 3).T
    )
    assert (2 * z.max(), x[z.argmax()]) == pytest.approx((0.12, 0.3), rel=0.01)
    assert -np.trapezoid(z, x) == pytest.approx(0.68088 * 0.12, rel=1e-3)


def test_a_loft_takes_airfoils_from_its_own_folder(tmp_path):
    (tmp_path / "root.dat").write_text("In per cent\n" + rows(100 * OUTLINE))
    wing = "section y 0 airfoil root.dat chord 2\nsection y 3 airfoil naca0009 nose 1 0\n"
    (tmp_path / "a.loft").write_text(f"maskline-loft 1\ncomponent wing mirror\n{wing}")
    model = maskline.load(tmp_path / "a.loft")
    assert model.bounds[:, :2] == pytest.approx(np.array([[0, -3], [2, 3]]), abs=0.01)
    assert len(open_edges(model)) == 0


def test_every_sample_file_loads(shared_data):
    files = [*shared_data.glob("aircraft/*.*"), *shared_data.glob("patches/tea*")]
    files = [file for file in files if file.suffix != ".md"]
    assert len(files) >= 17
    assert all(len(maskline.load(file, tolerance=0.05).faces) for file in files)


def test_the_f16xl_has_its_published_extent(shared_data):
    bounds = read(shared_data / "aircraft/f16xl.wgs").bounds
    assert np.allclose(bounds, [[-35, -194.422, 53.451], [584.253, 194.422, 229.359]], atol=0.05)


def test_cylinders_placed_by_transforms_equal_those_given_in_place(shared_data):
    one, other = (read(shared_data / f"aircraft/ex{n}.wgs") for n in (1, 2))
    assert farthest(samples_of(one, 5), samples_of(other, 5)) < 1e-12


def test_the_deck_matches_its_published_conversion(shared_data):
    ours, theirs = (grids_of(shared_data / f"aircraft/wdcase1.{kind}") for kind in ("inp", "wgs"))
    ours, theirs = ([grid for grid in own if grid.image_of is None] for own in (ours, theirs))
    assert len(ours) == 5
    for one, other in zip(ours, theirs, strict=True):
        assert one.name == other.name
        assert np.abs(one.points - other.points).max() < 1e-4


def test_both_layouts_give_one_airfoil_and_both_patch_files_one_teapot(shared_data):
    selig, lednicer = (
        read_outline(Source.open(shared_data / f"aircraft/{kind}_nasasc2-0714-il.dat"))[1]
        for kind in ("selig", "lednicer")
    )
    assert len(selig) == 97
    assert np.array_equal(selig, lednicer)
    teapots = [read(shared_data / "patches" / name).patches for name in ("teapot", "teapot.bpt")]
    assert np.array_equal(*teapots)
