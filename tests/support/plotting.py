"""Plots on the virtual plotter: in this process on its own clock, or over a real cable."""

import math
import threading
from collections import Counter
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from devices.link import cables
from devices.link.direct import DirectPort
from devices.link.port import LinkError
from devices.link.server import serve
from devices.link.virtual import Faults
from devices.link.watcher import Watcher
from devices.machines import find_profile
from devices.machines.dialects import dialect_of
from devices.paper import Layout
from legacy_inputs.source import Source
from maskline.plotting.artwork import HpglArtwork
from maskline.plotting.session import PlotSession, PlotterLink

PATIENCE = 120  # seconds for a reply over a real cable: only a fault ever waits so long
HANDSHAKES = ("poll", "xonxoff", "enqack", "hardwire")


def scribble(seed=0, strokes=60, pens=(1,), reach=900):
    """Plain HP-GL in which no segment comes twice, and a Counter of its (pen, start, end)."""
    chance = np.random.default_rng(seed)
    text, ink = "IN;", Counter()
    for pen in pens:
        text += f"SP{pen};"
        for _ in range(strokes // len(pens)):
            steps = chance.integers(1, reach, (chance.integers(2, 9), 2)) // 3
            corners = chance.integers(100, 5000, 2) + np.cumsum(steps + 1, axis=0)
            pairs = [f"{x},{y}" for x, y in corners]
            text += f"PU{pairs[0]};PD{','.join(pairs[1:])};"
            ink.update((pen, complex(*a), complex(*b)) for a, b in pairwise(corners))
    assert set(ink.values()) == {1}
    return (text + "PU;SP0;").encode(), ink


def ink_of(machine):
    return Counter(
        (mark.style.pen, a, b)
        for mark in machine.marks()
        for path in mark.paths
        for a, b in pairwise(path)
    )


def machine_of(name="hp7475a", paper=None, faults=None, **settings):
    profile = replace(find_profile(name), **settings)
    return dialect_of(profile).virtual(profile, paper, 10 / profile.baud, Faults(**faults or {}))


class Listener(Watcher):
    def __init__(self):
        self.holds, self.loads, self.times = [], [], []

    def waiting(self, why):
        self.holds += [why] * bool(why)

    def progress(self, step, seconds_done, seconds_left):
        self.times.append(seconds_left)

    def change_pen(self, pen, stall):
        self.loads.append((pen, stall))


class Tapped(DirectPort):
    """Keeps what is written."""

    def __init__(self, machine, link):
        super().__init__(machine, link.settings, link.port_flow)
        self.written = b""

    def write(self, data):
        self.written += data
        super().write(data)


def link_to(port="test", plotter=None, baud=None, **wishes):
    return PlotterLink.to(port, plotter, {"baud": baud}, **wishes)


def plot_through(port, link, data, watcher=None, journal=None, first=None, left=None, **artwork):
    """What the `plot` command does. Gives the plan and the plotter's errors."""
    watcher = watcher or Listener()
    artwork = HpglArtwork(Source("a.hpgl", data), artwork.pop("layout", Layout()), **artwork)
    session = PlotSession(link, port, watcher)
    plotter = session.meet(artwork, resuming=first is not None)
    plan = artwork.plan(plotter)
    return plan, session.send(plotter, plan, first or 0, journal, left)


def plot_on(machine, data, watcher=None, **options):
    """In this process. Gives all that was sent."""
    link = link_to(**options)
    port = Tapped(machine, link)
    _, errors = plot_through(port, link, data, watcher)
    assert not errors
    return port.written


@contextmanager
def served(machine, kind="pty", speed=5000):
    """Gives the port's name. Afterwards, the plotter has done all that it was sent."""
    over = threading.Event()
    with closing(cables.opened(kind)) as cable:
        thread = threading.Thread(target=serve, args=(machine, cable, speed, over.is_set))
        thread.start()
        try:
            yield cable.name + f"?timeout={PATIENCE}" * (kind == "rfc2217")
        finally:
            over.set()
            thread.join()
        while data := cable.read(0, 4096):
            machine.write(data)
    machine.run(math.inf)
    machine.read()
    machine.is_connected = True


def exchange(machine, data, seconds=math.inf):
    """Send bytes with no handshake at all, and give the replies."""
    machine.write(data)
    end, replies = machine.clock + seconds, b""
    while (time := machine.next_event()) < end:
        machine.run(time)
        replies += machine.read()
    return replies


def wire(monkeypatch, machine, wrap=lambda port: port):
    """Whatever port `maskline.plot` opens is this machine, on its own clock. Gives those ports."""
    ports = []

    def opened(link, *_):
        ports.append(Tapped(machine, link))
        return wrap(ports[-1])

    monkeypatch.setattr(PlotterLink, "open", opened)
    return ports


class Killed:
    """A process that dies in the middle of a write, and says no last word."""

    def __init__(self, port, left):
        self.port, self.left = port, left

    def __getattr__(self, name):
        return getattr(self.port, name)

    def write(self, data):
        self.port.write(data[: max(self.left, 0)])
        self.left -= len(data)
        if self.left < 0:
            raise LinkError("killed")


def ctrl_c_at(step):
    def progress(news):
        if news.step >= step:
            raise KeyboardInterrupt

    return progress
