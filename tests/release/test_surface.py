"""A program or script written against commit 7aac786 keeps working. Additions are allowed."""

import json
from pathlib import Path

import click
import pytest

import maskline
from tests.release import ink, surface

HERE = Path(__file__).parent
COMMANDS = json.loads((HERE / "commands.json").read_text())
API = json.loads((HERE / "api.json").read_text())


def breaks_of_parameter(released, parameter):
    current = surface.describe_parameter(parameter)
    for key in ("nargs", "default", "envvar", "multiple"):
        if key in released and current.get(key) != released[key]:
            yield f"{key} was {released[key]!r}, and is {current.get(key)!r}"
    if current.get("required") and not released.get("required"):
        yield "has become required"
    for choice in released.get("choices", ()):
        try:
            parameter.type.convert(choice, parameter, None)
        except (click.BadParameter, maskline.MasklineError):
            yield f"refuses {choice}"


@pytest.mark.parametrize("path", [path for path in COMMANDS if " -" not in path])
def test_a_command_keeps_its_arguments_and_options(path):
    command = surface.commands()[path]
    arguments, options = surface.arguments_of(command), surface.options_of(command)
    assert len(arguments) >= len(COMMANDS[path])
    assert not any(argument.required for argument in arguments[len(COMMANDS[path]) :])
    flags = [key.split()[-1] for key in COMMANDS if key.startswith(f"{path} -")]
    assert not set(flags) - set(options)
    assert not [flag for flag, option in options.items() if option.required and flag not in flags]
    pairs = [*zip(COMMANDS[path], arguments, strict=False)]
    pairs += [(COMMANDS[f"{path} {flag}"], options[flag]) for flag in flags]
    assert not [
        f"{new.opts[-1]}: {why}" for old, new in pairs for why in breaks_of_parameter(old, new)
    ]


def breaks_of_signature(released, current):
    by_name = {entry[0]: entry for entry in current}
    kinds = {entry[1] for entry in current}
    for place, (name, kind, *default) in enumerate(released):
        if kind == "VAR_KEYWORD":
            continue  # its keywords may be spelt out; the documented ones are called below
        if kind == "VAR_POSITIONAL":
            if current[place:][:1] == [] or current[place][1] != kind:
                yield f"*{name} has gone or moved"
        elif name not in by_name:
            if kind != "KEYWORD_ONLY" or "VAR_KEYWORD" not in kinds:
                yield f"{name} has gone"
        elif kind != "KEYWORD_ONLY" and [e[:2] for e in current[place:][:1]] != [[name, kind]]:
            yield f"{name} has moved"
        elif default == [surface.OPAQUE] and by_name[name][2:]:
            continue  # objects are not compared
        elif default and by_name[name][2:] != default:
            yield f"{name} defaulted to {default[0]}"
    names = {entry[0] for entry in released}
    for name, kind, *default in current:
        if name not in names and not default and not kind.startswith("VAR"):
            yield f"{name} is new, and required"


def test_public_names_keep_their_signatures():
    current = surface.api()
    assert not set(API) - set(current)
    assert not [
        f"{path}: {why}"
        for path, released in API.items()
        if released is not None
        for why in breaks_of_signature(released, current[path] or [])
    ]


@pytest.mark.parametrize(
    ("changed", "is_kept"),
    [
        (lambda a, b=1, new=0, *, c=2: 0, True),
        (lambda a, b=1, **more: 0, True),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, b=3, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=2, new: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_the_comparison_of_signatures_tells_additions_from_breaks(changed, is_kept):
    released = surface.signature(lambda a, b=1, *, c=2: 0)
    assert any(breaks_of_signature(released, surface.signature(changed))) != is_kept


def test_draw_takes_its_documented_settings():
    model = maskline.load(ink.EXAMPLES / "lattice.obj")
    drawing = maskline.draw(
        model,
        maskline.View.parallel(azimuth=30, elevation=25),
        "silhouettes,creases",
        layout=maskline.Layout(paper="a3"),
        crease_degrees=30,
        fuse=True,
        hidden="dashed",
        cut=maskline.Plane((0, 0, 1), float(model.vertices[:, 2].mean())),
        contours=0.5,
        contour_axis="z",
        shading="cross",
        lights=[maskline.Light((-1, 1, 1))],
        hatch_mm=3,
        detail_mm=0.3,
        pens_by="kind",
        pens={"hidden": maskline.Pen(2, "#808080", 0.25)},
    )
    assert drawing.layer("hidden").strokes.segments().shape[1:] == (2, 2)
    settings = {"bits": 9, "variant": "original", "vertices_per_cell": 5, "word_size": 24}
    assert len(maskline.draw(model, engine="pdp11", **settings).segments())
