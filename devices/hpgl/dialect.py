"""HP-GL, as the link takes it."""

from devices.hpgl.conversation import HpglConversation
from devices.hpgl.flows import flow_for
from devices.hpgl.handshakes import port_flow
from devices.hpgl.identification import Interview
from devices.hpgl.plan import plan_of_page
from devices.hpgl.virtual import VirtualPlotter
from devices.link.dialect import Dialect, Flow, Plotter, Wishes, assumed
from devices.link.journal import PenPlace
from devices.link.plan import PlotPlan
from devices.link.port import LinkError, Port
from devices.link.watcher import Watcher


class HpglDriver:
    def __init__(self, port: Port, wishes: Wishes, watcher: Watcher) -> None:
        self._wishes, self._talk = wishes, HpglConversation(port, wishes.timeout)
        self._interview = Interview(self._talk, wishes.profile, watcher)

    def look(self) -> Plotter:
        if self._interview.is_busy():
            raise LinkError("a plotter is there, and is drawing")
        return self._interview.measure(self._interview.identify())

    def meet(self, paper: str | None, code: int | None, resuming: bool) -> Plotter:
        """A new plot waits for the plotter to finish what it holds; a resumed one drops that."""
        named, interview = self._wishes.profile, self._interview
        if named and not named.answers:
            return assumed(named, paper, code)
        if interview.is_busy() and not resuming:
            interview.wait_until_idle()
        return interview.measure(self._wishes.applied_to(interview.identify()), paper, code)

    def flow(self, plotter: Plotter, plan: PlotPlan, first: int, left: PenPlace | None) -> Flow:
        longest = max(len(line.data) for run in plan.runs(first) for line in run.lines)
        return flow_for(self._talk, plotter.profile, longest)


HPGL = Dialect(
    options=("handshake", "mute"),
    plan=plan_of_page,
    driver=HpglDriver,
    virtual=VirtualPlotter,
    port_flow=port_flow,
)
