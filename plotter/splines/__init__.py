"""B-spline curves and surfaces after Yoon 1985: refinement, fairing and intersection."""
