"""How the package behaves as a whole: its imports, its help, and its place among other tools."""

import ast
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from xml.etree import ElementTree

import click
import pytest
import trimesh

import maskline
from maskline.cli import maskline as root
from tests.support.folders import BRACKET, EXAMPLES, PACKAGES, ROOT
from tests.support.hpgl import length

POSIX_ONLY = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, **options)


def command(*arguments, **options):
    return python("from maskline.cli import run; raise SystemExit(run())", *arguments, **options)


def imports_in(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")[0]


def modules_of(package):
    return {path: ast.parse(path.read_bytes()) for path in (ROOT / package).rglob("*.py")}


def commands(group=root):
    yield group
    for name in group.list_commands(None) if isinstance(group, click.Group) else ():
        yield from commands(group.get_command(None, name))


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_those_below_it(package):
    above = set(PACKAGES[PACKAGES.index(package) + 1 :])
    for path, tree in modules_of(package).items():
        assert above.isdisjoint(imports_in(ast.walk(tree))), path


@pytest.mark.parametrize("package", PACKAGES)
def test_no_module_needs_posix_to_be_imported(package):
    for path, tree in modules_of(package).items():
        assert POSIX_ONLY.isdisjoint(imports_in(tree.body)), path


def test_drawing_and_plotting_ask_for_nothing_that_windows_lacks(tmp_path):
    code = f"""
import builtins, sys
real = builtins.__import__
def guarded(name, scope=None, *rest, **named):
    is_ours = (scope or {{}}).get("__name__", "").split(".")[0] in {PACKAGES}
    assert not (is_ours and name in {POSIX_ONLY}), name
    return real(name, scope, *rest, **named)
builtins.__import__ = guarded
from maskline.cli import main
sys.exit(main(["plot", sys.argv[1], "--port", "virtual", "-o", "a.svg"]))
"""
    assert b"finished" in python(code, BRACKET, cwd=tmp_path).stdout


def test_help_loads_neither_numba_nor_numpy():
    code = "import sys, maskline.cli as c; c.main(['--help']); print(*sys.modules)"
    assert {"numba", "numpy", "scipy"}.isdisjoint(python(code, text=True).stdout.split())


def test_every_command_has_an_example():
    assert [one.name for one in commands() if "Example:" not in one.help] == []


def test_a_short_option_means_one_thing_everywhere():
    meanings = defaultdict(set)
    for option in (option for one in commands() for option in one.params):
        for name in option.opts:
            if len(name) == 2:
                meanings[name].add(max(option.opts, key=len))
    assert meanings == {"-o": {"--output"}}


def test_version_and_completion():
    assert command("--version").stdout.startswith(b"maskline 0.")
    asking = {"_MASKLINE_COMPLETE": "bash_complete", "COMP_WORDS": "maskline draw --fus"}
    assert b"--fuse" in command(env=os.environ | asking | {"COMP_CWORD": "2"}).stdout


def test_a_pipe_carries_the_model_in_and_nothing_but_the_drawing_out():
    done = command("draw", "-", "-o", "-", input=BRACKET.read_bytes())
    assert ElementTree.fromstring(done.stdout).tag.endswith("svg")
    assert b"\x1b" not in done.stderr and b"strokes" in done.stderr


def test_it_runs_where_nothing_can_be_written(tmp_path):
    # A file where each cache folder belongs stops even the superuser.
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    for marker in tmp_path.rglob("__init__.py"):
        marker.with_name("__pycache__").touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    before = set(tmp_path.rglob("*"))
    options = ("--lines", "edges", "--order", "none", "-o", "-")
    done = command("draw", BRACKET, *options, cwd=tmp_path, env=os.environ | nowhere)
    assert b"<path" in done.stdout
    assert set(tmp_path.rglob("*")) == before


def test_a_trimesh_is_drawn_in_one_call_and_shows_itself_in_jupyter():
    model = maskline.Model.from_trimesh(trimesh.creation.box())
    drawing = maskline.draw(model, maskline.View.parallel(30, 25))
    assert length(drawing.segments()) == pytest.approx(7.2521, abs=1e-4)
    assert ElementTree.fromstring(drawing._repr_svg_()).tag.endswith("svg")
    assert maskline.shade(model, size=32)._repr_png_().startswith(b"\x89PNG")


def test_every_public_name_exists_and_is_in_the_manual():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [
        name for name in maskline.__all__ if not getattr(maskline, name) or name not in page
    ] == []
    assert all((ROOT / package / "py.typed").exists() for package in PACKAGES)


@pytest.mark.parametrize(("encoding", "shown"), [("ascii", b"Caf? ?"), ("cp1252", b"Caf\xe9 ?")])
def test_a_report_survives_an_output_that_lacks_its_letters(tmp_path, encoding, shown):
    scene = (EXAMPLES / "robot" / "arm.scene").read_text(encoding="utf-8")
    (tmp_path / "arm.scene").write_text(scene.replace("waist", '"Café Ω"'), encoding="utf-8")
    narrow = {**os.environ, "PYTHONIOENCODING": encoding}
    assert shown in command("robot", "info", tmp_path / "arm.scene", env=narrow).stdout
