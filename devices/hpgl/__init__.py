"""HP-GL: its files, its serial line, and a virtual plotter that speaks it."""
