"""From a file to a plotter: what to send, and the course of a plot from first word to last."""
