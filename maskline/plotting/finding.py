"""Looking for a plotter on a port."""

from contextlib import closing
from dataclasses import replace
from typing import Any

from devices.hpgl.conversation import Conversation
from devices.hpgl.identification import Interview, NoAnswer
from devices.link.port import LineSettings, LinkError
from devices.link.watcher import Watcher
from maskline.plotting.session import Link

USUAL_BAUDS = (9600, 4800, 2400, 1200, 19200, 300)


class _Impatient(Watcher):
    def waiting(self, why: str | None) -> None:
        if why:
            raise LinkError(f"a plotter is there, but {why}")


def found_at(name: str, settings: LineSettings, timeout: float, any_baud: bool) -> dict[str, Any]:
    """What the plotter there says of itself; or else no `plotter`, and the `problem`."""
    problems: list[LinkError] = []
    for baud in dict.fromkeys((settings.baud, *(USUAL_BAUDS if any_baud else ()))):
        try:
            return _described(Link(name, replace(settings, baud=baud), timeout=timeout))
        except NoAnswer as error:
            problems.append(error)
        except LinkError as error:
            problems = [error]
            break
    problem = str(problems[0]).removeprefix(f"{name}: ")
    return {"plotter": None, "problem": problem + " (other rates too)" * (len(problems) > 1)}


def _described(link: Link) -> dict[str, Any]:
    with closing(link.open()) as port:
        interview = Interview(Conversation(port, link.timeout), None, _Impatient())
        if interview.is_busy():
            raise LinkError("a plotter is there, and is drawing")
        plotter = interview.measure(interview.identify())
    profile = plotter.profile
    return {
        "plotter": profile.name,
        "title": profile.title,
        "identity": plotter.identity,
        "baud": link.settings.baud,
        "paper": plotter.paper,
        "limits": list(profile.paper(plotter.paper).limits),
        "buffer_bytes": profile.buffer_bytes,
    }
