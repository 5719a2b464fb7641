"""HP-GL output: what each plotter can do, the instructions for a page, and how long they take."""

from devices.hpgl.profiles import Profile, find_profile
from devices.hpgl.timing import plot_seconds
from devices.hpgl.writer import write_hpgl

__all__ = ["Profile", "find_profile", "plot_seconds", "write_hpgl"]
