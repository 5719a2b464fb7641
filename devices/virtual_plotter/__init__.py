"""A plotter in software: its buffer overflows, its line has a speed, and its pen takes time."""

from devices.virtual_plotter.direct import DirectPort
from devices.virtual_plotter.plotter import Faults, VirtualPlotter

__all__ = ["DirectPort", "Faults", "VirtualPlotter"]
