"""HP-GL: its files, its serial line, and a virtual plotter that speaks it."""

from devices.machines import find_profile

__all__ = ["find_profile"]
