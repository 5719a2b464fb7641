"""What each model of plotter can do, from `plotters.toml` and the user's files like it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from legacy_inputs.hpgl.axes import Bed
from legacy_inputs.source import Source
from plotter.errors import MasklineError
from plotter.sheets.paper_sizes import paper_name, paper_size_mm
from plotter.view import Box

VERSION = 1
DEFAULT_PLOTTER = "hp7475a"
HANDSHAKES = ("poll", "xonxoff", "enqack", "hardwire")
SMALLEST_BUFFER = 40  # bytes: two short instructions and a reserve


@dataclass(frozen=True)
class Paper:
    """One size of sheet on one plotter, in plotter units with x along the long side."""

    limits: Box  # the hard clip
    p1_p2: Box  # the scaling points after IN
    select: str = ""  # HP-GL that tells the plotter of this size


@dataclass(frozen=True)
class Profile:
    """One model of plotter. The fields are the keys of `plotters.toml`."""

    name: str
    title: str = ""
    identities: tuple[str, ...] = ()  # its replies to OI
    units_per_mm: float = 40.0
    pens: int = 1
    speed_cm_s: float = 20.0
    travel_cm_s: float = 20.0
    acceleration_g: float = 1.0
    lift_seconds: float = 0.05  # to raise the pen, and again to lower it
    change_seconds: float = 3.0
    buffer_bytes: int = 255
    instructions: frozenset[str] = frozenset()  # which of the optional ones it has
    answers: bool = True
    escapes: bool = True  # it obeys device control, the sequences that begin ESC .
    handshake: str = "poll"
    preamble: str = ""  # sent after IN
    line_end: str = ""  # sent after each instruction
    papers: Mapping[str, Paper] = field(default_factory=dict)
    unconfirmed: tuple[str, ...] = ()

    def paper(self, name: str) -> Paper:
        """The plotter's setting for a sheet: its own, or else the least that holds it."""
        if paper := self._setting_for(name):
            return paper
        able = [other.name for other in all_profiles().values() if other._setting_for(name)]
        advice = f"; for {name}, try --plotter {' or '.join(able[:3])}" if able else ""
        raise MasklineError(
            f"the {self.title} takes {', '.join(self.papers)} paper, not {name}{advice}"
        )

    def _setting_for(self, name: str) -> Paper | None:
        long, short = paper_size_mm(name)
        sizes = sorted((paper_size_mm(other), other) for other in self.papers)
        holding = (other for size, other in sizes if size[0] >= long and size[1] >= short)
        return self.papers.get(name) or self.papers.get(next(holding, ""))

    def paper_selected(self, code: int, loaded: str) -> str:
        """What PS makes of the loaded paper: 0 to 3 is the large size, in the same system."""
        select = "PS0;" if code < 4 else "PS4;"
        names = [name for name, paper in self.papers.items() if paper.select == select]
        alike = [name for name in names if name[1:].isdigit() == loaded[1:].isdigit()]
        return next(iter(alike or names), loaded)

    def bed(self, paper: str) -> Bed:
        setting = self.paper(paper)
        return Bed(setting.limits, setting.p1_p2, self.units_per_mm)

    def reach_mm(self, paper: str) -> tuple[float, float]:
        """The long and the short side of the area that the pen can reach."""
        left, bottom, right, top = self.paper(paper).limits
        return (right - left) / self.units_per_mm, (top - bottom) / self.units_per_mm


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
    data = files("devices.hpgl").joinpath("plotters.toml").read_bytes()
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
}
_KEYS = [key for key in Profile.__dataclass_fields__ if key != "name"]


def _profile(name: str, table: Any, known: Mapping[str, Profile]) -> Profile:
    _require(isinstance(table, dict), "must be a table, with the plotter's name in brackets")
    base = Profile(name)
    if (parent := table.pop("based_on", None)) is not None:
        _require(str(parent) in known, f"based_on must be one of {', '.join(known)}")
        base = known[str(parent)]
    values = {key: _value(key, value, base) for key, value in table.items()}
    profile = replace(base, **{"name": name, "title": name, "identities": (), **values})
    _require(bool(profile.papers), "needs a paper, as papers.a4 = { limits = [0, 0, 11040, 7721] }")
    return profile


def _value(key: str, value: Any, base: Profile) -> Any:
    if key not in _KEYS:
        near = get_close_matches(key, _KEYS, 1)
        raise MasklineError(f"{key} is no setting" + (f"; is it {near[0]}?" if near else ""))
    if key in _RANGES:
        low, high = _RANGES[key]
        whole = key in ("pens", "buffer_bytes")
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
    elif key == "handshake":
        _require(value in HANDSHAKES, f"handshake must be one of {', '.join(HANDSHAKES)}")
    else:
        right = isinstance(value, str) and (key == "title" or value.isascii())
        _require(right, f"{key} must be ASCII text in quotes")
    return frozenset(value.upper().split()) if key == "instructions" else value


def _paper(name: str, table: Any) -> Paper:
    right = isinstance(table, dict) and set(table) <= set(Paper.__dataclass_fields__)
    _require(right and "limits" in table, f"papers.{name} takes limits, and p1_p2 and select")
    select = table.get("select", "")
    _require(isinstance(select, str) and select.isascii(), f"papers.{name}.select must be HP-GL")
    limits = _box(f"papers.{name}.limits", table["limits"])
    return Paper(limits, _box(f"papers.{name}.p1_p2", table.get("p1_p2", table["limits"])), select)


def _box(key: str, value: Any) -> Box:
    right = isinstance(value, list) and len(value) == 4
    right = right and all(type(side) is int and abs(side) < 2**23 for side in value)
    right = right and value[0] < value[2] and value[1] < value[3]
    _require(right, f"{key} must be [left, bottom, right, top], in whole plotter units")
    return tuple(value)


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise MasklineError(cause)
