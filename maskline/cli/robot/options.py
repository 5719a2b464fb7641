"""What the robot commands share: the scene, the program, and a move."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import FILE, NUMBER, option_group

if TYPE_CHECKING:
    from maskline.robot import Move, Program, Scene


@dataclass(frozen=True)
class SceneFile:
    scene_path: str
    ignore: tuple[tuple[str, str], ...]
    package_paths: tuple[str, ...]
    clearance: float | None
    srdf: str | None

    def load(self, only: tuple[str, ...] = ()) -> "Scene":
        from maskline.robot import load_scene

        return load_scene(
            self.scene_path,
            ignore=self.ignore,
            package_paths=self.package_paths,
            only=only,
            clearance=self.clearance,
            srdf=self.srdf != "none" and (self.srdf or True),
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
    click.option(
        "--srdf",
        type=FILE,
        metavar="FILE",
        help="A URDF's list of links that may touch, or none.  [default: the one beside it]",
    ),
    click.option(
        "--clearance",
        type=NUMBER,
        metavar="LENGTH",
        help="Keep links this far apart, in the scene's unit.",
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


class MoveCommand(click.Command):
    """Keeps the order in which --by and --to were given, since that tells whose each is."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        ctx.meta[_WAYS] = [one.name for one in given if one.name in ("by", "to")]
        return super().parse_args(ctx, args)


_WAYS = f"{__name__}.ways"
_MOVE_FLAGS = (
    click.option(
        "--joint",
        "joints",
        multiple=True,
        metavar="NAME",
        help="A joint to move; repeat it, each with its --by or --to, to move several together.",
    ),
    click.option(
        "--by",
        type=NUMBER,
        multiple=True,
        metavar="AMOUNT",
        help="Degrees, or a length in the scene's unit.",
    ),
    click.option(
        "--to", type=NUMBER, multiple=True, metavar="VALUE", help="The joint's value at the end."
    ),
)


def _move(joints: tuple[str, ...], **amounts: tuple[float, ...]) -> "Move | None":
    from maskline.robot import Move

    ways, values = click.get_current_context().meta[_WAYS], {k: iter(v) for k, v in amounts.items()}
    if ways and not joints:
        raise click.UsageError("--by and --to need --joint NAME")
    if len(ways) != len(joints):
        raise click.UsageError("give either --by AMOUNT or --to VALUE, once for each joint")
    parts = [
        Move(joint, by=next(values[way])) if way == "by" else Move(joint, to=next(values[way]))
        for joint, way in zip(joints, ways, strict=True)
    ]
    return Move.together(parts) if parts else None


def _named_move(joint: str | None, joints: tuple[str, ...], **amounts: Any) -> "Move":
    move = _move(joints if joint is None else (joint, *joints), **amounts)
    if move is None:
        raise click.UsageError("give a JOINT, with --by AMOUNT or --to VALUE")
    return move


@dataclass(frozen=True)
class Moves:
    """A program's file, or a pose; and perhaps one more move to try after it."""

    path: str | None
    pose: tuple[tuple[str, float], ...]
    move: "Move | None"

    @classmethod
    def of(cls, path: str | None, pose: tuple[tuple[str, float], ...], **flags: Any) -> "Moves":
        if path and pose:
            raise click.UsageError("a program has its own start: leave out --pose")
        return cls(path, pose, _move(**flags))

    def program(self, scene: "Scene") -> "Program":
        """Not checked yet."""
        from maskline.robot import Program

        if self.path:
            program = Program.load(scene, self.path, check=False)
        else:
            program = Program(scene, start=pose_of(self.pose))
        return program.followed_by(self.move) if self.move else program


def pose_of(values: tuple[tuple[str, float], ...]) -> dict[str, float]:
    pose: dict[str, float] = {}
    for joint, value in values:
        if pose.setdefault(joint, value) != value:
            raise click.UsageError(f"--pose gives {joint} two values: leave one out")
    return pose


# Both need a `MoveCommand`.
move_options = option_group(
    "move", _named_move, click.argument("joint", required=False), *_MOVE_FLAGS
)
moves_options = option_group(
    "moves",
    Moves.of,
    click.argument("path", metavar="[PROGRAM]", type=FILE, required=False),
    pose_option,
    *_MOVE_FLAGS,
)
