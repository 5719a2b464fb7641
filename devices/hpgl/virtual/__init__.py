"""A plotter in software: its buffer overflows, its line has a speed, and its pen takes time."""

from devices.hpgl.virtual.plotter import Faults, VirtualPlotter

__all__ = ["Faults", "VirtualPlotter"]
