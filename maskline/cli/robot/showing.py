"""The robot commands that make pictures. A refused move is shown, as far as it gets."""

from dataclasses import replace
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from maskline.cli.layout_options import layout_options
from maskline.cli.line_options import LineChoice, line_options
from maskline.cli.options import FILE, checked_targets, json_option
from maskline.cli.output_options import Outputs, output_options
from maskline.cli.robot.checking import refusal_report
from maskline.cli.robot.options import MoveCommand, Moves, SceneFile, moves_options, scene_options
from maskline.cli.terminal import note, print_json
from maskline.cli.units import note_idle_unit
from maskline.cli.view_options import ViewChoice, view_options
from plotter.base.units import UNITS_MM

if TYPE_CHECKING:
    from devices.paper import Layout
    from maskline.robot import Program
    from maskline.robot.sweeps import Sweep


@click.command(cls=MoveCommand)
@scene_options
@moves_options
@click.option("--move", "number", type=int, metavar="N", help="Show the program's move N.")
@click.option("--ghosts", default=3, metavar="N", help="Earlier poses of a move.  [default: 3]")
@click.option(
    "--only", multiple=True, metavar="NAME", help="A figure or object of a scene; repeat for more."
)
@click.option("--wire-frame", is_flag=True, help="Every edge, hidden or not, as Eichner drew them.")
@view_options
@line_options
@layout_options
@output_options
def draw(
    scene: SceneFile,
    moves: Moves,
    number: int | None,
    ghosts: int,
    only: tuple[str, ...],
    wire_frame: bool,
    view: ViewChoice,
    lines: LineChoice,
    layout: "Layout",
    outputs: Outputs,
) -> None:
    """Draw a pose, or a move with its path and any contact.

    With a program and no --move, draw the pose at its end, or the move that is refused.

    \b
    Example:
      maskline robot draw cell.scene --pose waist 30 -o cell.svg
      maskline robot draw cell.scene --joint waist --by 90 -o contact.png -o contact.hpgl
      maskline robot draw cell.scene pick.moves --move 7 -o swing.svg
    """
    from maskline.robot.pictures import LinkLook, draw_sweep
    from maskline.robot.sweeps import Sweep

    program = moves.program(scene.load(only))
    units_source = click.get_current_context().get_parameter_source("units")
    if layout.scale and units_source == ParameterSource.DEFAULT:
        layout = replace(layout, scale=layout.scale * UNITS_MM[program.scene.unit])
    note_idle_unit(None, None)
    layout = outputs.fitting(layout)
    look = LinkLook(lines.settings(), layout, wire_frame)
    if wire_frame and (idle := [words[0] for name, words in lines.words.items() if name != "pens"]):
        note(f"--wire-frame draws every edge and no more, so leave out {' and '.join(idle)}")
    if number is None:
        sweep = next(reversed(_sweeps(program)), None)
        sweep = sweep if sweep and (sweep.refusal or moves.move) else None
    else:
        sweep = Sweep.of(program.scene, program.step(number))
    model = program.scene.model(sweep.pose_at(1) if sweep else program.pose())
    if sweep is None:
        drawing = look.with_pens(look.draw(model, view.of(model)), model)
    else:
        drawing = draw_sweep(program.scene, sweep, view.of(model), ghosts, look)
    refusal = sweep.refusal if sweep else None
    refused = refusal and refusal_report(refusal)
    facts = {"faces": len(model.faces), "bounds": model.bounds.tolist()}
    if refusal:
        note(str(refusal))
    outputs.write(drawing, layout, **facts, refused=refused)


@click.command(cls=MoveCommand)
@scene_options
@moves_options
@view_options
@click.option(
    "-o", "--output", "path_out", type=FILE, required=True, metavar="FILE", help="A .gif."
)
@click.option("--frames", type=int, metavar="N", help="[default: 12 for each second]")
@click.option(
    "--size",
    type=click.IntRange(16, 2000),
    default=640,
    metavar="PIXELS",
    help="Of the longer side.  [default: 640]",
)
@json_option
def animate(
    scene: SceneFile,
    moves: Moves,
    view: ViewChoice,
    path_out: str,
    frames: int | None,
    size: int,
    as_json: bool,
) -> None:
    """Replay a program as an animated GIF, with hidden lines.

    \b
    Example:
      maskline robot animate cell.scene pick.moves -o pick.gif
    """
    from maskline.robot.animation import animation_of

    targets = checked_targets([path_out], as_json, "film")
    program = moves.program(scene.load())
    sweeps, seen_from = _sweeps(program), view.of(program.scene.model())
    gif, frames = animation_of(program.scene, sweeps, seen_from, frames, size)
    targets.write(film=gif)
    refusal = sweeps[-1].refusal
    if as_json:
        print_json({"frames": frames, "refused": refusal and refusal_report(refusal)})
    elif not targets.is_piped:
        click.echo(f"wrote {path_out}: {frames} frames")
    if refusal:
        note(str(refusal))


def _sweeps(program: "Program") -> "list[Sweep]":
    from maskline.robot.sweeps import until_refused

    return until_refused(program.scene, program.steps())


COMMANDS = (draw, animate)
