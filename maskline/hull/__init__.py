"""Ship hulls: from a table of offsets to a faired surface and a lines plan."""
