"""A plotter in software: its buffer overflows, its line has a speed, and its pen takes time."""

from devices.hpgl.virtual.plotter import VirtualPlotter

__all__ = ["VirtualPlotter"]
