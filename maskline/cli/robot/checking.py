"""The robot commands that only report."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from maskline.cli.options import NUMBER, json_option
from maskline.cli.robot.options import (
    MoveCommand,
    Moves,
    SceneFile,
    moves_options,
    program_argument,
    scene_options,
)
from maskline.cli.terminal import note, print_json, print_table

if TYPE_CHECKING:
    from maskline.robot import MoveRefused
    from maskline.robot.steps import Step
    from plotter.collision.scene import Joint


@click.command()
@scene_options
@json_option
def info(scene: SceneFile, as_json: bool) -> None:
    """List a scene's joints and links, and any contacts at its start.

    \b
    Example:
      maskline robot info ur5_robot.urdf
    """
    from maskline.robot.contacts import contacts_at_the_start
    from maskline.robot.steps import describe_start, how_to_accept
    from plotter.collision.checklist import Checklist

    loaded = scene.load()
    seats, stuck = Checklist.of(loaded).seats, contacts_at_the_start(loaded, loaded.start, {})
    if stuck:
        note(f"at the start {'; '.join(map(describe_start, stuck))}; {how_to_accept(stuck)}")
    faces = {link.name: len(link.model.faces) if link.model else 0 for link in loaded.links}
    if as_json:
        links = [{"name": k.name, "parent": k.parent, "faces": faces[k.name]} for k in loaded.links]
        print_json(
            {
                "units": loaded.unit,
                "joints": list(map(_joint_report, loaded.joints.values())),
                "links": links,
                "clearance": loaded.clearance,
                "ignored": sorted(map(sorted, loaded.ignored)),
                "seated": seats,
                "at_start": list(map(asdict, stuck)),
            }
        )
        return
    rows = [
        [
            f"{name} (follows {joint.follows.leader})" if joint.follows else name,
            *(loaded.quantity(name, v) if math.isfinite(v) else "none" for v in values),
        ]
        for name, joint in loaded.joints.items()
        for values in [(joint.start, joint.low, joint.high)]
    ]
    print_table(["joint", "start", "lower limit", "upper limit"], rows)
    rows = [
        [
            link.name,
            link.parent or "",
            link.joint.name if link.joint else "",
            f"{faces[link.name]:,}",
            ", ".join(dict.fromkeys(part for seated, part in seats if seated == link.name)),
        ]
        for link in loaded.links
    ]
    print_table(["link", "hangs from", "by joint", "faces", "seated in"], rows)
    if loaded.ignored:
        click.echo(f"pairs of links that are not checked: {len(loaded.ignored)}; --json lists them")


def _joint_report(joint: "Joint") -> dict[str, Any]:
    return {
        "name": joint.name,
        "kind": "turn" if joint.turning else "slide",
        "start": joint.start,
        "low": joint.low if math.isfinite(joint.low) else None,
        "high": joint.high if math.isfinite(joint.high) else None,
        "follows": joint.follows and asdict(joint.follows),
    }


@click.command(cls=MoveCommand)
@scene_options
@moves_options
@click.option(
    "--method",
    type=click.Choice(["exact", "thesis"]),
    default="exact",
    help="thesis tests only edges and the final pose, and misses collisions.  [default: exact]",
)
@json_option
def check(scene: SceneFile, moves: Moves, method: Any, as_json: bool) -> None:
    """Check a program, or try one move. The exit status is 2 if a move is refused.

    \b
    Example:
      maskline robot check cell.scene pick.moves
      maskline robot check cell.scene --pose elbow -40 --joint waist --by 90
      maskline robot check cell.scene --joint waist --by 30 --joint elbow --to -60 --clearance 5
    """
    from maskline.robot.steps import MoveRefused, all_clear

    if moves.path is None and moves.move is None:
        raise click.UsageError("give a PROGRAM, or a move with --joint")
    program = moves.program(scene.load())
    report = {"method": method, "moves": len(program), "clear": True, "refused": None}
    try:
        program.check(method)
    except MoveRefused as refusal:
        if as_json:
            print_json(report | {"clear": False, "refused": refusal_report(refusal)})
        raise
    if as_json:
        print_json(report)
    else:
        doubt = " by the thesis's test, which misses some collisions" * (method == "thesis")
        click.echo(all_clear(len(program)) + doubt)


@click.command("list")
@scene_options
@program_argument
@json_option
def list_moves(scene: SceneFile, path: str, as_json: bool) -> None:
    """List a program's moves by number, without checking them.

    \b
    Example:
      maskline robot list cell.scene pick.moves
    """
    program = scene.program(path)
    if as_json:
        print_json({"start": program.start, "moves": list(map(_step_report, program.steps()))})
        return
    rows = []
    for step in program.steps():
        for name in (part.joint for part in step.move.parts):
            label = f"{step.number:3}" if name == step.move.joint else "and"
            values = (step.before[name], step.amounts[name], step.after[name])
            rows.append([f"{label}  {name}", *(program.scene.quantity(name, v) for v in values)])
    print_table(["move", "from", "by", "to"], rows)


@click.command()
@click.option("--turns", default=100, metavar="N", help="Of each kind.  [default: 100]")
@click.option(
    "--step",
    "steps",
    type=NUMBER,
    multiple=True,
    default=(10.0, 1.0),
    metavar="DEGREES",
    help="For stepped checking; repeat for more.  [default: 10 and 1]",
)
@json_option
def study(turns: int, steps: tuple[float, ...], as_json: bool) -> None:
    """Show what Eichner's test and stepped checking miss and cost.

    \b
    Example:
      maskline robot study --turns 250 --step 10 --step 1 --step 0.1
    """
    from maskline.robot import study as studies

    findings = studies.study(turns, steps)
    if as_json:
        print_json({"rows": [asdict(finding) for finding in findings]})
        return
    rows = [
        [
            f.family,
            f.method,
            *map(str, (f.collisions, f.missed, f.false_alarms)),
            f"{f.milliseconds:.2f}",
        ]
        for f in findings
    ]
    headings = ["bodies", "method", "collisions", "missed", "false alarms", "ms a turn"]
    print_table(headings, rows, f"{turns:,} seeded turns of each kind")


def refusal_report(refusal: "MoveRefused") -> dict[str, Any]:
    safe_parts = refusal.safe_move.parts if refusal.safe_move else ()
    return _step_report(refusal.step) | {
        "contact": refusal.contact and asdict(refusal.contact),
        "share": refusal.share,
        "safe": refusal.safe,
        "safe_move": {part.joint: part.by for part in safe_parts},
        "at_start": list(map(asdict, refusal.at_start)),
    }


def _step_report(step: "Step") -> dict[str, Any]:
    """With the first joint's figures, and then those of all that move."""
    before, after = step.before, step.after
    joints = [
        {"joint": name, "from": before[name], "by": amount, "to": after[name]}
        for name, amount in step.amounts.items()
    ]
    return {"number": step.number, **joints[0], "joints": joints}


COMMANDS = (info, check, list_moves, study)
