"""Experiments on the 1980 engine: the thesis's own, and what resolution does to a drawing."""
