"""`maskline ports`."""

from typing import Any

import click

from maskline.cli.link_options import line_keywords, timeout_option
from maskline.cli.options import json_option
from maskline.cli.terminal import print_json, print_table


@click.command("ports")
@click.argument("names", metavar="[PORT]...", nargs=-1)
@click.option(
    "--find", is_flag=True, help="Ask on every port. Other devices there will get a few bytes."
)
@click.option("--any-baud", is_flag=True, help="Try each usual rate until a plotter answers.")
@line_keywords
@timeout_option
@click.option("--plotters", is_flag=True, help="List the plotter profiles instead.")
@json_option
def command(
    names: tuple[str, ...],
    find: bool,
    any_baud: bool,
    line: dict[str, Any],
    timeout: float,
    plotters: bool,
    as_json: bool,
) -> None:
    """List the serial ports, and find the plotter.

    A port that is named is asked for its plotter's model, paper and buffer. No pen moves.

    \b
    Example:
      maskline ports --find
      maskline ports /dev/ttyUSB0 --any-baud
      maskline ports --plotters
    """
    from devices.link.port import listed_ports
    from maskline.plotting.finding import found_at

    if plotters:
        _show_profiles(as_json)
        return
    listed = listed_ports()
    rows: list[dict[str, Any]] = []
    for name in names or listed:
        found = found_at(name, line, timeout, any_baud) if names or find or any_baud else {}
        rows.append({"port": name, "description": listed.get(name, ""), **found})
    if as_json:
        print_json({"ports": rows})
        return
    for row in rows:
        described = f" ({row['description']})" if row["description"] else ""
        click.echo(f"{row['port']}{described}{_finding(row)}")
    if not rows:
        click.echo("no serial ports: is the adapter plugged in? --port virtual needs none")
    elif not (names or find or any_baud):
        click.echo("add --find to ask each for a plotter")


def _finding(row: dict[str, Any]) -> str:
    if "plotter" not in row:
        return ""
    if row["plotter"] is None:
        return f": {row['problem']}"
    if row["limits"] is None:
        travel = ", travel {:g} × {:g} mm".format(*row["bed_mm"]) if row["bed_mm"] else ""
        return (
            f": {row['identity']} at {row['baud']} baud{travel}, buffer of {row['buffer_bytes']} "
            "bytes; give --plotter grbl, grbl-servo, or a profile of your own"
        )
    return (
        f": {row['title']} at {row['baud']} baud, {row['paper']} paper, "
        f"limits {','.join(map(str, row['limits']))}, buffer of {row['buffer_bytes']} bytes"
    )


def _figure(row: dict[str, Any], key: str) -> str:
    if row["dialect"] == "none" and key in ("units_per_mm", "buffer_bytes"):
        return ""
    return f"{row[key]:g}{'?' * (key in row['unconfirmed'])}"


def _show_profiles(as_json: bool) -> None:
    from devices.machines.catalogue import all_profiles, users_file

    figures = ("units_per_mm", "pens", "speed_cm_s", "acceleration_g", "buffer_bytes")
    rows: list[dict[str, Any]] = [
        {
            key: getattr(profile, key)
            for key in ("name", "title", "dialect", *figures, "unconfirmed")
        }
        | {"papers": profile.paper_names}
        for profile in all_profiles().values()
    ]
    if as_json:
        print_json({"plotters": rows, "users_file": str(users_file())})
        return
    print_table(
        ("name", "model", "dialect", "units/mm", "pens", "cm/s", "g", "buffer", "papers"),
        (
            [
                row["name"],
                row["title"],
                row["dialect"],
                *(_figure(row, key) for key in figures),
                " ".join(row["papers"]) + "?" * ("limits" in row["unconfirmed"]),
            ]
            for row in rows
        ),
    )
    click.echo(f"? marks what is unconfirmed. Your own profiles go in {users_file()}")
