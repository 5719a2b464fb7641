"""Three-axis finishing with a ball-end cutter. Lengths are millimetres."""
