"""GRBL 1.1 in software: its buffer overflows, its planner fills, and its pen takes time."""

from devices.gcode.virtual.controller import VirtualGrbl

__all__ = ["VirtualGrbl"]
