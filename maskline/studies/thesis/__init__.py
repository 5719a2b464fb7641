"""Brown's experiments, run again and set beside his tables."""
