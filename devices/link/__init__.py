"""The serial link: find out what plotter is there, and send it a plot without losing a byte."""
