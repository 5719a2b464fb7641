"""What the robot commands share: the scene, the program, and a move."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from maskline.cli.options import FILE, NUMBER, option_group

if TYPE_CHECKING:
    from maskline.robot import Move, Program, Scene


@dataclass(frozen=True)
class SceneFile:
    scene_path: str
    ignore: tuple[tuple[str, str], ...]
    package_paths: tuple[str, ...]

    def load(self, only: tuple[str, ...] = ()) -> "Scene":
        from maskline.robot import load_scene

        return load_scene(
            self.scene_path, ignore=self.ignore, package_paths=self.package_paths, only=only
        )

    def program(self, path: str, may_be_new: bool = False) -> "Program":
        """Not checked yet."""
        from maskline.robot import Program

        if may_be_new and path != "-" and not Path(path).exists():
            return Program(self.load())
        return Program.load(self.load(), path, check=False)


scene_options = option_group(
    "scene",
    SceneFile,
    click.argument("scene_path", metavar="SCENE", type=FILE),
    click.option(
        "--ignore",
        nargs=2,
        multiple=True,
        metavar="LINK LINK",
        help="These may touch; repeat for more.",
    ),
    click.option(
        "--package-path",
        "package_paths",
        type=FILE,
        multiple=True,
        metavar="FOLDER",
        help="Where to look for a URDF's package:// meshes.",
    ),
)
program_argument = click.argument("path", metavar="PROGRAM", type=FILE)
pose_option = click.option(
    "--pose",
    type=(str, NUMBER),
    multiple=True,
    metavar="JOINT VALUE",
    help="Start a joint here; repeat for more.",
)
by_option = click.option(
    "--by", type=NUMBER, metavar="AMOUNT", help="Degrees, or a length in the scene's unit."
)
to_option = click.option("--to", type=NUMBER, metavar="VALUE", help="The joint's value at the end.")


def move_of(joint: str, by: float | None, to: float | None) -> "Move":
    from maskline.robot import Move

    if (by is None) == (to is None):
        raise click.UsageError("give either --by AMOUNT or --to VALUE")
    return Move(joint, by=by, to=to)


@dataclass(frozen=True)
class Moves:
    """A program's file, or a pose; and perhaps one more move to try after it."""

    path: str | None
    pose: tuple[tuple[str, float], ...]
    joint: str | None
    by: float | None
    to: float | None

    def __post_init__(self) -> None:
        if self.path and self.pose:
            raise click.UsageError("a program has its own start: leave out --pose")
        if self.joint is None and (self.by, self.to) != (None, None):
            raise click.UsageError("--by and --to need --joint NAME")

    def program(self, scene: "Scene") -> "Program":
        """Not checked yet."""
        from maskline.robot import Program

        if self.path:
            program = Program.load(scene, self.path, check=False)
        else:
            program = Program(scene, start=dict(self.pose))
        if self.joint is None:
            return program
        return program.followed_by(move_of(self.joint, self.by, self.to))


def _one_joint(context: object, parameter: object, names: tuple[str, ...]) -> str | None:
    if len(names) > 1:
        raise click.UsageError("a move is of one joint: give --joint once, or write a program")
    return next(iter(names), None)


moves_options = option_group(
    "moves",
    Moves,
    click.argument("path", metavar="[PROGRAM]", type=FILE, required=False),
    pose_option,
    click.option(
        "--joint",
        multiple=True,
        callback=_one_joint,
        metavar="NAME",
        help="Try a move of this joint, after any program.",
    ),
    by_option,
    to_option,
)
