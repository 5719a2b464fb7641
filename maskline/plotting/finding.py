"""Looking for a plotter on a port, in each dialect in turn."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from devices.link.dialect import Dialect, Wishes
from devices.link.port import LineSettings, LinkError, NoAnswer
from devices.link.watcher import Watcher
from devices.machines import find_profile
from devices.machines.dialects import DIALECTS, dialect_of
from maskline.plotting.session import PlotterLink


class _Impatient(Watcher):
    def waiting(self, why: str | None) -> None:
        if why:
            raise LinkError(f"a plotter is there, but {why}")


def found_at(name: str, line: dict[str, Any], timeout: float, any_baud: bool) -> dict[str, Any]:
    """What the plotter there says of itself; or else no `plotter`, and the `problem`."""
    problems: list[LinkError] = []
    for dialect, settings in _attempts(line, any_baud):
        try:
            return _described(name, dialect, settings, timeout)
        except NoAnswer as error:
            problems.append(error)
        except LinkError as error:
            return {"plotter": None, "problem": str(error).removeprefix(f"{name}: ")}
    others = " (other dialects and rates too)" if any_baud else " (other dialects too)"
    return {"plotter": None, "problem": str(problems[0]).removeprefix(f"{name}: ") + others}


def _attempts(line: dict[str, Any], any_baud: bool) -> Iterator[tuple[Dialect, LineSettings]]:
    """HP-GL is first unless the rate suggests otherwise, since its questions spoil no plot."""
    usual = [find_profile(language.usual_plotter) for language in DIALECTS.values()]
    usual.sort(key=lambda profile: profile.baud != line.get("baud"))
    given = LineSettings.of(**line)
    for profile in usual:
        yield dialect_of(profile), replace(given, baud=line.get("baud") or profile.baud)
    for profile in usual if any_baud else ():
        bauds = dict.fromkeys((profile.baud, *DIALECTS[profile.dialect].other_bauds))
        for baud in bauds:
            if baud != (line.get("baud") or profile.baud):
                yield dialect_of(profile), replace(given, baud=baud)


def _described(
    name: str, dialect: Dialect, settings: LineSettings, timeout: float
) -> dict[str, Any]:
    with closing(PlotterLink(name, settings, Wishes()).open()) as port:
        plotter = dialect.driver(port, Wishes(timeout=timeout), _Impatient()).look()
    profile = plotter.profile
    return {
        "plotter": profile.name,
        "title": profile.title,
        "dialect": profile.dialect,
        "identity": plotter.identity,
        "baud": settings.baud,
        "paper": plotter.paper,
        "limits": list(profile.paper(plotter.paper).limits) if profile.papers else None,
        "bed_mm": profile.bed_mm,
        "buffer_bytes": profile.buffer_bytes,
    }
