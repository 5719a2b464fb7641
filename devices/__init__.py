"""Every output: paper, plotters, the refresh display and the framebuffer."""
