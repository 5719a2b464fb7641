"""What each model of plotter can do, from `plotters.toml` and the user's files like it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from devices.machines.dialects import DIALECTS, NO_DIALECT
from devices.machines.profile import SMALLEST_BUFFER, Pair, Paper, Profile, likely_origin_mm
from legacy_inputs.source import Source
from plotter.errors import MasklineError, note
from plotter.sheets.paper_sizes import LONGEST_SIDE_MM, paper_name, paper_size_mm
from plotter.view import Box

VERSION = 1
DEFAULT_PLOTTER = "hp7475a"
HANDSHAKES = ("poll", "xonxoff", "enqack", "hardwire")


def find_profile(name: str | None = None) -> Profile:
    """The plotter of this name, or the one that a TOML file at this path describes."""
    known = all_profiles()
    key = _plain(name or DEFAULT_PLOTTER)
    for profile in known.values():
        if key in map(_plain, (profile.name, profile.title, *profile.identities)):
            return profile
    if name and (name.lower().endswith(".toml") or Path(name).is_file()):
        source = Source.open(name)
        described = read_profiles(source, known)
        if len(described) != 1:
            raise source.error(None, f"describes {len(described)} plotters; --plotter needs one")
        return next(iter(described.values()))
    raise MasklineError(f"no plotter is named {name!r}; give a file, or one of {', '.join(known)}")


def profile_for_file(dialect: str, name: str | None) -> Profile:
    """The plotter of this name if it takes that dialect, and else the dialect's usual one."""
    language = DIALECTS[dialect]
    profile = find_profile(name or language.usual_plotter)
    if profile.dialect == dialect:
        return profile
    note(
        f"the {profile.title} takes no {language.title}, so that file is written for "
        f"--plotter {language.usual_plotter}"
    )
    return find_profile(language.usual_plotter)


def profile_answering(identity: str) -> Profile | None:
    """The plotter that gives this reply to OI. The user's own come first."""
    profiles = reversed(all_profiles().values())
    return next((profile for profile in profiles if identity in profile.identities), None)


def all_profiles() -> dict[str, Profile]:
    profiles = dict(_built_in())
    if users_file().is_file():
        profiles |= read_profiles(Source.open(users_file()), profiles)
    return profiles


def users_file() -> Path:
    from platformdirs import user_config_path

    return user_config_path("maskline", appauthor=False) / "plotters.toml"


def read_profiles(source: Source, known: Mapping[str, Profile]) -> dict[str, Profile]:
    """The plotters of one file, each of which may be `based_on` a known or an earlier one."""
    try:
        tables = tomllib.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error(None, f"is not TOML: {error}") from None
    if (version := tables.pop("version", None)) != VERSION:
        found = "" if version is None else f", not {version!r}"
        raise source.error(None, f"must begin with `version = {VERSION}`{found}")
    profiles: dict[str, Profile] = {}
    for name, table in tables.items():
        try:
            profiles[name] = _profile(name, table, {**known, **profiles})
        except MasklineError as error:
            raise source.error(f"[{name}]", str(error)) from None
    return profiles


@cache
def _built_in() -> dict[str, Profile]:
    data = files("devices.machines").joinpath("plotters.toml").read_bytes()
    return read_profiles(Source("plotters.toml", data), {})


def _plain(name: str) -> str:
    return re.sub(r"[ _-]", "", name.lower())


_RANGES = {
    "units_per_mm": (1, 1000),
    "pens": (1, 256),
    "speed_cm_s": (0.1, 10_000),
    "travel_cm_s": (0.1, 10_000),
    "acceleration_g": (0.001, 10_000),
    "lift_seconds": (0, 60),
    "change_seconds": (0, 600),
    "buffer_bytes": (SMALLEST_BUFFER, 2**30),
    "second_buffer_bytes": (0, 2**30),
    "baud": (50, 4_000_000),
    "feed_mm_min": (60, 1_000_000),
    "travel_mm_min": (60, 1_000_000),
    "pen_up_seconds": (0, 10),
    "pen_down_seconds": (0, 10),
}
_WHOLE = ("pens", "buffer_bytes", "second_buffer_bytes", "baud")
_KEYS = sorted({*Profile.__dataclass_fields__, *_RANGES} - {"name", "centres_sheets"})
_GCODE = re.compile(r"(?:[A-Za-z] ?[-+]?(?:\d+\.?\d*|\.\d+) ?)+")
_LONGEST_GCODE = 60


def _profile(name: str, table: Any, known: Mapping[str, Profile]) -> Profile:
    _require(isinstance(table, dict), "must be a table, with the plotter's name in brackets")
    base = Profile(name)
    if (parent := table.pop("based_on", None)) is not None:
        _require(str(parent) in known, f"based_on must be one of {', '.join(known)}")
        base = known[str(parent)]
    elif table.get("dialect") == "grbl":
        base = known.get("grbl", base)
    values = {key: _value(key, value, base) for key, value in table.items()}
    if feed := values.pop("feed_mm_min", None):
        values["speed_cm_s"] = feed / 600
    if feed := values.get("travel_mm_min"):
        values["travel_cm_s"] = feed / 600
    profile = replace(base, **{"name": name, "title": name, "identities": (), **values})
    own = DIALECTS[profile.dialect].keys.split() if profile.dialect in DIALECTS else []
    for dialect, language in DIALECTS.items():
        for key in (table.keys() - own) & set(language.keys.split()):
            raise MasklineError(f'{key} is for a plotter with dialect = "{dialect}"')
    if "pen_up" in own:
        profile = _with_its_words(profile)
    if "papers" not in own:
        return replace(profile, papers={})
    title = DIALECTS[profile.dialect].title
    _require("bed_mm" not in table, f"bed_mm is not for {title}: give papers, with their limits")
    _require(bool(profile.papers), "needs a paper, as papers.a4 = { limits = [0, 0, 11040, 7721] }")
    papers = {
        size: paper
        if paper.origin_mm
        else replace(paper, origin_mm=likely_origin_mm(paper.limits, size, profile.units_per_mm))
        for size, paper in profile.papers.items()
    }
    return replace(profile, papers=papers)


def _with_its_words(profile: Profile) -> Profile:
    """G-code as a line each. Nothing else may pass, since GRBL acts at once on `!`, `?` and `~`."""
    _require(profile.pens == 1, "pens must be 1: a G-code plotter stops for each pen")
    words: dict[str, Any] = {}
    for key in ("pen_up", "pen_down", "preamble"):
        lines = [" ".join(line.upper().split()) for line in getattr(profile, key).splitlines()]
        words[key] = "\n".join(filter(None, lines))
        for line in filter(None, lines):
            right = len(line) <= _LONGEST_GCODE and _GCODE.fullmatch(line) is not None
            _require(right, f"{key} must be short lines of G-code, such as G0 Z5 or M3 S90")
    _require(bool(words["pen_up"] and words["pen_down"]), "needs pen_up and pen_down")
    return replace(profile, **words)


def _value(key: str, value: Any, base: Profile) -> Any:
    if key not in _KEYS:
        near = get_close_matches(key, _KEYS, 1)
        raise MasklineError(f"{key} is no setting" + (f"; is it {near[0]}?" if near else ""))
    if key in _RANGES:
        low, high = _RANGES[key]
        whole = key in _WHOLE
        right = type(value) in ((int,) if whole else (int, float)) and low <= value <= high
        _require(right, f"{key} must be a {'whole ' * whole}number from {low} to {high}")
    elif key in ("answers", "escapes"):
        _require(isinstance(value, bool), f"{key} must be true or false")
    elif key in ("identities", "unconfirmed"):
        _require(isinstance(value, list), f"{key} must be a list of names")
        return tuple(map(str, value))
    elif key == "papers":
        _require(isinstance(value, dict), "papers must be a table")
        own = {paper_name(paper_size_mm(name)): _paper(name, value[name]) for name in value}
        return {**base.papers, **own}
    elif key == "bed_mm":
        return _pair(key, value, 1, "[300, 218]")
    elif key == "dialect":
        names = (*DIALECTS, NO_DIALECT)
        _require(value in names, f"dialect must be one of {', '.join(names)}")
    elif key == "handshake":
        _require(value in HANDSHAKES, f"handshake must be one of {', '.join(HANDSHAKES)}")
    else:
        right = isinstance(value, str) and (key == "title" or value.isascii())
        _require(right, f"{key} must be ASCII text in quotes")
    return frozenset(value.upper().split()) if key == "instructions" else value


def _paper(name: str, table: Any) -> Paper:
    right = isinstance(table, dict) and set(table) <= set(Paper.__dataclass_fields__)
    _require(
        right and "limits" in table, f"papers.{name} takes limits, and p1_p2, select and origin_mm"
    )
    select = table.get("select", "")
    _require(isinstance(select, str) and select.isascii(), f"papers.{name}.select must be HP-GL")
    limits = _box(f"papers.{name}.limits", table["limits"])
    p1_p2 = _box(f"papers.{name}.p1_p2", table.get("p1_p2", table["limits"]))
    if "origin_mm" not in table:
        return Paper(limits, p1_p2, select)
    origin = _pair(f"papers.{name}.origin_mm", table["origin_mm"], -LONGEST_SIDE_MM, "[10, 4]")
    return Paper(limits, p1_p2, select, origin)


def _pair(key: str, value: Any, least: float, example: str) -> Pair:
    right = isinstance(value, list) and len(value) == 2
    right = right and all(type(n) in (int, float) and least <= n <= LONGEST_SIDE_MM for n in value)
    _require(right, f"{key} must be x and y in millimetres, such as {example}")
    return float(value[0]), float(value[1])


def _box(key: str, value: Any) -> Box:
    right = isinstance(value, list) and len(value) == 4
    right = right and all(type(side) is int and abs(side) < 2**23 for side in value)
    right = right and value[0] < value[2] and value[1] < value[3]
    _require(right, f"{key} must be [left, bottom, right, top], in whole plotter units")
    return tuple(value)


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise MasklineError(cause)
