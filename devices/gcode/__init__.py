"""G-code for pen plotters, and GRBL 1.1, the controller that most of them have."""
